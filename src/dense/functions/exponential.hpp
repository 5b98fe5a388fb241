/// @file
/// The exponential by scaling and squaring. The diagonal is held both as it is and less 1, so that
/// a slow rate survives beside one that is 10³⁰ times faster.
#pragma once

#include <cstdint>

#include "dense/scaled_vector.hpp"

namespace diaulos::dense {

struct ScaledMatrix {
  Matrix entries;
  Scaled scale;
};

struct Arithmetic {
  bool is_doubled = false;  ///< Twice the digits of a double, at some 100 times the cost.
  /// Unless 0, a seed by which each entry of the data is moved by a few roundings. Those of B are
  /// always a double's: more digits cannot mend a result that depends on how B was rounded.
  std::uint64_t disturbance = 0;
};

/// exp(tA) B. Throws NumericalError if even the exponent of the scale would overflow.
ScaledMatrix exponential_times(const Matrix& a, double t, const Matrix& b,
                               const Arithmetic& arithmetic = {});

/// How many products of matrices that takes, for this ‖tA‖.
double exponential_products(double norm);

}  // namespace diaulos::dense

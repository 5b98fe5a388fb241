#pragma once

#include "dense/scaled_vector.hpp"
#include "dense/tridiagonal/real_function.hpp"

namespace diaulos::dense {

/// F = scale · Σ c_k T_k on an interval, up to the last coefficient that stands out from `noise`.
struct ChebyshevSeries {
  std::vector<double> coefficients;
  Scaled scale = 1;
  double noise = 0;
};

/// By interpolation. It is empty if F is undefined on the interval, or needs more terms than
/// `most`.
ChebyshevSeries chebyshev_series(const RealFunction& f, const Interval& range, double most);

}  // namespace diaulos::dense

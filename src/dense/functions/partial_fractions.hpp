/// @file
/// f(x) ≈ w₀ + Σ w_j / (x + s_j) on a positive interval. Powers and the logarithm are integrals of
/// such terms over s ≥ 0, so poles in a geometric progression serve, with weights by least squares.
#pragma once

#include "dense/tridiagonal/real_function.hpp"

namespace diaulos::dense {

struct PartialFractions {
  std::vector<double> poles;    ///< The s_j.
  std::vector<double> weights;  ///< The w_j, and then w₀.
  double error = HUGE_VAL;      ///< The largest: relative for a power, and absolute for log.
};

/// For x^power with a power from −1 up to 0, or without one for log x. If rounding forbids the
/// tolerance, it gives the best that it has found.
PartialFractions partial_fractions(std::optional<double> power, const Interval& range,
                                   double tolerance);

}  // namespace diaulos::dense

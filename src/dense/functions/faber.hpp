/// @file
/// The exponential in the Faber polynomials of an ellipse with centre c, capacity γ and flatness q:
///
///     e^{hz} = Σ c_k F_k(z),     F_{k+1} = (z − c) / γ · F_k − q F_{k−1},
///
/// from F₀ = 1 and with 2q in the step to F₂. On an interval these are Chebyshev's polynomials,
/// and on a circle the series is Taylor's. On the ellipse, |F_k| ≤ 2.
#pragma once

#include "dense/hessenberg/field_of_values.hpp"

namespace diaulos::dense {

/// All over exp(h · right end of the ellipse).
struct FaberSeries {
  /// c_k, until they are negligible beside any F_k that does not overflow.
  std::vector<double> coefficients;
  /// The partial sum up to K satisfies y′ = M y with the residual γ (q c_{K+1} F_K − c_K F_{K+1})
  /// y₀. As a function of the time s, that residual grows at a rate that exceeds the ellipse's
  /// right end by at least γ · rises[K]. rises[K] is 0 until the c_k begin to fall.
  std::vector<double> rises;
};

FaberSeries faber_series(const Ellipse& ellipse, double h);

/// About how many terms reach the relative tolerance.
double faber_degree(const Ellipse& ellipse, double h, double tolerance);

}  // namespace diaulos::dense

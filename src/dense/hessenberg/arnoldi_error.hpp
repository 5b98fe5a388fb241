/// @file
/// The error of Arnoldi's approximation. From A Q = Q H + β q e_mᵀ follows
///
///     f(A) b − Q f(H) e₁ = g(A) q,     g(λ) = (f(λ) − P(λ)) / p_m(λ),
///
/// where q_j = p_j(A) b, and P = Σ_j (f(H) e₁)_j p_j interpolates f at the Ritz values. By Crouzeix
/// and Palencia (2017), ‖g(A)‖ is at most 1 + √2 times the largest |g| on A's field of values.
#pragma once

#include "dense/functions/traits.hpp"
#include "dense/hessenberg/field_of_values.hpp"

namespace diaulos::dense {

inline constexpr double crouzeix_constant = 2.42;

/// The largest |g| at points of `field`. `column` is f(H) e₁, and `coupling` is β. Points
/// where f is undefined, or within rounding of its singularity, are taken to hold no eigenvalue.
/// A finite slope cuts the field to the sector |Im z| ≤ slope · Re z.
Scaled arnoldi_truncation(const Matrix& h, double coupling, const AnalyticFunction& f,
                          const Approximation& column, const Box& field, double slope = HUGE_VAL);

/// The largest |p_j(λ)|. The start's share of a left eigenvector for λ is at most its reciprocal.
Scaled largest_polynomial(const Matrix& h, double coupling, Complex lambda);

/// How far f(H) e₁ moves when each column of H gets a random error of norm `noise`.
Scaled arnoldi_rounding(const Matrix& h, double noise, const AnalyticFunction& f,
                        const Approximation& column);

}  // namespace diaulos::dense

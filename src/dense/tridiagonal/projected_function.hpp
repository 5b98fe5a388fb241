/// @file
/// F(T) for the projection T of a symmetric matrix H, and its error. From H Q = Q T + β q e_mᵀ,
/// which holds to rounding even where Q has lost its orthogonality,
///
///     F(H) b − Q F(T) e₁ = g(H) q,     g(λ) = β Σ_i s_mi s_1i F[θ_i, λ],
///
/// with the divided differences F[θ, λ]. So the error is at most the largest |g| on H's spectrum.
#pragma once

#include "dense/tridiagonal/real_function.hpp"
#include "dense/tridiagonal/spectrum.hpp"

namespace diaulos::dense {

/// All sizes are for a unit vector b. The spectrum and the function must outlive it.
class ProjectedFunction {
 public:
  /// `noise` is the error of a product with H, over ‖H‖. Returns nothing if F is undefined at a
  /// Ritz value that may yet move away. Throws NumericalError if an eigenvalue of H lies where F is
  /// undefined, or if a result is `needed`.
  static std::optional<ProjectedFunction> of(const Spectrum& spectrum, const RealFunction& f,
                                             double noise, bool needed);

  /// F(T) e₁ and its norm.
  ScaledVector first_column() const;
  Scaled norm() const;
  /// The Gauss rule e₁ᵀ F(T) e₁, and the sum of its terms' magnitudes.
  Scaled gauss_rule() const;
  Scaled gauss_magnitude() const;

  /// The largest |F| at a Ritz value.
  const Scaled& peak() const { return scale_; }

  /// The largest |g| between the Ritz values, and at other points.
  Scaled truncation_inside() const;
  Scaled truncation_at(const std::vector<double>& points) const;

  /// What rounding may add to the error of the first column, and to that of the Gauss rule.
  Scaled column_rounding() const;
  Scaled gauss_rounding() const;

  /// Whether b's part in a null space on which F is infinite was left out, as mere rounding.
  bool left_out_null_space() const { return left_out_; }

 private:
  ProjectedFunction(const Spectrum& spectrum, const RealFunction& f, double noise);

  Scaled truncation_at(double lambda) const;
  /// ‖F[T, θ_k] e₁‖ over the scale: the effect of an error in the direction of Ritz vector k.
  double sensitivity(int k) const;

  const Spectrum* spectrum_;
  const RealFunction* f_;
  double noise_;       ///< Absolute.
  double resolution_;  ///< Of an eigenvalue.
  std::vector<double> singular_points_;
  bool graded_;
  Scaled scale_;
  Scaled underflow_;            ///< What the values may have lost beside the scale.
  Scaled couplings_;            ///< The product of all couplings, each over the radius.
  std::vector<double> values_;  ///< F(θ_i) / scale_
  std::vector<double> doubts_;  ///< How far rounding in θ_i may change each.
  bool left_out_ = false;
};

}  // namespace diaulos::dense

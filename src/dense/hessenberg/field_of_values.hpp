/// @file
/// Sets in the complex plane that hold the spectrum of a real matrix. All are symmetric about the
/// real axis.
#pragma once

#include <cmath>

#include "dense/hessenberg/schur.hpp"

namespace diaulos::dense {

inline constexpr double pi = 3.141592653589793;

/// The image of the unit circle under ψ(w) = centre + capacity · (w + flatness / w).
struct Ellipse {
  double centre = 0;
  double width = 0;   ///< The real semi-axis.
  double height = 0;  ///< The imaginary semi-axis.

  double left() const { return centre - width; }
  double right() const { return centre + width; }
  double capacity() const { return (width + height) / 2; }
  /// 1 for a real interval, 0 for a circle and −1 for an imaginary interval.
  double flatness() const { return (width - height) / (width + height); }
  /// |ψ⁻¹(z)|, which is 1 on the ellipse, and the rate at which its Faber polynomials grow at z.
  double radius_of(Complex z) const;
  /// The smallest confocal ellipse that holds this one and the points.
  Ellipse widened_to_hold(const std::vector<Complex>& points) const;
};

/// The real parts from `lower` to `upper`, and the imaginary parts up to ±`height`.
struct Box {
  double lower = -HUGE_VAL;
  double upper = HUGE_VAL;
  double height = HUGE_VAL;

  /// The largest magnitude of a real or an imaginary part.
  double reach() const;
  double distance_to(Complex z) const;
  /// Never a single point.
  Ellipse inscribed() const;
  /// Larger on each side by this share of its size.
  Box padded(double share) const;
  Box joined_with(const Box& other) const;
  Box cut_to(const Box& other) const;
};

Box bounding_box(const std::vector<Complex>& points);

/// The smallest box around {xᴴ H x : ‖x‖ = 1}.
Box field_of_values(const Matrix& h);

/// The ellipse of least capacity whose Faber polynomials stop growing on e₁, for the Hessenberg
/// matrix of an Arnoldi run. That follows the spectrum of a badly scaled matrix, whose field of
/// values and Ritz values reach far beyond it. `degree` may pass H's order only if the run was
/// complete.
Ellipse ellipse_of_least_growth(const Matrix& h, int degree);

}  // namespace diaulos::dense

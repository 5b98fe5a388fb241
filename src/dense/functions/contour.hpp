/// @file
/// Cauchy's integral by the trapezoidal rule, which turns f into partial fractions:
///
///     f(A) b = Re Σ_j w_j (ζ_j − A)⁻¹ b     for a real A.
///
/// Only the nodes in the upper half plane are kept. Open contours hold for a b that makes the
/// integrand decay, as the residual of a Krylov approximation does.
#pragma once

#include <complex>
#include <diaulos/dense/matrix.hpp>
#include <functional>
#include <optional>
#include <vector>

namespace diaulos::dense {

using Complex = std::complex<double>;
using ComplexFunction = std::function<Complex(Complex)>;

struct Contour {
  struct Node {
    Complex point;
    Complex weight;
    /// With this factor on each weight, the sum is the error of the rule with half the nodes.
    double check;
    /// How far the spectrum is taken to stay from the point, if nothing more is known of it.
    double clearance;
  };

  std::vector<Node> nodes;
  /// Whether the formula holds for an eigenvalue z.
  std::function<bool(Complex z)> encloses = [](Complex /*z*/) { return true; };
  /// Whether it was fitted to H's eigenvalues, so that those of a later cycle may fall outside.
  bool fitted = false;
};

/// A parabola around the negative axis, for a function with its cut there. f must grow more slowly
/// than 1 / z towards zero unless `strong_pole` is set.
std::optional<Contour> parabola_around_cut(const Matrix& h, const ComplexFunction& f,
                                           bool strong_pole);

/// The imaginary axis, for the sign function.
Contour imaginary_axis(const Matrix& h);

/// The one pole of 1 / (1 − z).
Contour pole_at_one(const Matrix& h);

/// Among ellipses around H's spectrum within which f proves analytic, the one with least rounding.
std::optional<Contour> best_ellipse(const Matrix& h, const ComplexFunction& f);

}  // namespace diaulos::dense

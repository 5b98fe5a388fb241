/// @file
/// What the solvers know of a ScalarFunction beyond its values on the real axis.
#pragma once

#include <functional>
#include <optional>

#include "dense/functions/contour.hpp"
#include "dense/scaled_vector.hpp"

namespace diaulos::dense {

/// The number scale · mantissa.
struct ScaledComplex {
  Complex mantissa;
  Scaled scale = 1;
};

/// A function as Arnoldi's method needs it. Each part gives nothing where f is undefined.
struct AnalyticFunction {
  std::function<std::optional<ScaledComplex>(Complex)> value;
  /// f(H) e₁
  std::function<std::optional<Approximation>(const Matrix& h)> first_column;
  /// A contour around the spectrum of the matrix that H is a projection of. Without one, Arnoldi
  /// cannot restart.
  std::function<std::optional<Contour>(const Matrix& h)> contour{};
  /// The pole, or the end of the branch cut.
  std::optional<double> singularity{};

  /// z ↦ f(tz).
  AnalyticFunction at_time(double t) const;
};

/// Which methods can take a function. A wave is entire, and oscillates along the real axis.
enum class Family { own, phi, sinh, cosh, power, log, wave, other };

struct FunctionTraits {
  Family family = Family::own;
  std::optional<AnalyticFunction> analytic{};
  int order = 0;     ///< The k of φ_k. It is 0 for exp.
  double power = 0;  ///< The p of x^p, or of a wave such as cos(x^p).
};

/// Throws InvalidArgument if f is known on the real axis alone.
const AnalyticFunction& analytic_part(const ScalarFunction& f);

}  // namespace diaulos::dense

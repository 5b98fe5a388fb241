#pragma once

#include <complex>
#include <diaulos/core/scaled.hpp>
#include <diaulos/dense/matrix.hpp>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace diaulos {

/// The signs, +1 or −1, that all of a function's even and all of its odd derivatives of order two
/// and more have on an interval; 0 where they differ. They turn Gauss rules into bounds.
struct DerivativeSigns {
  int even = 0;
  int odd = 0;
  double from = -std::numeric_limits<double>::infinity();
  double to = std::numeric_limits<double>::infinity();
};

namespace dense {

/// The vector scale · entries.
struct ScaledVector {
  std::vector<double> entries;
  Scaled scale = 1;
};

struct FunctionTraits;

}  // namespace dense

/// A real function of one variable, to be applied to a matrix.
class ScalarFunction {
 public:
  /// The caller's own function, which returns a double or a Scaled, and NaN where it is undefined.
  /// It serves wherever the projected problem is symmetric or bidiagonal: everywhere but in f(A)
  /// for a nonsymmetric A, which needs analytic().
  template <class Function>
  ScalarFunction(std::string name, Function function, DerivativeSigns signs = {})
      : name_(std::move(name)),
        value_([function = std::move(function)](double x) { return if_finite(function(x)); }),
        signs_(signs) {}

  /// The caller's own function of a complex number, which serves for a nonsymmetric A too. It must
  /// be analytic around A's eigenvalues, and real on the real axis wherever it is defined there.
  static ScalarFunction analytic(
      std::string name, const std::function<std::complex<double>(std::complex<double>)>& function,
      DerivativeSigns signs = {});

  static ScalarFunction exp();
  static ScalarFunction sinh();
  static ScalarFunction cosh();
  static ScalarFunction cos();
  static ScalarFunction sin();
  /// cos √x, sin √x / √x, √x sin √x and cosh √x. They are entire, so x may be negative.
  static ScalarFunction cos_sqrt();
  static ScalarFunction sinc_sqrt();
  static ScalarFunction sqrt_sin_sqrt();
  static ScalarFunction cosh_sqrt();
  /// φ_k(x) = Σ_j x^j / (j + k)!, so that φ₀ = exp and φ₁(x) = (eˣ − 1) / x.
  static ScalarFunction phi(int k);
  static ScalarFunction sqrt();
  static ScalarFunction inverse_sqrt();
  static ScalarFunction log();
  /// 1 / (1 − x), so that f(tA) = (I − tA)⁻¹.
  static ScalarFunction resolvent();
  /// The sign of the real part, which is undefined on the imaginary axis.
  static ScalarFunction sign();
  /// x^p. Unless p is whole, this is the principal branch, undefined for negative x.
  static ScalarFunction power(double p);

  /// One of exp, sinh, cosh, cos, sin, cossqrt, sincsqrt, coshsqrt, phi0, phi1, …, sqrt, invsqrt,
  /// log, resolvent, sign and power:P for a real P, in any letter case. Throws InvalidArgument,
  /// listing the names.
  static ScalarFunction named(std::string_view name);

  /// x ↦ f(√x). With it cosh becomes the function of AAᵀ in the total communicability.
  ScalarFunction of_square_root() const;

  /// For exp or a φ function, z ↦ f(ratio · (1 − 1/z)), which is f(tλ) at z = 1 / (1 − γλ) for
  /// ratio = t / γ.
  ScalarFunction of_inverse(double ratio) const;

  const std::string& name() const { return name_; }
  const DerivativeSigns& derivative_signs() const { return signs_; }
  /// The pole or branch point. An eigenvalue within rounding of it is taken to lie on it.
  double singularity() const { return singularity_; }

  /// f(x), or nothing where f is undefined.
  std::optional<Scaled> operator()(double x) const { return value_(x); }

  bool takes_nonsymmetric_matrices() const;
  /// f(H) e₁ for any square H, or nothing if f is undefined at one of its eigenvalues.
  std::optional<dense::ScaledVector> first_column(const dense::Matrix& h) const;

  /// What the solvers know of the function beyond its values. The type is private to the library.
  const dense::FunctionTraits& traits() const;

 private:
  static std::optional<Scaled> if_finite(double value);
  static std::optional<Scaled> if_finite(const Scaled& value);
  ScalarFunction with(dense::FunctionTraits traits) &&;

  std::string name_;
  std::function<std::optional<Scaled>(double)> value_;
  DerivativeSigns signs_;
  std::shared_ptr<const dense::FunctionTraits> traits_;
  double singularity_ = 0;
  /// The signs of x ↦ f(√x).
  DerivativeSigns signs_of_square_root_;
};

}  // namespace diaulos

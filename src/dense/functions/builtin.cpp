#include "dense/functions/builtin.hpp"

#include <algorithm>
#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/dense/decompositions.hpp>

#include "dense/functions/first_column.hpp"
#include "dense/hessenberg/field_of_values.hpp"

namespace diaulos::dense {
namespace {

/// Past this, e⁻ˣ and any polynomial part vanish beside eˣ, which is about to overflow.
constexpr double exponential_only = 700;

template <class Number>
Number moderate_phi(int k, Number x) {
  if (std::abs(x) <= k) {
    // The recurrence below would cancel here, while the terms of the series only fall.
    Number sum = 0;
    Number term = 1 / std::tgamma(k + 1.0);
    for (int j = k + 1; sum + term != sum; ++j) {
      sum += term;
      term *= x / static_cast<double>(j);
    }
    return sum;
  }
  Number value = std::exp(x);
  for (int j = 0; j < k; ++j) value = (value - 1 / std::tgamma(j + 1.0)) / x;
  return value;
}

ScaledComplex scaled_exp(Complex z) {
  return {std::polar(1.0, z.imag()), Scaled::from_log(z.real())};
}

/// (e^z + sign · e^−z) / 2, where one of the two is negligible.
ScaledComplex far_hyperbolic(Complex z, double sign) {
  ScaledComplex value = scaled_exp(z.real() > 0 ? z : -z);
  value.mantissa *= z.real() > 0 ? 0.5 : 0.5 * sign;
  return value;
}

auto plain_value(ComplexFunction f) {
  return [f = std::move(f)](Complex z) -> std::optional<ScaledComplex> {
    const Complex value = f(z);
    if (!std::isfinite(std::abs(value))) return std::nullopt;
    return ScaledComplex{value};
  };
}

/// For a method whose rounding is that of an error in H, which the solver measures for itself.
template <class Method>
auto backward_stable(Method method) {
  return [method](const Matrix& h) -> std::optional<Approximation> {
    const std::optional<ScaledVector> column = method(h);
    if (!column) return std::nullopt;
    return Approximation{*column};
  };
}

FunctionTraits hyperbolic_traits(Family family) {
  const bool odd = family == Family::sinh;
  const auto value = [odd](Complex z) {
    if (std::abs(z.real()) > exponential_only) return far_hyperbolic(z, odd ? -1 : 1);
    return ScaledComplex{odd ? std::sinh(z) : std::cosh(z)};
  };
  return {family, AnalyticFunction{value, backward_stable(odd ? sinh_column : cosh_column)}};
}

}  // namespace

Scaled scaled_sinh(double x) {
  if (std::abs(x) < exponential_only) return std::sinh(x);
  return Scaled::from_log(std::abs(x)) * std::copysign(0.5, x);
}

Scaled scaled_cosh(double x) {
  return std::abs(x) < exponential_only ? std::cosh(x) : Scaled::from_log(std::abs(x)) * 0.5;
}

Scaled scaled_phi(int k, double x) {
  if (x > exponential_only) return Scaled::from_log(x) / Scaled::from_log(k * std::log(x));
  return moderate_phi(k, x);
}

ScaledComplex scaled_wave(Complex z, bool is_sine) {
  if (std::abs(z.imag()) < exponential_only) return {is_sine ? std::sin(z) : std::cos(z)};
  ScaledComplex value = far_hyperbolic(Complex(0, 1) * z, is_sine ? -1 : 1);
  if (is_sine) value.mantissa *= Complex(0, -1);
  return value;
}

Scaled scaled_power(double x, double p) {
  const double value = std::pow(x, p);
  if (x == 0 || std::isnan(value) || std::isnormal(value)) return value;
  return Scaled::from_log(p * std::log(std::abs(x))) * std::copysign(1.0, value);
}

FunctionTraits phi_traits(int k) {
  const auto value = [k](Complex z) {
    if (k == 0) return scaled_exp(z);
    if (z.real() > exponential_only) return scaled_exp(z - std::log(z) * static_cast<double>(k));
    return ScaledComplex{moderate_phi(k, z)};
  };
  const auto column = [k](const Matrix& h) { return phi_column(h, k); };
  return {Family::phi, AnalyticFunction{value, backward_stable(column)}, k};
}

FunctionTraits sinh_traits() {
  return hyperbolic_traits(Family::sinh);
}

FunctionTraits cosh_traits() {
  return hyperbolic_traits(Family::cosh);
}

FunctionTraits power_traits(double p) {
  const ComplexFunction f = [p](Complex z) { return z == 0.0 ? std::pow(0.0, p) : std::pow(z, p); };
  AnalyticFunction analytic{plain_value(f), [p](const Matrix& h) { return power_column(h, p); }};
  // A small basis does not make the residual decay as fast as a high power grows.
  const bool entire = p >= 0 && p == std::floor(p);
  analytic.contour = [f, p, entire](const Matrix& h) {
    return entire || p + 2 > h.rows() ? best_ellipse(h, f) : parabola_around_cut(h, f, p < -0.5);
  };
  if (!entire) analytic.singularity = 0;
  return {Family::power, analytic, 0, p};
}

FunctionTraits log_traits() {
  const ComplexFunction f = [](Complex z) { return std::log(z); };
  const auto contour = [f](const Matrix& h) { return parabola_around_cut(h, f, false); };
  return {Family::log, AnalyticFunction{plain_value(f), backward_stable(log_column), contour, 0}};
}

FunctionTraits resolvent_traits() {
  const auto value = plain_value([](Complex z) { return 1.0 / (1.0 - z); });
  return {Family::other,
          AnalyticFunction{value, backward_stable(resolvent_column), pole_at_one, 1}};
}

FunctionTraits sign_traits() {
  const auto value = plain_value([](Complex z) { return z.real() / std::abs(z.real()); });
  return {Family::other, AnalyticFunction{value, backward_stable(sign_column), imaginary_axis, 0}};
}

FunctionTraits wave_traits(const std::function<ScaledComplex(Complex)>& f, double power) {
  AnalyticFunction analytic = known_by_values([f](Complex z) {
    const ScaledComplex value = f(z);
    return value.mantissa * value.scale.value();
  });
  analytic.value = f;
  analytic.singularity.reset();
  return {Family::wave, analytic, 0, power};
}

// Most functions that have a singularity have it at zero, so the solver looks closely there.
AnalyticFunction known_by_values(const ComplexFunction& f) {
  return {plain_value(f), [f](const Matrix& h) { return analytic_column(h, f); },
          [f](const Matrix& h) { return best_ellipse(h, f); }, 0};
}

AnalyticFunction phi_of_inverse(int k, double ratio) {
  AnalyticFunction f;
  f.value = [ratio,
             phi = phi_traits(k).analytic->value](Complex z) -> std::optional<ScaledComplex> {
    if (!(z.real() > 0)) return std::nullopt;
    return phi(ratio * (1.0 - 1.0 / z));
  };
  // It has no contour, as the error of a restart is not known for a non-normal A.
  // A Ritz value that has strayed across zero would stand for the fastest growth.
  f.first_column = [k, ratio](const Matrix& h) -> std::optional<Approximation> {
    if (!(bounding_box(eigenvalues(h)).lower > 0)) return std::nullopt;
    Matrix identity = Matrix::identity(h.rows());
    return Approximation{phi_column(ratio * identity.add(-1, solve(h, identity)), k)};
  };
  return f;
}

}  // namespace diaulos::dense

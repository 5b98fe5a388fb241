#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/dense/scalar_function.hpp>

#include "dense/first_column.hpp"

#include "core/names.hpp"

namespace diaulos {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// Past this, e⁻ˣ and any polynomial part vanish beside eˣ, which is about to overflow.
constexpr double exponential_only = 700;

/// Integrators use the first few φ functions; k! must stay far from overflow.
constexpr int largest_phi = 20;

Scaled hyperbolic(double x, double (*moderate)(double)) {
  if (std::abs(x) < exponential_only) return moderate(x);
  return Scaled::from_log(std::abs(x)) * std::copysign(0.5, moderate(std::copysign(1.0, x)));
}

Scaled phi_value(int k, double x) {
  if (x > exponential_only) return Scaled::from_log(x) / Scaled::from_log(k * std::log(x));
  if (std::abs(x) <= k) {
    // The recurrence below would cancel here, while the terms of the series only fall.
    double sum = 0;
    double term = 1 / std::tgamma(k + 1.0);
    for (int j = k + 1; sum + term != sum; ++j) {
      sum += term;
      term *= x / j;
    }
    return sum;
  }
  double value = std::exp(x);
  for (int j = 0; j < k; ++j) value = (value - 1 / std::tgamma(j + 1.0)) / x;
  return value;
}

}  // namespace

ScalarFunction ScalarFunction::exp() {
  return ScalarFunction("exp", Scaled::from_log, {1, 1}).with([](const dense::Matrix& h) {
    return dense::phi_column(h, 0);
  });
}

ScalarFunction ScalarFunction::sinh() {
  const auto value = [](double x) { return hyperbolic(x, std::sinh); };
  return ScalarFunction("sinh", value, {1, 1, 0, infinity}).with(dense::sinh_column);
}

ScalarFunction ScalarFunction::cosh() {
  const auto value = [](double x) { return hyperbolic(x, std::cosh); };
  ScalarFunction f = ScalarFunction("cosh", value, {1, 1, 0, infinity}).with(dense::cosh_column);
  f.signs_of_square_root_ = {1, 1};
  return f;
}

ScalarFunction ScalarFunction::phi(int k) {
  if (k < 0 || k > largest_phi) {
    throw InvalidArgument(fmt::format("phi has an order from 0 to {}, not {}", largest_phi, k));
  }
  if (k == 0) return exp();
  const auto value = [k](double x) { return phi_value(k, x); };
  return ScalarFunction(fmt::format("phi{}", k), value, {1, 1}).with([k](const dense::Matrix& h) {
    return dense::phi_column(h, k);
  });
}

ScalarFunction ScalarFunction::sqrt() {
  const auto value = [](double x) { return std::sqrt(x); };
  return ScalarFunction("sqrt", value, {-1, 1}).with(dense::sqrt_column);
}

ScalarFunction ScalarFunction::inverse_sqrt() {
  const auto value = [](double x) { return 1 / std::sqrt(x); };
  return ScalarFunction("invsqrt", value, {1, -1}).with(dense::inverse_sqrt_column);
}

ScalarFunction ScalarFunction::log() {
  const auto value = [](double x) { return std::log(x); };
  return ScalarFunction("log", value, {-1, 1}).with(dense::log_column);
}

ScalarFunction ScalarFunction::resolvent() {
  const auto value = [](double x) { return 1 / (1 - x); };
  return ScalarFunction("resolvent", value, {1, 1, -infinity, 1}).with(dense::resolvent_column, 1);
}

ScalarFunction ScalarFunction::named(std::string_view name) {
  for (const auto make : {exp, sinh, cosh, sqrt, inverse_sqrt, log, resolvent}) {
    if (same_name(make().name(), name)) return make();
  }
  for (int k = 0; k <= largest_phi; ++k) {
    if (same_name(fmt::format("phi{}", k), name)) return phi(k);
  }
  throw InvalidArgument(fmt::format(
      "unknown function '{}'; choose from exp, sinh, cosh, phi0 to phi{}, sqrt, invsqrt, log and "
      "resolvent",
      name, largest_phi));
}

ScalarFunction ScalarFunction::of_square_root() const {
  const auto value = [inner = value_](double x) {
    const auto result = x < 0 ? std::nullopt : inner(std::sqrt(x));
    return result.value_or(std::numeric_limits<double>::quiet_NaN());
  };
  ScalarFunction f(name_ + " of sqrt", value, signs_of_square_root_);
  f.singularity_ = singularity_ * singularity_;
  return f;
}

std::optional<dense::ScaledVector> ScalarFunction::first_column(const dense::Matrix& h) const {
  if (!takes_nonsymmetric_matrices()) {
    throw InvalidArgument(fmt::format(
        "the function '{}' is known only by its values, so f(A) needs a symmetric operator",
        name_));
  }
  return first_column_(h);
}

std::optional<Scaled> ScalarFunction::if_finite(double value) {
  return if_finite(Scaled(value));
}

std::optional<Scaled> ScalarFunction::if_finite(const Scaled& value) {
  if (!std::isfinite(value.mantissa())) return std::nullopt;
  return value;
}

ScalarFunction ScalarFunction::with(FirstColumn first_column, double singularity) && {
  first_column_ = std::move(first_column);
  singularity_ = singularity;
  return std::move(*this);
}

}  // namespace diaulos

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/dense/scalar_function.hpp>

#include "core/names.hpp"
#include "dense/functions/builtin.hpp"
#include "dense/functions/first_column.hpp"
#include "dense/hessenberg/schur.hpp"

namespace diaulos {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// Integrators use the first few φ functions; k! must stay far from overflow.
constexpr int largest_phi = 20;

/// Past this, x^p leaves the range of a double for most x, and is better taken as a product.
constexpr double largest_power = 1000;

/// The derivative of order k has the sign of p (p − 1) ⋯ (p − k + 1), for x > 0.
DerivativeSigns signs_of_power(double p) {
  if (p < 0) return {1, -1, 0, infinity};
  if (p < 1) return {-1, 1, 0, infinity};
  if (p < 2) return {1, -1, 0, infinity};
  return {};
}

template <class Function>
auto on_real_axis(Function f) {
  return [f](double x) {
    const dense::ScaledComplex value = f(x);
    return value.scale * value.mantissa.real();
  };
}

/// factor · sin √z
dense::ScaledComplex sine_of_root(dense::Complex z, dense::Complex factor) {
  const dense::ScaledComplex sine = dense::scaled_wave(std::sqrt(z), true);
  return {sine.mantissa * factor, sine.scale};
}

double parse_power(std::string_view text) {
  const std::string_view digits = text.substr(text.rfind('+', 0) == 0 ? 1 : 0);
  double p = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), p);
  if (error == std::errc() && end == digits.data() + digits.size()) return p;
  throw InvalidArgument(fmt::format("power:P needs a number such as 0.25 for P, not '{}'", text));
}

}  // namespace

ScalarFunction ScalarFunction::analytic(std::string name, const dense::ComplexFunction& function,
                                        DerivativeSigns signs) {
  const auto on_axis = [function](double x) {
    const dense::Complex value = function(x);
    return dense::is_real(value) ? value.real() : std::numeric_limits<double>::quiet_NaN();
  };
  return ScalarFunction(std::move(name), on_axis, signs)
      .with({dense::Family::own, dense::known_by_values(function)});
}

ScalarFunction ScalarFunction::exp() {
  return ScalarFunction("exp", Scaled::from_log, {1, 1}).with(dense::phi_traits(0));
}

ScalarFunction ScalarFunction::sinh() {
  return ScalarFunction("sinh", dense::scaled_sinh, {1, 1, 0, infinity}).with(dense::sinh_traits());
}

ScalarFunction ScalarFunction::cosh() {
  ScalarFunction f =
      ScalarFunction("cosh", dense::scaled_cosh, {1, 1, 0, infinity}).with(dense::cosh_traits());
  f.signs_of_square_root_ = {1, 1};
  return f;
}

ScalarFunction ScalarFunction::cos() {
  const auto f = [](dense::Complex z) { return dense::scaled_wave(z, false); };
  return ScalarFunction("cos", on_real_axis(f)).with(dense::wave_traits(f, 1));
}

ScalarFunction ScalarFunction::sin() {
  const auto f = [](dense::Complex z) { return dense::scaled_wave(z, true); };
  return ScalarFunction("sin", on_real_axis(f)).with(dense::wave_traits(f, 1));
}

ScalarFunction ScalarFunction::cos_sqrt() {
  const auto f = [](dense::Complex z) { return dense::scaled_wave(std::sqrt(z), false); };
  return ScalarFunction("cossqrt", on_real_axis(f)).with(dense::wave_traits(f, 0.5));
}

ScalarFunction ScalarFunction::sinc_sqrt() {
  const auto f = [](dense::Complex z) {
    return z == 0.0 ? dense::ScaledComplex{1} : sine_of_root(z, 1.0 / std::sqrt(z));
  };
  return ScalarFunction("sincsqrt", on_real_axis(f)).with(dense::wave_traits(f, 0.5));
}

ScalarFunction ScalarFunction::sqrt_sin_sqrt() {
  const auto f = [](dense::Complex z) { return sine_of_root(z, std::sqrt(z)); };
  return ScalarFunction("sqrtsinsqrt", on_real_axis(f)).with(dense::wave_traits(f, 0.5));
}

ScalarFunction ScalarFunction::cosh_sqrt() {
  const auto f = [](dense::Complex z) { return dense::scaled_wave(std::sqrt(-z), false); };
  return ScalarFunction("coshsqrt", on_real_axis(f), {1, 1, 0, infinity})
      .with(dense::wave_traits(f, 0.5));
}

ScalarFunction ScalarFunction::of_inverse(double ratio) const {
  if (traits().family != dense::Family::phi)
    throw InvalidArgument("only exp and the phi functions can be shifted and inverted");
  static constexpr double lowest = -1e15;  // Far enough, and within the range of a Scaled.
  const auto value = [inner = value_, ratio](double z) {
    return *inner(z > 0 ? std::max(ratio * (1 - 1 / z), lowest) : lowest);
  };
  return ScalarFunction(name_, value)
      .with({dense::Family::other, dense::phi_of_inverse(traits().order, ratio)});
}

ScalarFunction ScalarFunction::phi(int k) {
  if (k < 0 || k > largest_phi) {
    throw InvalidArgument(fmt::format("phi has an order from 0 to {}, not {}", largest_phi, k));
  }
  if (k == 0) return exp();
  const auto value = [k](double x) { return dense::scaled_phi(k, x); };
  return ScalarFunction(fmt::format("phi{}", k), value, {1, 1}).with(dense::phi_traits(k));
}

ScalarFunction ScalarFunction::sqrt() {
  const auto value = [](double x) { return std::sqrt(x); };
  return ScalarFunction("sqrt", value, {-1, 1}).with(dense::power_traits(0.5));
}

ScalarFunction ScalarFunction::inverse_sqrt() {
  const auto value = [](double x) { return 1 / std::sqrt(x); };
  return ScalarFunction("invsqrt", value, {1, -1}).with(dense::power_traits(-0.5));
}

ScalarFunction ScalarFunction::log() {
  const auto value = [](double x) { return std::log(x); };
  return ScalarFunction("log", value, {-1, 1}).with(dense::log_traits());
}

ScalarFunction ScalarFunction::resolvent() {
  const auto value = [](double x) { return 1 / (1 - x); };
  return ScalarFunction("resolvent", value, {1, 1, -infinity, 1}).with(dense::resolvent_traits());
}

ScalarFunction ScalarFunction::sign() {
  const auto value = [](double x) { return x / std::abs(x); };
  return ScalarFunction("sign", value).with(dense::sign_traits());
}

ScalarFunction ScalarFunction::power(double p) {
  if (!(std::abs(p) <= largest_power)) {
    throw InvalidArgument(
        fmt::format("a power lies from -{0} to {0}, not at {1}", largest_power, p));
  }
  const auto value = [p](double x) { return dense::scaled_power(x, p); };
  return ScalarFunction(fmt::format("power:{}", p), value, signs_of_power(p))
      .with(dense::power_traits(p));
}

ScalarFunction ScalarFunction::named(std::string_view name) {
  for (const auto make : {exp, sinh, cosh, cos, sin, cos_sqrt, sinc_sqrt, cosh_sqrt, sqrt,
                          inverse_sqrt, log, resolvent, sign}) {
    if (same_name(make().name(), name)) return make();
  }
  for (int k = 0; k <= largest_phi; ++k) {
    if (same_name(fmt::format("phi{}", k), name)) return phi(k);
  }
  constexpr std::string_view prefix = "power:";
  if (same_name(name.substr(0, prefix.size()), prefix)) {
    return power(parse_power(name.substr(prefix.size())));
  }
  throw InvalidArgument(fmt::format(
      "unknown function '{}'; choose from exp, sinh, cosh, phi0 to phi{}, sqrt, invsqrt, log, "
      "resolvent, sign, cos, sin, cossqrt, sincsqrt, coshsqrt and power:P",
      name, largest_phi));
}

ScalarFunction ScalarFunction::of_square_root() const {
  const auto value = [inner = value_](double x) {
    const auto result = x < 0 ? std::nullopt : inner(std::sqrt(x));
    return result.value_or(std::numeric_limits<double>::quiet_NaN());
  };
  ScalarFunction f(name_ + " of sqrt", value, signs_of_square_root_);
  if (traits().family != dense::Family::own) f = std::move(f).with({dense::Family::other});
  f.singularity_ = singularity_ * singularity_;
  return f;
}

bool ScalarFunction::takes_nonsymmetric_matrices() const {
  return traits().analytic.has_value();
}

std::optional<dense::ScaledVector> ScalarFunction::first_column(const dense::Matrix& h) const {
  const auto column = dense::analytic_part(*this).first_column(h);
  if (!column) return std::nullopt;
  return column->coefficients;
}

const dense::FunctionTraits& ScalarFunction::traits() const {
  static const dense::FunctionTraits known_by_real_values;
  return traits_ ? *traits_ : known_by_real_values;
}

std::optional<Scaled> ScalarFunction::if_finite(double value) {
  return if_finite(Scaled(value));
}

std::optional<Scaled> ScalarFunction::if_finite(const Scaled& value) {
  if (!std::isfinite(value.mantissa())) return std::nullopt;
  return value;
}

ScalarFunction ScalarFunction::with(dense::FunctionTraits traits) && {
  singularity_ = traits.analytic ? traits.analytic->singularity.value_or(0) : 0;
  traits_ = std::make_shared<const dense::FunctionTraits>(std::move(traits));
  return std::move(*this);
}

}  // namespace diaulos

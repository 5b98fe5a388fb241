#include "dense/radau.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <diaulos/core/error.hpp>

#include "dense/first_column.hpp"
#include "dense/projected.hpp"

namespace diaulos::dense {
namespace {

/// Bounds are widened by this many times the estimate of a rule's rounding error.
constexpr double rounding_margin = 8;

/// Takes in a rule that the integral exceeds by something of this sign; 0 if that is not known.
void tighten(Bracket& bracket, const Quadrature& rule, int sign) {
  const Scaled lower = rule.value - rule.rounding * rounding_margin;
  const Scaled upper = rule.value + rule.rounding * rounding_margin;
  if (sign > 0) bracket.lower = std::max(bracket.lower.value_or(lower), lower);
  if (sign < 0) bracket.upper = std::min(bracket.upper.value_or(upper), upper);
}

bool signs_hold(const DerivativeSigns& signs, double t, const SpectrumBounds& ends) {
  const double first = t * ends.min.value_or(-HUGE_VAL);
  const double second = t * ends.max.value_or(HUGE_VAL);
  return std::min(first, second) >= signs.from && std::max(first, second) <= signs.to;
}

// The new diagonal entry makes the last pivot of T − node · I zero (Golub, 1973).
Tridiagonal with_fixed_node(Tridiagonal t, double node) {
  double fill = 0;
  for (int i = 0; i < t.order(); ++i) {
    const double pivot = t.diagonal[i] - node - fill;
    fill = t.off_diagonal[i] * (t.off_diagonal[i] / pivot);
  }
  t.diagonal.push_back(node + fill);
  return t;
}

/// Nothing if f is undefined at the node, or a Ritz value lies on it.
std::optional<Quadrature> radau_rule(const Tridiagonal& jacobi, bool graded, double node,
                                     const ScalarFunction& f, double t) {
  const Tridiagonal extended = with_fixed_node(jacobi, node);
  if (!std::isfinite(extended.diagonal.back())) return std::nullopt;
  try {
    return gauss_rule(spectrum(extended, graded), f, t);
  } catch (const NumericalError&) {
    return std::nullopt;
  }
}

}  // namespace

Bracket bracket(const Tridiagonal& jacobi, bool graded, const ScalarFunction& f, double t,
                const SpectrumBounds& ends) {
  const Spectrum pairs = spectrum(jacobi, graded);
  const double lowest = pairs.values.front();
  const double highest = pairs.values.back();
  const double slack = eigenvalue_resolution * std::max(-lowest, highest);
  if (lowest < ends.min.value_or(lowest) - slack || highest > ends.max.value_or(highest) + slack) {
    throw InvalidArgument(
        fmt::format("the given bounds on the spectrum are wrong: it reaches at least from {} to {}",
                    lowest, highest));
  }

  Bracket result;
  const Quadrature gauss = gauss_rule(pairs, f, t);
  if (jacobi.off_diagonal.back() == 0 || t == 0) {
    tighten(result, gauss, 1);
    tighten(result, gauss, -1);
    return result;
  }
  const DerivativeSigns& signs = f.derivative_signs();
  if (!signs_hold(signs, t, ends)) return result;
  tighten(result, gauss, signs.even);

  // A fixed node must stay clear of a Ritz value that has converged to it.
  const int odd = t > 0 ? signs.odd : -signs.odd;
  const auto fix = [&](double node, int sign) {
    if (const auto rule = radau_rule(jacobi, graded, node, f, t)) tighten(result, *rule, sign);
  };
  if (ends.min) fix(std::min(*ends.min, lowest - slack), odd);
  if (ends.max) fix(std::max(*ends.max, highest + slack), -odd);
  return result;
}

}  // namespace diaulos::dense

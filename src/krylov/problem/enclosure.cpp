#include "krylov/problem/enclosure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <diaulos/core/error.hpp>

#include "krylov/checks.hpp"

namespace diaulos {
namespace {

/// Enough to find an eigenvalue that stands well apart.
constexpr int first_probe_steps = 10;

/// A smaller excess over the goal is removed more cheaply by a few steps of the solve itself.
constexpr double worth_probing = 1e3;

/// Between two test points, the error function may be this much larger than at either.
constexpr double sampling_margin = 2;

}  // namespace

dense::Interval Enclosure::range() const {
  const auto [lower, upper] = proven();
  const dense::Interval outer = trusted_.value_or(probe_.outer());
  return {std::clamp(outer.lower, lower, upper), std::clamp(outer.upper, lower, upper)};
}

void Enclosure::observe(const dense::Spectrum& spectrum) {
  if (task_.assurance == Assurance::residual) {
    trusted_ = {spectrum.values.front() - spectrum.residual(0),
                spectrum.values.back() + spectrum.residual(spectrum.order() - 1)};
  }
  const bool standard = task_.problem.kind() == FunctionKind::standard;
  const double lowest = spectrum.values[standard ? 0 : spectrum.order() / 2];
  const double highest = spectrum.values.back();
  const double slack = dense::eigenvalue_resolution * spectrum.radius();
  if (lowest >= task_.given.lower - slack && highest <= task_.given.upper + slack) return;
  throw InvalidArgument(
      fmt::format("the given bounds on the spectrum are wrong: it reaches at least from {} to {}",
                  standard ? lowest : lowest * lowest, standard ? highest : highest * highest));
}

// If f's derivatives keep their signs, the error function is monotone, and largest at an end.
void Enclosure::measure(const dense::ProjectedFunction& projected, const dense::RealFunction& f,
                        const Scaled& weight, Errors& errors) const {
  const dense::Interval ends = range();
  const double resolution = dense::eigenvalue_resolution * std::max(-ends.lower, ends.upper);
  const std::vector<double> points =
      probe_.plausible(task_.test_points.of(f, ends, resolution), ends);
  errors.truncation = std::max(errors.truncation, weight * projected.truncation_at(points));

  const bool proven_range = ends.lower == proven().lower && ends.upper == proven().upper;
  errors.is_bound = proven_range && f.has_signs_on(ends) && f(ends.lower) && f(ends.upper);
  if (errors.is_bound) {
    errors.truncation =
        std::max(errors.truncation, weight * projected.truncation_at({ends.lower, ends.upper}));
  } else {
    errors.truncation = errors.truncation * sampling_margin;
  }
}

std::vector<Errors> Enclosure::settle(const Goal& goal, int steps,
                                      const std::function<std::vector<Errors>()>& measure) {
  if (std::isinf(range().upper - range().lower)) probe_.extend_to(first_probe_steps);
  const auto far_off = [&](const Errors& errors) {
    return std::max(goal.allowed(errors.size), errors.rounding) * worth_probing < errors.truncation;
  };
  while (true) {
    std::vector<Errors> errors = agreed(task_.problem.comm(), measure);
    const bool can_probe = !trusted_ && !probe_.complete() && probe_.steps() < steps;
    if (!can_probe || std::none_of(errors.begin(), errors.end(), far_off)) return errors;
    probe_.extend_to(std::max(first_probe_steps, std::min(steps, probe_.steps() * 8 / 7 + 1)));
  }
}

}  // namespace diaulos

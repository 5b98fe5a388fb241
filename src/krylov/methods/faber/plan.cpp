#include "krylov/methods/faber/plan.hpp"

#include <algorithm>

#include "dense/functions/faber.hpp"
#include "dense/tridiagonal/spectrum.hpp"
#include "krylov/checks.hpp"

namespace diaulos {
namespace {

/// A growth bound is tight enough if it exceeds the true growth by this many e-folds at most.
constexpr double tight = 5;

/// A step of a probe costs a few products, so the probe gets only this fraction of the steps that
/// the solve is expected to take.
constexpr double probe_share = 1.0 / 30;
constexpr double shortest_probe = 8;
constexpr double longest_probe = 24;

/// A short probe cannot tell from zero an eigenvalue within this fraction of the spectrum's width,
/// where a stiff operator has its slowest modes. Gershgorin's discs may reach four times as far
/// beyond zero.
constexpr double unresolved_share = 0.0625;
/// The ellipse is extended to the left by this fraction of its width. That costs few terms, and an
/// eigenvalue beyond the left end would make the terms grow.
constexpr double far_end_share = 0.02;
/// The residual of the last Ritz value is a standard deviation, and the end lies within this many.
constexpr double residual_margin = 2;

dense::Box times_unit(const dense::Box& of_a, double unit) {
  return {unit * (unit > 0 ? of_a.lower : of_a.upper), unit * (unit > 0 ? of_a.upper : of_a.lower),
          std::abs(unit) * of_a.height};
}

/// The box around M's spectrum that a probe of m steps finds, widened by the distance at which m
/// Ritz values typically stop short of the ends of a dense spectrum. The box approximates the field
/// of values, unless A is so badly scaled that its spectrum is far smaller.
dense::Box probed_spectrum(const Task& task, double unit, int steps) {
  dense::Box box;
  double far_residual = 0;
  if (task.symmetric) {
    SpectrumProbe& probe = task.problem.probe();
    probe.extend_to(steps);
    box = {probe.inner().lower, probe.inner().upper, 0};
    steps = std::max(steps, probe.steps());
    // Where the spectrum thins out, as a mesh with a few bad cells makes it, this is the larger.
    far_residual = residual_margin * std::abs(unit) * agreed(task.problem.comm(), [&] {
                     const dense::Spectrum spectrum(probe.projection(), false);
                     return spectrum.residual(unit > 0 ? 0 : spectrum.order() - 1);
                   });
  } else {
    const FieldProbe& probe = task.field_probe(steps);
    box = probe.inner();
    const int order = std::min(probe.steps(), static_cast<int>(longest_probe));
    const dense::Ellipse least = agreed(task.problem.comm(), [&] {
      return dense::ellipse_of_least_growth(
          probe.projection().resized(order, order),
          probe.complete() ? static_cast<int>(longest_probe) : order);
    });
    if (2 * least.capacity() < box.inscribed().capacity())
      return times_unit({least.left(), least.right(), least.height}, unit);
  }
  box = times_unit(box, unit);
  const double shortfall = 3.0 / (steps * steps);
  const double width = box.upper - box.lower;
  return {box.lower - std::max(width * std::max(shortfall, far_end_share), far_residual),
          box.upper + width * shortfall, box.height * (1 + 2 * shortfall)};
}

}  // namespace

std::optional<GrowthBound> tight_growth_bound(const Task& task, double time) {
  const double direction = std::copysign(1.0, time);
  const GrowthBound bound = task.growth(time);
  const bool is_tight = std::abs(bound.rate * time) <= tight ||
                        (bound.rate - direction * task.limits.mean) * std::abs(time) <= tight;
  return is_tight ? std::optional(bound) : std::nullopt;
}

Stepping plan_stepping(const Task& task, double unit, double end, bool forced,
                       const std::optional<GrowthBound>& bound, const Goal& goal) {
  const KnownLimits& known = task.limits;
  const dense::Box limits = times_unit(known.field.cut_to({known.discs.lower, known.discs.upper})
                                           .cut_to({-known.radius, known.radius}),
                                       unit);
  const bool shown = task.limits_show_shape();
  const double doubt = unresolved_share * (limits.upper - limits.lower);
  bool ends_at_zero = shown && std::abs(unit * known.mean) < doubt && limits.upper < 4 * doubt;
  dense::Box box = limits;
  if (!task.is_flat() || !shown || !(bound || ends_at_zero)) {
    const double terms =
        dense::faber_degree(task.shape().field.inscribed(), std::abs(unit) * end, goal.tolerance);
    const double steps = std::clamp(probe_share * terms, shortest_probe, longest_probe);
    box = probed_spectrum(task, unit, static_cast<int>(steps)).cut_to(limits);
    ends_at_zero = std::abs(box.upper) < unresolved_share * (box.upper - box.lower);
  }
  if (ends_at_zero) box.upper = std::min(0.0, limits.upper);
  if (bound) box.upper = std::abs(unit) * bound->rate;
  if (forced) box = box.joined_with({0, 0, 0});
  // The polynomials of a tiny ellipse would overflow.
  box.lower = std::min(box.lower, box.upper - std::max(0.0, 1 - box.height));
  return {box.inscribed(), limits, bound ? std::optional(bound->factor) : std::nullopt};
}

}  // namespace diaulos

// Where the signs of f's derivatives are known, the error is the distance to the Gauss–Radau
// bounds. For any other f, it is at most that of F x itself.
#include "krylov/methods/quadrature.hpp"

#include <algorithm>
#include <list>

#include "dense/tridiagonal/radau.hpp"
#include "krylov/checks.hpp"
#include "krylov/methods/iteration.hpp"
#include "krylov/methods/lanczos.hpp"
#include "krylov/problem/enclosure.hpp"

namespace diaulos {
namespace {

struct Integral {
  Integral(Task& task, const Goal& goal)
      : run(task.problem.a(), task.problem.kind(), task.run_memory(goal.tolerance, 0)) {}

  SymmetricRun run;
  Scaled weight;
  bool graded = false;
  std::optional<dense::Spectrum> spectrum;
  std::optional<dense::ProjectedFunction> projected;
};

class QuadratureIteration : public Iteration {
 public:
  QuadratureIteration(Task& task, const Goal& goal, const dense::RealFunction& f,
                      const std::vector<QuadraticTerm>& terms, const Scaled& least_size)
      : task_(task),
        goal_(goal),
        comm_(task.problem.comm()),
        f_(f),
        least_size_(least_size),
        enclosure_(task) {
    for (const QuadraticTerm& term : terms) {
      Integral& integral = integrals_.emplace_back(task, goal);
      const Scaled length = integral.run.reset(term.x);
      integral.weight = term.weight * length * length;
      integral.graded = task.problem.is_graded(term.x, {f.time});
      if (integral.run.broke_down()) integrals_.pop_back();
    }
  }

  bool empty() const { return integrals_.empty(); }

  bool advance(const Goal& /*goal*/) override {
    if (needs_check()) return false;
    for (Integral& integral : integrals_) integral.run.advance();
    return true;
  }
  bool needs_check() const override {
    return std::all_of(integrals_.begin(), integrals_.end(),
                       [](const Integral& integral) { return integral.run.broke_down(); });
  }
  double check_cost() const override { return symmetric_check_cost(task_, order()); }
  int patience() const override { return 2; }

  // The enclosure may need a probe, so it waits until the rules have nearly settled.
  std::vector<Errors> check(const Goal& /*goal*/, bool last) override {
    bool defined = false;
    comm_.agree([&] { defined = project(last); });
    if (!comm_.all(defined)) return {};
    const std::optional<Scaled> before =
        std::exchange(value_, agreed(comm_, [&] { return sum(); }));
    Errors found = agreed(comm_, [&] { return without_truncation(); });
    found.is_bound = needs_check();
    if (needs_check()) return {found};
    found.truncation = before ? dense::magnitude(*value_ - *before) : found.size;
    const bool close = goal_.settled(found);
    if (!close && !last) return {found};
    return enclosure_.settle(goal_, close ? static_cast<int>(steps) : 0,
                             [&] { return std::vector{measure()}; });
  }

  SpectralMeasure first_measure() const {
    return {integrals_.front().weight, integrals_.front().run.projection()};
  }

  Scaled peak() const { return integrals_.front().projected->peak(); }
  Scaled value() const { return value_.value_or(0); }
  /// Whether the value is so small a difference that the tolerance is not relative to it.
  bool cancels(const Errors& found) const {
    return dense::magnitude(value()) * goal_.tolerance < found.total();
  }

  /// The sum of the magnitudes of the Gauss rules' terms. Local.
  Scaled terms() const {
    Scaled sum;
    for (const Integral& integral : integrals_)
      sum = sum + dense::magnitude(integral.weight) * integral.projected->gauss_magnitude();
    return sum;
  }

  /// Local.
  dense::Bracket bracket(const dense::Interval& range) const {
    dense::Bracket sum{0, 0};
    const auto add = [](std::optional<Scaled>& to, const Scaled& weight, std::optional<Scaled> x) {
      to = to && x ? std::optional(*to + weight * *x) : std::nullopt;
    };
    for (const Integral& integral : integrals_) {
      auto [lower, upper] =
          dense::bracket(*integral.spectrum, *integral.projected, f_, range, noise_of(integral));
      if (integral.weight < 0) std::swap(lower, upper);
      add(sum.lower, integral.weight, lower);
      add(sum.upper, integral.weight, upper);
    }
    return sum;
  }

 private:
  double noise_of(const Integral& integral) const {
    return task_.noise_beside(integral.spectrum->radius());
  }

  int order() const {
    int most = 0;
    for (const Integral& integral : integrals_) most = std::max(most, integral.run.order());
    return most;
  }

  bool project(bool needed) {
    for (Integral& integral : integrals_) {
      integral.spectrum.emplace(integral.run.projection(), integral.graded);
      enclosure_.observe(*integral.spectrum);
      integral.projected =
          dense::ProjectedFunction::of(*integral.spectrum, f_, noise_of(integral), needed);
      if (!integral.projected) return false;
    }
    return true;
  }

  Scaled sum() const {
    Scaled sum;
    for (const Integral& integral : integrals_)
      sum = sum + integral.weight * integral.projected->gauss_rule();
    return sum;
  }

  Errors without_truncation() const {
    Errors found;
    for (const Integral& integral : integrals_) {
      const Scaled weight = dense::magnitude(integral.weight);
      found.rounding = found.rounding + weight * integral.projected->gauss_rounding();
    }
    found.size = std::max(
        {dense::magnitude(value()), least_size_, terms() * smallest_relative(goal_.tolerance)});
    return found;
  }

  Errors measure() const {
    Errors found = without_truncation();
    // The bounds that the caller gets rest on proven limits, and must agree themselves.
    const bool reports_both = std::isfinite(task_.given.upper - task_.given.lower);
    const dense::Interval ends = enclosure_.range();
    const dense::Interval narrowed = within_domain(ends);
    const auto [lower, upper] = bracket(narrowed);
    if (lower && upper) {
      Scaled distance = std::max(*upper - value(), value() - *lower);
      if (const auto own = reports_both ? bracket(enclosure_.proven()) : dense::Bracket();
          own.lower && own.upper) {
        distance = std::max(*own.upper - value(), value() - *own.lower);
      }
      found.rounding = found.rounding * (2 * dense::bracket_margin);
      found.truncation = std::max(distance - found.rounding, Scaled(0));
      found.is_bound = narrowed.lower == enclosure_.proven().lower &&
                       narrowed.upper == enclosure_.proven().upper;
      return found;
    }
    for (const Integral& integral : integrals_) {
      const Scaled weight = dense::magnitude(integral.weight);
      Errors own{0, weight * integral.projected->truncation_inside()};
      enclosure_.measure(*integral.projected, f_, weight, own);
      found.truncation = found.truncation + own.truncation;
    }
    return found;
  }

  /// If all Ritz values lie on one side of f's singular points, and f is undefined beyond those,
  /// cuts the range off one resolution before the nearest singular point.
  dense::Interval within_domain(dense::Interval range) const {
    const double resolution =
        2 * dense::eigenvalue_resolution * std::max(-range.lower, range.upper);
    const bool even = f_.parity == dense::Parity::even;
    for (const double point : f_.singular_points(resolution)) {
      if (point < range.lower || point > range.upper) continue;
      const double step = f_.at_singularity(point) ? 0 : resolution;
      const auto above = [&](const Integral& integral) {
        return integral.spectrum->values[even ? integral.spectrum->order() / 2 : 0] >
               point - resolution;
      };
      if (std::all_of(integrals_.begin(), integrals_.end(), above) &&
          (even ? point == 0 : !f_(point - resolution))) {
        range.lower = point + step;
      } else if (!f_(point + resolution)) {
        range.upper = point - step;
      }
    }
    return range;
  }

  Task& task_;
  const Goal& goal_;
  const Communicator& comm_;
  const dense::RealFunction& f_;
  Scaled least_size_;
  Enclosure enclosure_;
  std::list<Integral> integrals_;
  std::optional<Scaled> value_;
};

}  // namespace

FormEstimate gauss_quadrature(Task& task, const ScalarFunction& f,
                              const std::vector<QuadraticTerm>& terms,
                              const QuadratureOptions& options) {
  const dense::RealFunction function = real_function(task, f, options.time);
  const Goal& goal = options.goal;
  QuadratureIteration iteration(task, goal, function, terms, options.least_size);
  if (iteration.empty()) return {{0, 0, 0, goal.report({0, 0, 0, true})}};
  ProductBudget steps(options.max_steps);
  iterate(task.problem.a(), {&iteration}, goal, steps, "quadrature");
  Report report = goal.report(iteration.errors.front());
  report.iterations = iteration.steps;
  report.method = lanczos_method.name;
  if (report.converged() && iteration.cancels(iteration.errors.front()))
    warn_of_cancellation(report);

  // An end that the caller has given is as tight as the entries prove it to be.
  const auto uses = [&](double given) { return options.uses_proven_ends || std::isfinite(given); };
  const dense::Interval ends{uses(task.given.lower) ? task.limits.field.lower : -HUGE_VAL,
                             uses(task.given.upper) ? task.limits.field.upper : HUGE_VAL};
  const dense::Bracket bracket =
      agreed(task.problem.comm(), [&] { return iteration.bracket(ends); });
  return {{iteration.value(), bracket.lower, bracket.upper, report},
          iteration.errors.front().total(),
          agreed(task.problem.comm(), [&] { return iteration.terms(); }),
          iteration.first_measure(),
          agreed(task.problem.comm(), [&] { return iteration.peak(); })};
}

void warn_of_cancellation(Report& report) {
  report.error_is_bound = false;
  report.warn(
      "the value is the difference of far larger terms, and is right only to 1e-12 of them");
}

}  // namespace diaulos

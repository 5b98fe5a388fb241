// Without a proven bound on the growth of exp(sM), the errors of earlier steps are assumed to grow
// as y does. A random column, the companion, tracks errors that grow faster: it gets fresh noise at
// each step, as y does from rounding.
#include "krylov/methods/faber/stepping.hpp"

#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "dense/functions/faber.hpp"
#include "krylov/checks.hpp"
#include "krylov/vectors/kernels.hpp"

namespace diaulos {
namespace {

/// The share of the tolerance that a solve of one step leaves to truncation.
constexpr double truncation_share = 0.25;
/// In a solve of several steps, each may use `step_share` of the tolerance for truncation, and as
/// much for cancellation. The allowed cancellation, the terms' size over the sum's, is kept between
/// the next two constants: outside that range, changing the step's length gains little.
constexpr double step_share = 1e-5;
constexpr double least_excess = 16;
constexpr double most_excess = 1e4;
/// The next step aims at this share of the logarithm of the excess that is allowed.
constexpr double step_safety = 0.8;
constexpr double most_lengthening = 4;
constexpr double most_shortening = 0.1;
/// After terms that grew too much, the ellipse grows by this factor.
constexpr double stretch = 1.06;
/// The right end is moved once it is this many e-folds in a step from the growth that was seen.
constexpr double tolerated_drift = 2;

class Stepper {
 public:
  Stepper(const Task& task, const Equations& equations, const Stepping& stepping, const Goal& goal)
      : task_(task),
        a_(equations.a),
        equations_(equations),
        goal_(goal),
        plan_(stepping),
        max_excess_(
            std::clamp(step_share * goal.tolerance / task.noise, least_excess, most_excess)),
        state_{a_.panel(Panel::width_for(equations.live_columns())),
               std::vector<Scaled>(equations.live_columns(), 1),
               std::vector<double>(equations.live_columns())},
        errors_(equations.columns()),
        unseen_(equations.columns()),
        peaks_(equations.columns(), 1) {
    for (int j = 0; j < equations.columns(); ++j) {
      const std::optional<Operand>& y = equations.evolutions[j].start;
      if (!y) continue;
      state_.panel.set_column(j, 1, y->entries);
      state_.scales[j] = y->scale;
      state_.norms[j] = y->norm;
    }
  }

  Solutions run(const std::vector<double>& times, ProductBudget& steps) {
    Solutions solutions(times.size() * equations_.columns());
    std::size_t reached = 0;
    for (double h = times.back(); reached < times.size() && !steps.spent();) {
      if (equations_.has_companion && state_.time > noise_time_) add_noise();
      const std::vector<Target> targets = next_targets(times, reached, h);
      h = targets.back().time - state_.time;
      if (!(h > 0)) break;
      const std::int64_t before = steps.used();
      std::vector<StepResult> step_results =
          faber_step(equations_, plan_.ellipse, state_, targets,
                     plan_.growth_factor ? max_excess_ * *plan_.growth_factor : HUGE_VAL, steps,
                     goal_.progress);
      if (!step_results.empty()) check_given_limits(step_results.back(), h);
      const Verdict verdict = agreed(a_.comm(), [&] {
        return judge(step_results, h, steps.used() - before, targets.back().time == times.back());
      });
      for (std::size_t i = 0; verdict.accepted && i < step_results.size(); ++i) {
        if (step_results[i].state.time != times[reached]) continue;
        for (int j = 0; j < equations_.columns(); ++j)
          solutions[j * times.size() + reached] = solution_at(step_results[i], j);
        ++reached;
      }
      if (verdict.accepted) move_to(step_results.back(), steps);
      h = verdict.h;
      plan_.ellipse = verdict.ellipse;
    }
    return solutions;
  }

 private:
  struct Verdict {
    bool accepted;
    double h;
    dense::Ellipse ellipse;
  };

  /// The times within the next step, and its end.
  std::vector<Target> next_targets(const std::vector<double>& times, std::size_t reached,
                                   double h) const {
    const double remaining = times.back() - state_.time;
    const double end =
        h >= remaining ? times.back() : state_.time + remaining / std::ceil(remaining / h);
    const double factor = plan_.growth_factor.value_or(1);
    Target target{end, std::max(epsilon, step_share * goal_.tolerance / factor)};
    if (state_.time == 0 && end == times.back()) {
      const double share = truncation_share / factor;
      target = {end, share * goal_.tolerance, goal_.absolute_tolerance * share};
    }
    std::vector<Target> targets;
    for (std::size_t i = reached; times[i] < end; ++i)
      targets.push_back({times[i], target.relative, target.absolute});
    targets.push_back(target);
    return targets;
  }

  /// Mixes a new random vector into the companion, in the share that this step's rounding has of
  /// all the errors. Rounding is in proportion to each entry, so it is as peaked as y is.
  void add_noise() {
    noise_time_ = state_.time;
    const int companion = equations_.columns();
    const LocalVector x = a_.vector();
    double fresh = 0;
    for (int j = 0; j < companion; ++j) {
      state_.panel.get_column(j, x);
      const double largest = a_.comm().max(kernels::largest_magnitude(x));
      if (state_.norms[j] > 0)
        peaks_[j] = largest * std::sqrt(task_.problem.order()) / state_.norms[j];
      const Scaled noise = state_.norm(j) * (task_.noise * peaks_[j]);
      fresh = std::max(fresh, noise == 0 ? 1 : (noise / (noise + unseen_[j])).value());
    }
    fill_random(a_, Side::right, ++seed_, x);
    if (state_.norms[companion] > 0) {
      const LocalVector old = a_.vector();
      state_.panel.get_column(companion, old);
      add_scaled(x,
                 norm(a_.comm(), x) * (1 / std::max(fresh, epsilon) - 1) / state_.norms[companion],
                 old);
    }
    state_.panel.set_column(companion, 1, x);
    state_.norms[companion] = norm(a_.comm(), x);
  }

  /// Throws if the growth bound is the caller's, and the step has disproved it.
  void check_given_limits(const StepResult& step_result, double h) const {
    const dense::Interval& given = task_.given;
    const bool relied_on = std::isfinite(equations_.unit > 0 ? given.upper : given.lower);
    if (!relied_on || !plan_.growth_factor || equations_.evolutions.front().order() > 0) return;
    // No Faber polynomial exceeds 2 on an interval that holds the spectrum.
    constexpr double room = 1.001;
    const Scaled most = Scaled::from_log(h * plan_.ellipse.right()) * (*plan_.growth_factor * room);
    bool wrong = task_.symmetric && std::isfinite(given.upper - given.lower) &&
                 step_result.growth > 2 * room;
    for (int j = 0; j < equations_.columns(); ++j)
      wrong =
          wrong || state_.norm(j) * most + step_result.truncations[j] < step_result.state.norm(j);
    if (a_.comm().any(wrong))
      throw InvalidArgument("the given bounds on the spectrum are wrong: it reaches beyond them");
  }

  /// Judges a step of length h, and plans the next attempt. Local.
  Verdict judge(const std::vector<StepResult>& step_results, double h, std::int64_t terms,
                bool is_last) const {
    const dense::Ellipse& old = plan_.ellipse;
    if (step_results.empty()) {
      const double share = static_cast<double>(terms) / dense::faber_degree(old, h, epsilon);
      const double left = std::max(old.right() - 2 * stretch * old.width, plan_.limits.lower);
      return {false, h * std::min(0.25, share),
              dense::Box{std::min(left, old.left()), old.right(),
                         std::max(old.height, std::min(stretch * old.height, plan_.limits.height))}
                  .inscribed()};
    }
    double excess = 1.5;
    bool met = is_last;
    for (const StepResult& step_result : step_results) {
      for (int j = 0; j < equations_.columns(); ++j) {
        const Scaled size = step_result.state.norm(j);
        const double cancellation = size == 0 ? HUGE_VAL : (step_result.terms[j] / size).value();
        excess = std::max(
            excess, plan_.growth_factor ? step_result.growth / *plan_.growth_factor : cancellation);
        met = met && goal_.met(reported(step_result, j));
      }
    }
    // A step this short cancels only if y itself passes near zero.
    const bool is_short = h * old.capacity() <= 1;
    const double factor = std::clamp(step_safety * std::log(max_excess_) / std::log(excess),
                                     is_short ? 1 : most_shortening, most_lengthening);
    return {excess <= max_excess_ || is_short || met, h * factor, followed(step_results.back(), h)};
  }

  /// The ellipse with its right end at the rate of growth that the step has shown.
  dense::Ellipse followed(const StepResult& step_result, double h) const {
    const dense::Ellipse& old = plan_.ellipse;
    if (plan_.growth_factor || equations_.evolutions.front().order() > 0) return old;
    double rate = -HUGE_VAL;
    for (int j = 0; j < equations_.columns(); ++j)
      rate = std::max(rate, growth(step_result, j).log() / h);
    if (std::isinf(rate) || std::abs(rate - old.right()) * h <= tolerated_drift) return old;
    const double right = std::max(std::min(rate, plan_.limits.upper), old.left() + old.width / 4);
    return dense::Box{old.left(), right, old.height}.inscribed();
  }

  Scaled growth(const StepResult& step_result, int j) const {
    return state_.norm(j) == 0 ? 1 : step_result.state.norm(j) / state_.norm(j);
  }

  /// An error η in the recurrence at term k is a residual γ c_k(s) η of the differential equation.
  double rounding_ratio(const StepResult& step_result) const {
    const dense::Ellipse& e = plan_.ellipse;
    const double reach =
        (step_result.state.time - state_.time) * (std::abs(e.centre) + e.width + e.height);
    return task_.noise * (2 + reach / 4);
  }

  Scaled expected_growth(const StepResult& step_result) const {
    return Scaled::from_log((step_result.state.time - state_.time) * plan_.ellipse.right());
  }

  Errors errors_at(const StepResult& step_result, int j) const {
    const Scaled size = step_result.state.norm(j);
    const Scaled carried =
        plan_.growth_factor ? expected_growth(step_result) : growth(step_result, j);
    return {size, errors_[j].truncation * carried + step_result.truncations[j],
            errors_[j].rounding * carried +
                std::max(step_result.terms[j], size) * rounding_ratio(step_result),
            plan_.growth_factor.has_value()};
  }

  /// The errors that grow as the companion does. The step's own are taken back to its start.
  Scaled unseen_at(const StepResult& step_result, int j) const {
    if (!equations_.has_companion) return 0;
    const Scaled own = std::max(
        state_.norm(j),
        step_result.terms[j] / std::max(expected_growth(step_result), growth(step_result, j)));
    return (unseen_[j] + own * (rounding_ratio(step_result) * peaks_[j])) *
           growth(step_result, equations_.columns());
  }

  Errors reported(const StepResult& step_result, int j) const {
    Errors errors = errors_at(step_result, j);
    errors.truncation = errors.truncation * plan_.growth_factor.value_or(1);
    errors.rounding = std::max(errors.rounding, unseen_at(step_result, j));
    return errors;
  }

  Solution solution_at(const StepResult& step_result, int j) const {
    const Panel& panel = step_result.state.panel;
    const LocalVector y = panel.width == 1 ? panel.entries : a_.vector();
    if (panel.width > 1) panel.get_column(j, y);
    return {y, step_result.state.scales[j],
            agreed(a_.comm(), [&] { return reported(step_result, j); })};
  }

  void move_to(const StepResult& step_result, const ProductBudget& steps) {
    for (int j = 0; j < equations_.columns(); ++j) {
      unseen_[j] = unseen_at(step_result, j) + step_result.truncations[j] * peaks_[j];
      errors_[j] = errors_at(step_result, j);
    }
    a_.comm().broadcast(unseen_);
    a_.comm().broadcast(errors_);
    state_ = step_result.state;
    if (goal_.progress)
      goal_.progress(
          {"time steps", steps.used(), 0, std::min(goal_.relative(errors_.front()), 1.0)});
  }

  const Task& task_;
  WorkingOperator& a_;
  const Equations& equations_;
  const Goal& goal_;
  Stepping plan_;
  /// By how much the terms of a step may exceed the result, or with a proven bound, the start.
  double max_excess_;
  State state_;
  std::vector<Errors> errors_;
  std::vector<Scaled> unseen_;
  std::vector<double> peaks_;  ///< The largest entry of y over the root mean square.
  double noise_time_ = -1;
  std::uint64_t seed_ = 2;
};

}  // namespace

Solutions integrate(const Task& task, const Equations& equations, const Stepping& stepping,
                    const std::vector<double>& times, const Goal& goal, ProductBudget& steps) {
  return Stepper(task, equations, stepping, goal).run(times, steps);
}

}  // namespace diaulos

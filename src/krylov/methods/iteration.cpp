#include "krylov/methods/iteration.hpp"

#include <algorithm>

namespace diaulos {
namespace {

/// The first steps from a vector near a null space do not yet show ‖A‖, by which rounding is
/// judged.
constexpr std::int64_t first_check = 3;

/// Checks of the error are spaced so that a check costs no more than the steps since the last one.
/// But the gap is at most `blind_share` of the steps made so far, or `dear_blind_share` if one
/// check costs more than all those steps.
constexpr double blind_share = 0.2;
constexpr double dear_blind_share = 0.5;
/// A check that costs fewer steps than this is never dear.
constexpr double dear_check = 500;

/// When one iteration is checked, and whether it has ended.
struct Pace {
  /// Takes in a step, if `advanced`. Returns the relative error if it made a check.
  std::optional<double> follow(const Goal& goal, bool advanced, bool is_last) {
    const std::int64_t steps = iteration->steps += advanced ? 1 : 0;
    ended = !advanced || is_last;
    if (!ended && steps < next_check && !iteration->needs_check()) return std::nullopt;

    const std::vector<Errors> errors = iteration->check(goal, ended);
    if (errors.empty()) {
      // A Ritz value that symmetry puts on a singularity leaves it at the next step.
      next_check = steps + 1 + 2 * (steps / 16);
      return std::nullopt;
    }
    const double cost = iteration->check_cost();
    const auto so_far = static_cast<double>(steps);
    const bool is_dear = cost > std::max(so_far, dear_check);
    const double blind = std::min(cost, (is_dear ? dear_blind_share : blind_share) * so_far);
    next_check = steps + 1 + static_cast<std::int64_t>(blind);
    iteration->errors = errors;

    double worst = 0;
    for (const Errors& one : errors) worst = std::max(worst, goal.relative(one));
    const auto settled = [&](const Errors& one) { return goal.settled(one); };
    floors = std::all_of(errors.begin(), errors.end(), settled) ? floors + 1 : 0;
    ended = ended || worst <= goal.tolerance || floors >= iteration->patience();
    return worst;
  }

  Iteration* iteration;
  std::int64_t next_check = first_check;
  int floors = 0;
  bool ended = false;
};

/// The diagonal entries and the mean of all lie within the spectrum.
double least_condition(const Task& task) {
  constexpr double of_a_pencil = 1e4;
  if (task.problem.mass() != nullptr) return of_a_pencil;
  const std::optional<EntrySummary>& entries = task.problem.entries();
  if (!entries) return 1;
  const auto [least, most] =
      std::minmax({std::abs(entries->least_diagonal), std::abs(entries->greatest_diagonal)});
  return most / std::max(std::min(least, std::abs(task.limits.mean)),
                         most * dense::unit_roundoff + std::numeric_limits<double>::min());
}

void prefetch_products(WorkingOperator& a, const std::vector<Pace>& paces) {
  std::vector<ConstLocalVector> block;
  Side to = Side::left;
  for (const Pace& pace : paces) {
    const auto product = pace.iteration->upcoming();
    if (!product || (!block.empty() && product->first != to)) return;
    to = product->first;
    block.push_back(product->second);
  }
  a.prefetch(to, block);
}

}  // namespace

void iterate(WorkingOperator& a, const std::vector<Iteration*>& iterations, const Goal& goal,
             ProductBudget& steps, std::string_view stage) {
  std::vector<Pace> paces;
  const auto met = [&](const Errors& errors) { return goal.met(errors); };
  for (Iteration* one : iterations) {
    if (one->errors.empty() ||
        (!steps.spent() && !std::all_of(one->errors.begin(), one->errors.end(), met))) {
      paces.push_back({one});
    }
  }
  std::vector<char> advanced;
  while (!paces.empty()) {
    if (paces.size() > 1 && !a.has_copy()) prefetch_products(a, paces);
    advanced.clear();
    for (Pace& pace : paces) advanced.push_back(pace.iteration->advance(goal) ? 1 : 0);
    if (std::count(advanced.begin(), advanced.end(), 1) > 0) steps.charge();
    std::optional<double> worst;
    for (std::size_t k = 0; k < paces.size(); ++k)
      worst = std::max(worst, paces[k].follow(goal, advanced[k] != 0, steps.spent()));
    if (worst && goal.progress)
      goal.progress({stage, paces.front().iteration->steps, 0, std::min(*worst, 1.0)});
    paces.erase(
        std::remove_if(paces.begin(), paces.end(), [](const Pace& pace) { return pace.ended; }),
        paces.end());
  }
}

Estimate projection_estimate(const Task& task, const FunctionRequest& request, const Goal& goal) {
  // A Krylov space adapts to the spectrum, and above all to a few outliers that lead the growth.
  constexpr double share_of_series = 0.75;
  constexpr double steps_with_outliers = 30;
  constexpr double steps_of_unknown_function = 100;
  constexpr double hidden_condition = 10;
  constexpr double share_of_probe = 0.6;
  double steps = steps_of_unknown_function;
  const dense::FunctionTraits& traits = request.f->traits();
  const bool standard = task.problem.kind() == FunctionKind::standard;
  if (standard && request.is_exponential()) {
    steps = share_of_series * series_length(task, request, goal);
    const auto [field, has_outliers] = task.shape();
    const bool grows =
        !request.is_evolution() ||
        (request.longest_time() > 0 ? field.upper : -field.lower) > (field.upper - field.lower) / 4;
    if (has_outliers)
      steps =
          std::min(steps, grows ? steps_with_outliers : std::max(steps / 2, steps_with_outliers));
  } else if (standard && traits.family == dense::Family::wave) {
    steps = wave_length(task, request);
  } else if (standard && task.symmetric &&
             (traits.family == dense::Family::power || traits.family == dense::Family::log) &&
             traits.analytic->singularity) {
    steps = std::max(
        steps, std::sqrt(hidden_condition * least_condition(task)) * -std::log(goal.tolerance) / 2);
  }
  steps = std::min(steps, static_cast<double>(task.problem.order()));
  const double probed =
      task.symmetric ? task.problem.probe().steps() : task.problem.field_probe().steps();
  const double probe = task.assurance == Assurance::strict
                           ? std::max(share_of_probe - probed / std::max(steps, 1.0), 0.0)
                           : 0;
  return {steps, (request.results() + probe) * task.rates.product};
}

}  // namespace diaulos

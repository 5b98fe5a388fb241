#include "krylov/policy/policy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <diaulos/core/error.hpp>

#include "core/names.hpp"
#include "krylov/checks.hpp"

namespace diaulos {
namespace {

const std::array methods{&dense_method,     &lanczos_method,         &arnoldi_method, &faber_method,
                         &chebyshev_method, &positive_series_method, &rational_method};

/// Costs in nanoseconds. The first three are for one matrix entry: in a plain product, in a product
/// that is fused with a recurrence, and for each further column of a fused product.
constexpr double per_entry = 0.8;
constexpr double per_fused_entry = 0.5;
constexpr double per_further_entry = 0.15;
constexpr double per_vector_entry = 0.4;
constexpr double per_flop = 0.06;
/// An operator that hides its entries is taken to be dear: this many entries in a row.
constexpr double hidden_entries = 150;
/// The fixed cost of a step, and of a reduction among ranks.
constexpr double per_call = 1500;
constexpr double per_reduction = 5000;

/// A method may take `patience` times its estimated cost before the next has its turn, or more if
/// the next is far dearer. A method that cannot resume, and would lose its work, gets the larger
/// factor.
constexpr double patience = 2;
constexpr double all_or_nothing_patience = 20;
/// After a method has met the floor of rounding, another is tried only if it costs no more than
/// this many times the work so far, or this many nanoseconds.
constexpr double worth_another_try = 30;
constexpr double always_affordable = 2e9;
/// No other method betters an error of this many times the noise in a product.
constexpr double unimprovable = 32;

struct Candidate {
  const Method* method;
  Estimate estimate;
  std::unique_ptr<Run> run{};
  double error = 1;  ///< Relative, after its last turn.
};

std::vector<Candidate> candidates_for(Task& task, const FunctionRequest& request, const Goal& goal,
                                      std::string_view name) {
  std::vector<Candidate> candidates;
  for (const Method* method : methods) {
    const bool is_named = same_name(method->name, name);
    if (!is_named && !same_name(name, "auto")) continue;
    Estimate estimate = method->estimate(task, request, goal);
    if (is_named && !estimate.needs.empty())
      throw InvalidArgument(fmt::format("the method '{}' needs {}; leave the choice to 'auto'",
                                        method->name, estimate.needs));
    task.problem.comm().broadcast(estimate.cost);
    task.problem.comm().broadcast(estimate.steps);
    if (estimate.needs.empty()) candidates.push_back({method, estimate});
  }
  return candidates;
}

/// The steps that the first of the sorted candidates may take.
double allowance(const std::vector<Candidate>& candidates) {
  const Estimate& own = candidates[0].estimate;
  if (candidates.size() == 1 || std::isinf(candidates[1].estimate.cost)) return HUGE_VAL;
  const double factor = std::sqrt(candidates[1].estimate.cost / own.cost) / 2;
  return std::ceil(std::max(own.steps, 4.0) *
                   std::max(factor, own.is_all_or_nothing ? all_or_nothing_patience : patience));
}

/// Estimates what a run still needs after a turn of `used` steps that did not suffice. If one more
/// such turn would do at the rate just seen, the estimate is that much. Otherwise it grows as the
/// square of the overrun, so that a rival soon has its turn.
void estimate_the_rest(Candidate& candidate, const Solutions& found, const Goal& goal,
                       double used) {
  constexpr double shortest_turn = 0.25;
  double error = 0;
  for (const Solution& one : found)
    error = std::max(error, one.entries ? goal.relative(one.errors) : 1);
  const double gained = std::log(std::exchange(candidate.error, std::min(error, 1.0)) / error);
  const double missing = std::log(error / goal.tolerance);
  Estimate& estimate = candidate.estimate;
  const double overrun = used / std::max(estimate.steps, 1.0);
  const bool is_near = 0 < missing && missing < gained;
  const double turns = is_near ? std::max(missing / gained, shortest_turn) : 1;
  estimate.cost *= overrun * (is_near ? turns : overrun);
  estimate.steps = used * turns;
}

}  // namespace

std::vector<std::string> function_method_names() {
  std::vector<std::string> names{"auto"};
  for (const Method* method : methods) names.emplace_back(method->name);
  return names;
}

Task make_task(FunctionProblem& problem, const FunctionOptions& options, const ScalarFunction* f) {
  find_name("method", function_method_names(), options.method);
  const double ranks = problem.comm().size();
  const double rows = static_cast<double>(problem.order()) / ranks;
  const double fixed = per_call + (ranks > 1 ? per_reduction : 0);
  const std::optional<double> count = problem.entry_count();
  const double entries = count ? *count / ranks : hidden_entries * rows;
  return {problem,
          options,
          f,
          {fixed + per_entry * entries,
           fixed + (problem.has_copy() ? per_fused_entry : per_entry) * entries,
           (problem.has_copy() ? per_further_entry : per_entry) * entries,
           fixed / 4 + per_vector_entry * rows, per_flop}};
}

Solutions solve(Task& task, const FunctionRequest& request, const Goal& goal,
                std::string_view method, ProductBudget& steps) {
  std::vector<Candidate> candidates = candidates_for(task, request, goal, method);
  Solutions best(request.results() * request.times.size());
  const auto all = [](const Solutions& solutions, const auto& holds) {
    return std::all_of(solutions.begin(), solutions.end(),
                       [&](const Solution& one) { return one.entries && holds(one.errors); });
  };
  const auto is_final = [&](const Errors& errors) {
    return goal.met(errors) || errors.total() < errors.size * (unimprovable * task.noise);
  };
  const auto settled = [&](const Errors& errors) { return goal.settled(errors); };
  double spent = 0;
  while (!candidates.empty() && !steps.spent() && !all(best, is_final)) {
    std::stable_sort(
        candidates.begin(), candidates.end(),
        [](const Candidate& a, const Candidate& b) { return a.estimate.cost < b.estimate.cost; });
    Candidate& next = candidates.front();
    if (all(best, settled) &&
        next.estimate.cost > std::max(worth_another_try * spent, always_affordable))
      break;
    const auto left = static_cast<double>(steps.left());
    if (next.estimate.is_all_or_nothing && next.estimate.steps > left && candidates.size() > 1) {
      candidates.erase(candidates.begin());
      continue;
    }
    const double allowed = std::min(allowance(candidates), left);
    ProductBudget share(steps, static_cast<std::int64_t>(allowed));
    if (!next.run) next.run = next.method->start(task, request);
    Solutions found = next.run->refine(goal, share);
    for (Solution& solution : found) {
      solution.method = next.method->name;
      solution.errors.is_bound = solution.errors.is_bound && task.assurance == Assurance::strict;
    }
    const auto used = static_cast<double>(share.used());
    spent += next.estimate.cost * used / std::max(next.estimate.steps, 1.0);
    if (share.spent() && !all(found, settled)) {
      estimate_the_rest(next, found, goal, used);
      task.problem.comm().broadcast(next.estimate.cost);
      task.problem.comm().broadcast(next.estimate.steps);
    } else {
      candidates.erase(candidates.begin());
    }
    keep_better(goal, best, std::move(found));
  }
  return best;
}

}  // namespace diaulos

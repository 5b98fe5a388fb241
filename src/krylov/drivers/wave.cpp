// With x = t²A, u = cos √x · u₀ + t sinc √x · v₀ and u′ = −x sinc √x · u₀ / t + cos √x · v₀. All
// three functions are entire, so A need not be definite.
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/wave.hpp>

#include "core/region.hpp"
#include "krylov/drivers/columns.hpp"
#include "krylov/policy/policy.hpp"

namespace diaulos {
namespace {

/// The terms' errors add up, so each first gets this share of the tolerance.
constexpr double wave_term_share = 0.25;

/// The displacement and then the velocity, for each of the times, none of which is zero.
Solutions oscillate(Task& task, const Operand& u, const Operand& v,
                    const std::vector<double>& times, const Goal& each, ProductBudget& steps) {
  FunctionRequest request{std::make_shared<ScalarFunction>(ScalarFunction::cos_sqrt()), {}, {}};
  std::vector<ScalarFunction> kinds{*request.f};
  // Each start has a function of its own.
  for (const auto& [start, f] : {std::pair(&u, ScalarFunction::sqrt_sin_sqrt()),
                                 std::pair(&v, ScalarFunction::sinc_sqrt())}) {
    if (start->norm == 0) continue;
    request.operands.push_back(*start);
    kinds.push_back(f);
  }
  for (const double t : times) {
    request.times.insert(request.times.end(), kinds.size(), t * t);
    append(request.functions, kinds);
  }
  const Solutions terms = solve(task, request, each, task.options.method, steps);
  Solutions solutions;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const auto term = [&](std::size_t start, std::size_t kind) {
      return terms[start * request.times.size() + i * kinds.size() + kind];
    };
    const std::size_t last = request.operands.size() - 1;
    std::vector<std::pair<Scaled, Solution>> value, velocity;
    if (u.norm > 0)
      value.emplace_back(1, term(0, 0)), velocity.emplace_back(-1 / times[i], term(0, 1));
    if (v.norm > 0)
      value.emplace_back(times[i], term(last, last + 1)), velocity.emplace_back(1, term(last, 0));
    for (const auto& addends : {value, velocity}) {
      solutions.push_back(weighted_sum(task.problem.a(), addends));
      solutions.back().method = addends.front().second.method;
    }
  }
  return solutions;
}

}  // namespace

WaveResult wave(const Operator& k, const MultiVector& start, const MultiVector& start_velocity,
                const FunctionOptions& options) {
  const Region region("diaulos::wave");
  FunctionProblem problem(k, FunctionKind::standard, options.mass.get());
  problem.a().require_on(Side::right, start, "the displacement");
  problem.a().require_on(Side::right, start_velocity, "the velocity");
  if (column_count(start) != column_count(start_velocity))
    throw InvalidArgument("the displacement and the velocity must have the same number of columns");
  Task task = make_task(problem, options, nullptr);
  const Goal goal{options.tolerance, options.absolute_tolerance, options.progress};
  std::vector<double> times;
  std::copy_if(options.times.begin(), options.times.end(), std::back_inserter(times),
               [](double t) { return t * t != 0; });
  ResultColumns results(task, goal, 2 * options.times.size(), column_count(start));
  for (int j = 0; j < column_count(start); ++j) {
    const Operand u = load_operand(problem, start, j), v = load_operand(problem, start_velocity, j);
    if (u.norm == 0 && v.norm == 0) continue;
    ProductBudget steps(options.max_iterations);
    Solutions solutions(2 * times.size());
    Goal each{wave_term_share * goal.tolerance, 0, goal.progress};
    for (int attempt = 0; attempt < 2 && !times.empty(); ++attempt) {
      keep_better(goal, solutions, oscillate(task, u, v, times, each, steps));
      double excess = 0;
      for (const Solution& one : solutions)
        excess = std::max(
            excess, goal.settled(one.errors) ? 0 : goal.relative(one.errors) / goal.tolerance);
      if (excess <= 1 || steps.spent()) break;
      each.tolerance = std::max(each.tolerance * wave_term_share / excess, dense::unit_roundoff);
    }
    for (std::size_t i = 0, next = 0; i < 2 * options.times.size(); ++i) {
      const Operand& given = i % 2 == 0 ? u : v;
      const double t = options.times[i / 2];
      results.add(t * t == 0
                      ? Solution{given.entries, given.scale, {given.scale * given.norm, 0, 0, true}}
                      : solutions[next++],
                  i, j, steps.spent());
    }
    task.report.iterations += steps.used();
  }
  const FunctionResult all = std::move(results).finish(false);
  WaveResult result{{}, {}, all.report};
  for (std::size_t i = 0; i < all.values.size(); ++i)
    (i % 2 == 0 ? result.values : result.velocities).push_back(all.values[i]);
  result.report.products = problem.products();
  return result;
}

}  // namespace diaulos

#include "krylov/drivers/action.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <diaulos/core/error.hpp>

#include "core/region.hpp"
#include "krylov/drivers/columns.hpp"
#include "krylov/policy/policy.hpp"

namespace diaulos {
namespace {

/// The most vectors b_k: ScalarFunction::phi() goes up to k = 20.
constexpr int most_phi_terms = 21;

/// How many columns are solved together. They must fit in one panel beside a random column, and the
/// memory must leave each of them a basis of `least_share` vectors.
int block_width(const Task& task) {
  constexpr int widest_block = 32;
  constexpr int least_share = 100;
  return std::clamp(task.capacity / least_share, 1, widest_block / task.problem.a().copy().parts());
}

/// Solves a request with the options' times, and puts its results in these columns.
void solve_into(ResultColumns& results, const std::vector<int>& columns, Task& task,
                FunctionRequest request, const Goal& goal, const FunctionOptions& options) {
  const bool takes_zero =
      !request.is_exponential() || task.problem.kind() != FunctionKind::standard;
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < options.times.size(); ++i) {
    if (options.times[i] != 0 || takes_zero) {
      places.push_back(i);
      request.times.push_back(options.times[i]);
      continue;
    }
    for (std::size_t j = 0; j < columns.size(); ++j) {
      const Operand& b = request.operands[j];
      results.add(
          Solution{b.entries, b.scale, {b.scale * b.norm, 0, 0, true}}.times(*(*request.f)(0)), i,
          columns[j], false);
    }
  }
  if (places.empty()) return;
  ProductBudget steps(options.max_iterations);
  const Solutions solutions = solve(task, request, goal, options.method, steps);
  for (std::size_t k = 0; k < solutions.size(); ++k)
    results.add(solutions[k], places[k % places.size()], columns[k / places.size()], steps.spent());
  task.report.iterations += steps.used() * request.results();
}

}  // namespace

FunctionResult solve_function(FunctionProblem& problem, const ScalarFunction& f,
                              const MultiVector& b, const FunctionOptions& options) {
  const Region region("diaulos::apply_function");
  problem.a().require_on(input_side(problem.kind()), b, "the right-hand side");
  const std::int64_t products = problem.products();
  Task task = make_task(problem, options, &f);
  FunctionResult result = solve_function(task, f, b, options);
  result.report.products = problem.products() - products;
  return result;
}

FunctionResult solve_function(Task& task, const ScalarFunction& f, const MultiVector& b,
                              const FunctionOptions& options) {
  task.report = {};
  const Goal goal{options.tolerance, options.absolute_tolerance, options.progress};
  ResultColumns results(task, goal, options.times.size(), column_count(b));
  for (int next = 0; next < column_count(b);) {
    FunctionRequest request{{std::shared_ptr<void>(), &f}, {}, {}};
    std::vector<int> columns;
    for (; next < column_count(b) && request.results() < block_width(task); ++next) {
      const Operand operand = load_operand(task.problem, b, next);
      if (operand.norm == 0) continue;
      request.operands.push_back(operand);
      columns.push_back(next);
    }
    if (!columns.empty()) solve_into(results, columns, task, std::move(request), goal, options);
  }
  return std::move(results).finish(options.allow_scaling);
}

FunctionResult solve_phi_sum(FunctionProblem& problem, const MultiVector& b,
                             const FunctionOptions& options) {
  const Region region("diaulos::phi_sum");
  if (problem.kind() != FunctionKind::standard)
    throw InvalidArgument("phi_sum and imaginary_exp take only FunctionKind::standard");
  problem.a().require_on(Side::right, b, "the right-hand side");
  if (column_count(b) < 1 || column_count(b) > most_phi_terms)
    throw InvalidArgument(
        fmt::format("a sum of phi functions takes 1 to 21 columns, not {}", column_count(b)));
  const std::int64_t products = problem.products();
  Task task = make_task(problem, options, nullptr);
  const Goal goal{options.tolerance, options.absolute_tolerance, options.progress};
  ResultColumns results(task, goal, options.times.size(), 1);
  FunctionRequest request{std::make_shared<ScalarFunction>(ScalarFunction::exp()), {}, {}};
  for (int k = 0; k < column_count(b); ++k) request.operands.push_back(load_operand(problem, b, k));
  while (!request.operands.empty() && request.operands.back().norm == 0)
    request.operands.pop_back();
  if (request.operands.size() > 1) request.form = FunctionRequest::Form::phi_sum;
  if (!request.operands.empty()) solve_into(results, {0}, task, std::move(request), goal, options);
  FunctionResult result = std::move(results).finish(options.allow_scaling);
  result.report.products = problem.products() - products;
  return result;
}

FunctionResult apply_function(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                              const MultiVector& b, const FunctionOptions& options) {
  FunctionProblem problem(a, kind, options.mass.get());
  return solve_function(problem, f, b, options);
}

FunctionResult phi_sum(const Operator& a, const MultiVector& b, const FunctionOptions& options) {
  FunctionProblem problem(a, FunctionKind::standard, options.mass.get());
  return solve_phi_sum(problem, b, options);
}

}  // namespace diaulos

#include "krylov/drivers/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "core/views.hpp"
#include "krylov/checks.hpp"

namespace diaulos {
namespace {

/// Norms within 2^±this are returned without a scale.
constexpr std::int64_t plain_exponent = 960;

}  // namespace

Operand load_operand(FunctionProblem& problem, const MultiVector& b, int column) {
  const Side side = input_side(problem.kind());
  const LocalVector entries = problem.a().vector(side);
  problem.a().load(side, b, column, entries);
  const double length = norm(problem.comm(), entries);
  check_finite_input(length);
  if (length == 0) return {entries, 1, 0};
  const int exponent = std::max(std::ilogb(length), -static_cast<int>(plain_exponent));
  assign_scaled(entries, std::ldexp(1.0, -exponent), entries);
  return {entries, Scaled(1, exponent), std::ldexp(length, -exponent)};
}

ResultColumns::ResultColumns(Task& task, const Goal& goal, std::size_t times, int columns)
    : task_(task), goal_(goal), norms_(times, std::vector<Scaled>(columns)) {
  for (std::size_t i = 0; i < times; ++i) {
    result_.values.push_back(
        task.problem.a().make_vectors(output_side(task.problem.kind()), columns));
  }
  result_.report.error_is_bound = true;
}

void ResultColumns::add(const Solution& solution, std::size_t time, int column, bool is_spent) {
  WorkingOperator& a = task_.problem.a();
  Report report = goal_.report(solution.errors);
  if (!report.converged() && is_spent) report.stop = Stop::iteration_limit;
  report.error_is_bound = report.error_is_bound && result_.report.error_is_bound;
  report.method = solution.method;
  result_.report.absorb(report);
  const double length = solution.entries ? norm(a.comm(), *solution.entries) : 0;
  if (length < std::numeric_limits<double>::min()) return;
  check_finite_product(a.comm(), length);
  a.store(output_side(task_.problem.kind()), *solution.entries, *result_.values[time], column);
  scale_column(*result_.values[time], column, std::ldexp(1.0, -std::ilogb(length)));
  norms_[time][column] = solution.scale * Scaled(1, std::ilogb(length));
}

/// Multiplies the columns by their norms, over a common scale, which it returns.
Scaled ResultColumns::apply_norms(std::size_t time, bool allow_scaling) {
  Scaled largest;
  for (const Scaled& norm : norms_[time]) largest = std::max(largest, dense::magnitude(norm));
  if (!allow_scaling && std::isinf((largest * 2).value())) {
    throw NumericalError(fmt::format(
        "the result has a norm near {}, beyond the range of a double; lower t or set allow_scaling",
        largest.to_string(1)));
  }
  const bool scaled = allow_scaling && std::abs(largest.exponent()) > plain_exponent;
  const Scaled scale = scaled ? Scaled(1, largest.exponent()) : 1;
  const double lost = std::numeric_limits<double>::denorm_min() *
                      std::sqrt(task_.problem.a().global_size(output_side(task_.problem.kind())));
  for (std::size_t j = 0; j < norms_[time].size(); ++j) {
    const Scaled size = dense::magnitude(norms_[time][j]);
    scale_column(*result_.values[time], static_cast<int>(j), (norms_[time][j] / scale).value());
    const Errors underflow{size, 0, std::min(size, scale * lost)};
    if (goal_.met(underflow)) continue;
    result_.report.absorb(goal_.report(underflow));
    result_.report.warn(fmt::format("a result with a norm near {} underflows; {}",
                                    size.to_string(1),
                                    allow_scaling ? "solve for its column alone"
                                                  : "set allow_scaling or an absolute tolerance"));
  }
  return scale;
}

FunctionResult ResultColumns::finish(bool allow_scaling) && {
  for (std::size_t i = 0; i < norms_.size(); ++i)
    result_.scales.push_back(apply_norms(i, allow_scaling));
  Report& report = result_.report;
  report.iterations = task_.report.iterations;
  report.solves = std::exchange(task_.problem.log().solves, 0);
  if (!report.converged() && !task_.trouble.empty()) report.warn(task_.trouble);
  for (const std::string& warning : task_.report.warnings) report.warn(warning);
  return std::move(result_);
}

}  // namespace diaulos

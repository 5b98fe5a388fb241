#include <fmt/format.h>

#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/shift_invert.hpp>

#include "krylov/checks.hpp"
#include "krylov/drivers/action.hpp"

namespace diaulos {

double default_shift(const std::vector<double>& times) {
  check_at_least("the number of times", static_cast<std::int64_t>(times.size()), 1);
  for (const double t : times) {
    if (!(t > 0)) throw InvalidArgument(fmt::format("a time must be positive, not {}", t));
  }
  const auto [first, last] = std::minmax_element(times.begin(), times.end());
  return 0.1 * std::sqrt(*first) * std::sqrt(*last);
}

FunctionResult shift_invert_exp(const Operator& l, const MultiVector& b,
                                const ShiftInvertOptions& options) {
  check_at_least("max_solve_iterations", options.max_solve_iterations, 1);
  const double usual = default_shift(options.times);
  if (!(options.shift >= 0))
    throw InvalidArgument(fmt::format("the shift must be positive, not {}", options.shift));
  FunctionOptions general;
  general.tolerance = options.tolerance;
  general.times = options.times;
  for (double& t : general.times) t = -t;
  general.max_iterations = options.max_iterations;
  general.max_basis = options.max_basis;
  general.progress = options.progress;
  general.method = "rational";
  if (options.positive_definite) general.symmetry = Symmetry::symmetric;
  general.solver.shift = options.shift == 0 ? usual : options.shift;
  general.solver.max_iterations = options.max_solve_iterations;
  FunctionProblem problem(l, FunctionKind::standard);
  if (!options.preconditioner.is_null())
    general.solver.preconditioner = [&](double /*of_mass*/, double /*of_matrix*/) {
      return options.preconditioner;
    };

  // Where the solves fail, the other methods get as many products as they might have taken.
  std::string trouble;
  try {
    FunctionResult result = solve_function(problem, ScalarFunction::exp(), b, general);
    if (result.report.converged() || result.report.iterations >= options.max_iterations)
      return result;
  } catch (const NumericalError& error) {
    trouble = error.what();
  }
  general.method = "auto";
  general.max_iterations = static_cast<int>(
      std::min<std::int64_t>(std::int64_t{options.max_iterations} * options.max_solve_iterations,
                             std::numeric_limits<int>::max()));
  FunctionResult result = solve_function(problem, ScalarFunction::exp(), b, general);
  if (!result.report.converged() && !trouble.empty()) result.report.warn(trouble);
  result.report.products = problem.products();
  return result;
}

}  // namespace diaulos

#include <diaulos/krylov/matrix_function.hpp>

#include "krylov/function_problem.hpp"
#include "krylov/function_solver.hpp"
#include "krylov/region.hpp"

namespace diaulos {

FunctionResult apply_function(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                              const MultiVector& b, const FunctionOptions& options) {
  const Region region("diaulos::apply_function");
  check_options(options);
  const FunctionProblem problem(a, kind, f, options.symmetry);
  const auto space = problem.make_space(options.max_basis, options.tolerance);
  Scout scout = problem.make_scout();
  FunctionResult result =
      FunctionSolver{problem.map(), kind, problem.function(), options, *space, &scout}.solve(b);
  result.report.products += problem.products();
  return result;
}

}  // namespace diaulos

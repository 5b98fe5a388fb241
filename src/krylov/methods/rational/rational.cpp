// The method for stiff problems. Its number of solves does not grow with ‖tA‖ for an exponential,
// and grows with the logarithm of the condition for a power.
#include <Tpetra_MultiVector.hpp>
#include <algorithm>
#include <diaulos/core/error.hpp>

#include "core/region.hpp"
#include "krylov/methods/rational/inverse.hpp"

namespace diaulos {
namespace {

/// In products with A: to order a matrix or set up multigrid, to factorise it, and to solve.
constexpr double analysis_cost = 400;
constexpr double factor_cost = 250;
constexpr double solve_cost = 25;
/// No solve is rougher than this.
constexpr double roughest_solve = 1e-3;

bool has_own_solver(const Task& task) {
  return task.options.solver.inverse || task.options.solver.preconditioner;
}

class RationalRun : public Run {
 public:
  RationalRun(Task& task, FunctionRequest request) : task_(task), request_(std::move(request)) {}

  Solutions refine(const Goal& goal, ProductBudget& steps) override {
    const Region region("diaulos::krylov::rational");
    try {
      return (request_.is_evolution() ? exponential_by_solves : power_by_solves)(task_, request_,
                                                                                 goal, steps);
    } catch (const NumericalError& error) {
      if (task_.names_method()) throw;
      task_.trouble = error.what();
      return Solutions(request_.results() * request_.times.size());
    }
  }

 private:
  Task& task_;
  FunctionRequest request_;
};

Estimate estimate_rational(Task& task, const FunctionRequest& request, const Goal& goal) {
  const dense::Family family = request.f->traits().family;
  const auto has_sign = [&](double t) { return t * request.times.front() > 0; };
  const bool is_power = (family == dense::Family::power || family == dense::Family::log) &&
                        task.symmetric &&
                        std::all_of(request.times.begin(), request.times.end(), has_sign);
  if (task.problem.kind() != FunctionKind::standard || !request.functions.empty() ||
      !(request.is_evolution() || is_power))
    return Estimate::refusal(
        "exp or a phi function, or else a power or log of a definite symmetric matrix");
  const double digits = -std::log10(goal.tolerance);
  const double steps = 8 + 4 * digits;
  // Without entries or a solver, the solves are polynomials in A themselves.
  const std::optional<double> entries = task.problem.pencil_entries();
  if (!has_own_solver(task) && !entries) return {steps, HUGE_VAL};
  // A graph's Laplacian is singular.
  if (is_power && std::abs(task.limits.mean) <= dense::eigenvalue_resolution *
                                                    std::sqrt(task.limits.variance) /
                                                    std::sqrt(task.problem.order()))
    return {steps, HUGE_VAL};
  const double product =
      task.rates.product * (entries ? *entries / task.problem.entry_count().value_or(*entries) : 1);
  const double terms =
      request.form == FunctionRequest::Form::phi_sum ? term_count(request) : request.results();
  const double setup =
      task.problem.has_solver() ? 0 : analysis_cost + factor_cost * (is_power ? steps : 1);
  return {steps, product * (setup + steps * terms * solve_cost), {}, is_power};
}

std::unique_ptr<Run> start_rational(Task& task, const FunctionRequest& request) {
  if (request.form == FunctionRequest::Form::phi_sum)
    return start_by_terms(task, request, start_rational);
  return std::make_unique<RationalRun>(task, request);
}

}  // namespace

const Method rational_method{"rational", estimate_rational, start_rational};

PencilSolver& solver_of(Task& task) {
  return task.problem.solver(task.options.solver, task.symmetric, task.options.max_memory);
}

void ShiftedInverse::apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp /*mode*/,
                           double /*alpha*/, double /*beta*/) const {
  problem_.log().solves += column_count(x);
  const Teuchos::RCP<const MultiVector> b = problem_.times_mass(x);
  const double found = system_->solve(*b, y, std::min(tolerance / weight, roughest_solve));
  if (!(found < 1))
    throw NumericalError("a shifted system is singular to working precision; choose another shift");
  if (error != nullptr) *error = std::max(*error, found * weight);
}

}  // namespace diaulos

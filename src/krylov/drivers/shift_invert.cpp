// With H the projection of (I + γL)⁻¹, that of −L is (I − H⁻¹) / γ.
#include <fmt/format.h>

#include <Tpetra_MultiVector.hpp>
#include <algorithm>
#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/resolvent.hpp>
#include <diaulos/krylov/shift_invert.hpp>

#include "core/region.hpp"
#include "dense/functions/builtin.hpp"
#include "krylov/checks.hpp"
#include "krylov/drivers/action.hpp"
#include "krylov/drivers/columns.hpp"
#include "krylov/methods/arnoldi.hpp"
#include "krylov/policy/policy.hpp"

namespace diaulos {
namespace {

/// γ / t: near the best value that van den Eshof and Hochbruck give for eight digits.
constexpr double shift_ratio = 0.1;

/// The solves' errors are relative to b, of which the result may be a small remainder.
constexpr double solve_share = 1e-4;
constexpr double tightest_solve = 1e-14;

/// Thrown on every rank when a solve without a preconditioner runs out of iterations.
class StalledSolve : public NumericalError {
 public:
  StalledSolve() : NumericalError("a linear solve stalled") {}
};

/// (I + γL)⁻¹. It raises `*noise` to the largest relative residual of its solves.
class Inverse : public Operator {
 public:
  Inverse(const Operator& l, double shift, ResolventOptions options)
      : l_(l), shift_(shift), options_(std::move(options)) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return l_.getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return l_.getRangeMap(); }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp /*mode*/, double factor,
             double keep) const override {
    const ResolventResult solution = resolvent(l_, -shift_, x, options_);
    y.update(factor, *solution.values, keep);
    solves.absorb(solution.report);
    *noise = std::max(*noise, solution.report.error_estimate);
    stalled = stalled || solution.report.stop == Stop::iteration_limit;
    if (stalled && options_.preconditioner.is_null()) throw StalledSolve();
  }

  double* noise = nullptr;
  mutable Report solves;
  mutable bool stalled = false;

 private:
  const Operator& l_;
  double shift_;
  ResolventOptions options_;
};

FunctionResult by_solves(Inverse& inverse, double shift, const MultiVector& b,
                         FunctionOptions options) {
  FunctionProblem problem(inverse, FunctionKind::standard);
  options.symmetry = Symmetry::general;
  options.noise = dense::rounding_ratio;
  Task task = make_task(problem, options, nullptr);
  inverse.noise = &task.noise;
  task.field_is_known = true;
  task.limits.field = {0, 1, 0.5};
  AnalyticRequest request{
      {std::make_shared<ScalarFunction>(ScalarFunction::log()), options.times, {}}, {}};
  for (const double t : options.times)
    request.functions.push_back(dense::exponential_of_inverse(t / shift));

  const Goal goal{options.tolerance, 0, options.progress};
  ResultColumns results(task, goal, options.times.size(), column_count(b));
  for (int j = 0; j < column_count(b); ++j) {
    request.operands = {load_operand(problem, b, j)};
    if (request.operands[0].norm == 0) continue;
    ProductBudget steps(options.max_iterations);
    const Solutions solutions = start_arnoldi(task, request)->refine(goal, steps);
    for (std::size_t i = 0; i < solutions.size(); ++i)
      results.add(solutions[i], i, j, steps.spent());
    task.report.iterations += steps.used();
  }
  return std::move(results).finish(false);
}

}  // namespace

double default_shift(const std::vector<double>& times) {
  check_at_least("the number of times", static_cast<std::int64_t>(times.size()), 1);
  for (const double t : times) {
    if (!(t > 0)) throw InvalidArgument(fmt::format("a time must be positive, not {}", t));
  }
  const auto [first, last] = std::minmax_element(times.begin(), times.end());
  return shift_ratio * std::sqrt(*first) * std::sqrt(*last);
}

FunctionResult shift_invert_exp(const Operator& l, const MultiVector& b,
                                const ShiftInvertOptions& options) {
  const Region region("diaulos::shift_invert_exp");
  check_tolerance(options.tolerance);
  check_at_least("max_solve_iterations", options.max_solve_iterations, 1);
  const double usual = default_shift(options.times);
  const double shift = options.shift == 0 ? usual : options.shift;
  if (!(shift > 0)) throw InvalidArgument(fmt::format("the shift must be positive, not {}", shift));
  FunctionProblem plain(l, FunctionKind::standard);
  plain.a().require_on(Side::right, b, "the right-hand side");

  FunctionOptions outer;
  outer.tolerance = options.tolerance;
  outer.times = options.times;
  outer.max_iterations = options.max_iterations;
  outer.max_basis = options.max_basis;
  outer.progress = options.progress;
  ResolventOptions inner;
  inner.tolerance = std::max(solve_share * options.tolerance, tightest_solve);
  inner.preconditioner = options.preconditioner;
  inner.max_iterations = options.max_solve_iterations;
  const bool unaided = options.preconditioner.is_null();
  inner.positive_definite =
      options.positive_definite ||
      (unaided && plain.survey().asymmetry == 0 && !(shift * plain.limits().discs.lower <= -1));
  Inverse inverse(l, shift, inner);

  std::optional<FunctionResult> result;
  try {
    result = by_solves(inverse, shift, b, outer);
  } catch (const Error&) {
    if (!unaided || !inverse.stalled) throw;
  }
  // Unaided solves are polynomials in L themselves, so a direct polynomial can do whatever they
  // can.
  if (unaided && (!result || result->report.stop == Stop::precision_limit)) {
    const std::int64_t budget = std::int64_t{options.max_iterations} * options.max_solve_iterations;
    outer.max_iterations =
        static_cast<int>(std::min<std::int64_t>(budget, std::numeric_limits<int>::max()));
    for (double& t : outer.times) t = -t;
    FunctionResult direct = solve_function(plain, ScalarFunction::exp(), b, outer);
    if (!result || direct.report.error_estimate < result->report.error_estimate)
      result = std::move(direct);
  }
  result->report.products = inverse.solves.products + plain.a().products();
  if (inverse.stalled && !result->report.converged()) {
    result->report.stop = Stop::iteration_limit;
    result->report.warn(
        fmt::format("a linear solve stopped at a residual of {:.1e}; a preconditioner may help",
                    inverse.solves.error_estimate));
  }
  return *result;
}

}  // namespace diaulos

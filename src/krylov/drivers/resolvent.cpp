#include <fmt/format.h>

#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Teuchos_oblackholestream.hpp>
#include <Tpetra_Vector.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/resolvent.hpp>

#include "core/region.hpp"
#include "dense/blas_buffer.hpp"
#include "krylov/checks.hpp"
#include "krylov/vectors/tpetra_adapter.hpp"

namespace diaulos {
namespace {

using Problem = Belos::LinearProblem<double, MultiVector, Operator>;
using Solver = Belos::SolverManager<double, MultiVector, Operator>;

/// Belos follows a recurrence for the residual, which may fall below the true one. The solve is
/// then repeated on the true residual for as long as that shrinks by this factor.
constexpr double worthwhile_gain = 0.5;

/// I − αA or I − αAᵀ. It counts its products and refuses NaN.
class System : public Operator {
 public:
  System(const Operator& a, double alpha, const ResolventOptions& options, Report& report)
      : a_(a), map_(a), alpha_(alpha), options_(options), report_(report) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return a_.getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return a_.getDomainMap(); }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp /*mode*/, double factor,
             double keep) const override {
    if (product_.is_null()) product_ = map_.make_vectors(Side::right, 1);
    map_.apply(options_.transpose ? Side::right : Side::left, x, *product_);
    if (keep == 0) y.putScalar(0);
    y.update(-factor * alpha_, *product_, factor, x, keep);
    if (!std::isfinite(y.getVector(0)->norm1())) {
      check_finite_product(map_.comm(), std::isfinite(x.getVector(0)->norm1()) ? HUGE_VAL : 0);
      throw NumericalError(fmt::format(
          "the linear solve broke down: I - ({})A is singular, or its preconditioner gave NaN",
          alpha_));
    }
    ++report_.products;
    if (options_.progress) options_.progress({"linear solve", report_.products});
  }

 private:
  const Operator& a_;
  TpetraAdapter map_;
  double alpha_;
  const ResolventOptions& options_;
  Report& report_;
  mutable Teuchos::RCP<MultiVector> product_;
};

Teuchos::RCP<Solver> make_solver(const Teuchos::RCP<Problem>& problem, double tolerance,
                                 int max_iterations, const ResolventOptions& options) {
  const auto list = Teuchos::parameterList();
  list->set("Convergence Tolerance", tolerance);
  list->set("Maximum Iterations", max_iterations);
  list->set("Output Stream", Teuchos::RCP<std::ostream>(new Teuchos::oblackholestream));
  if (options.positive_definite) {
    return Teuchos::rcp(
        new Belos::PseudoBlockCGSolMgr<double, MultiVector, Operator>(problem, list));
  }
  const auto order = problem->getRHS()->getGlobalLength();
  list->set("Num Blocks", static_cast<int>(std::min<decltype(+order)>(options.max_basis, order)));
  list->set("Maximum Restarts", max_iterations);
  list->set("Implicit Residual Scaling", "Norm of Initial Residual");
  return Teuchos::rcp(
      new Belos::PseudoBlockGmresSolMgr<double, MultiVector, Operator>(problem, list));
}

/// Solves for x from zero, and returns the number of iterations.
int run_belos(const System& system, const Vector& b, Vector& x, double tolerance,
              int max_iterations, const ResolventOptions& options) {
  const auto problem = Teuchos::rcp(
      new Problem(Teuchos::rcpFromRef(system), Teuchos::rcpFromRef(x), Teuchos::rcpFromRef(b)));
  if (!options.preconditioner.is_null()) {
    if (options.positive_definite) {
      problem->setLeftPrec(options.preconditioner);
    } else {
      problem->setRightPrec(options.preconditioner);
    }
  }
  problem->setInitResVec(Teuchos::rcpFromRef(b));
  problem->setProblem();
  const auto solver = make_solver(problem, tolerance, max_iterations, options);
  bool broke_down = false;
  try {
    // Newer versions of Belos catch their own errors, and stop early with Unconverged.
    const bool converged = solver->solve() == Belos::Converged;
    broke_down = !converged && (solver->getNumIters() == 0 || !std::isfinite(x.norm1()));
  } catch (const Belos::BelosError&) {
    // Belos' own message holds each rank's count of exceptions, so it is not passed on.
    broke_down = true;
  }
  if (broke_down) {
    throw NumericalError(options.positive_definite
                             ? "conjugate gradients broke down: the system or its preconditioner "
                               "is not positive definite"
                             : "GMRES broke down: the system or its preconditioner is singular");
  }
  return solver->getNumIters();
}

Report solve_column(const Operator& a, double alpha, const Vector& b, Vector& x,
                    const ResolventOptions& options) {
  Report report;
  const double largest = b.normInf();
  check_finite_input(b.norm1());
  if (largest < std::numeric_limits<double>::min()) return report;

  const System system(a, alpha, options, report);
  Vector residual(b.getMap());
  Vector correction(b.getMap());
  residual.scale(1 / largest, b);
  const double b_norm = residual.norm2();
  report.error_estimate = 1;
  report.stop = Stop::tolerance_met;
  while (report.error_estimate > options.tolerance && report.converged()) {
    const double before = report.error_estimate;
    const double tolerance = std::max(options.tolerance / before * worthwhile_gain, 4 * epsilon);
    correction.putScalar(0);
    report.iterations += run_belos(system, residual, correction, tolerance,
                                   options.max_iterations - report.iterations, options);
    x.update(1, correction, 1);
    residual.scale(1 / largest, b);
    system.apply(x, residual, Teuchos::NO_TRANS, -1, 1);
    report.error_estimate = residual.norm2() / b_norm;
    if (report.error_estimate <= options.tolerance) break;
    if (report.error_estimate > worthwhile_gain * before) report.stop = Stop::precision_limit;
    if (report.iterations >= options.max_iterations) report.stop = Stop::iteration_limit;
  }
  x.scale(largest);
  return report;
}

void check_preconditioner(const Operator& a, const Operator& preconditioner) {
  const auto map = a.getDomainMap();
  if (!map->isSameAs(*preconditioner.getDomainMap()) ||
      !map->isSameAs(*preconditioner.getRangeMap())) {
    throw InvalidArgument("the preconditioner's domain and range maps are not the operator's");
  }
}

}  // namespace

ResolventResult resolvent(const Operator& a, double alpha, const MultiVector& b,
                          const ResolventOptions& options) {
  const Region region("diaulos::resolvent");
  check_tolerance(options.tolerance);
  check_finite("alpha", alpha);
  check_at_least("max_iterations", options.max_iterations, 1);
  check_at_least("max_basis", options.max_basis, 1);
  const TpetraAdapter map(a);
  map.comm().agree(dense::reserve_blas_buffer);
  map.require_square("the resolvent");
  map.require_on(Side::right, b, "the right-hand side");
  if (options.transpose) map.require_transpose("the transposed resolvent");
  if (!options.preconditioner.is_null()) check_preconditioner(a, *options.preconditioner);

  ResolventResult result{map.make_vectors(Side::right, column_count(b)), {}};
  for (int j = 0; j < column_count(b); ++j) {
    result.report.absorb(
        solve_column(a, alpha, *b.getVector(j), *result.values->getVectorNonConst(j), options));
  }
  return result;
}

}  // namespace diaulos

#include "linear/belos.hpp"

#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Teuchos_oblackholestream.hpp>
#include <Tpetra_Vector.hpp>
#include <diaulos/core/error.hpp>

namespace diaulos {
namespace {

using Problem = Belos::LinearProblem<double, MultiVector, Operator>;
using Solver = Belos::SolverManager<double, MultiVector, Operator>;

Teuchos::RCP<Solver> make_solver(const Teuchos::RCP<Problem>& problem, double tolerance,
                                 const BelosOptions& options) {
  const auto list = Teuchos::parameterList();
  list->set("Convergence Tolerance", tolerance);
  list->set("Maximum Iterations", options.max_iterations);
  list->set("Output Stream", Teuchos::RCP<std::ostream>(new Teuchos::oblackholestream));
  if (options.positive_definite) {
    return Teuchos::rcp(
        new Belos::PseudoBlockCGSolMgr<double, MultiVector, Operator>(problem, list));
  }
  const auto order = problem->getRHS()->getGlobalLength();
  list->set("Num Blocks", static_cast<int>(std::min<decltype(+order)>(options.max_basis, order)));
  list->set("Maximum Restarts", options.max_iterations);
  list->set("Implicit Residual Scaling", "Norm of Initial Residual");
  return Teuchos::rcp(
      new Belos::PseudoBlockGmresSolMgr<double, MultiVector, Operator>(problem, list));
}

}  // namespace

int run_belos(const Operator& system, const Vector& b, Vector& x, double tolerance,
              const BelosOptions& options) {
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
  const auto solver = make_solver(problem, tolerance, options);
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

}  // namespace diaulos

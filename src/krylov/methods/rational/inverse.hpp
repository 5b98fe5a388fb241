#pragma once

#include "krylov/methods/method.hpp"

namespace diaulos {

/// (αM + βK)⁻¹ M, which is symmetric in the inner product of M if K is.
class ShiftedInverse : public Operator {
 public:
  ShiftedInverse(FunctionProblem& problem, std::shared_ptr<ShiftedSystem> system, double accuracy)
      : tolerance(accuracy), problem_(problem), system_(std::move(system)) {}

  Teuchos::RCP<const Map> getDomainMap() const override {
    return problem_.a().original().getDomainMap();
  }
  Teuchos::RCP<const Map> getRangeMap() const override { return getDomainMap(); }
  /// Takes only alpha = 1 and beta = 0.
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override;

  double tolerance;
  /// An error in a solve counts with this weight, and the solve may be that much rougher.
  double weight = 1;
  /// Is raised to the largest weighted error.
  double* error = nullptr;

 private:
  FunctionProblem& problem_;
  std::shared_ptr<ShiftedSystem> system_;
};

/// The solver of the task's pencil. Collective.
PencilSolver& solver_of(Task& task);

/// exp and φ by shift and invert, and powers and logarithms by partial fractions. They throw
/// NumericalError if the systems cannot be solved. Collective.
Solutions exponential_by_solves(Task& task, const FunctionRequest& request, const Goal& goal,
                                ProductBudget& steps);
Solutions power_by_solves(Task& task, const FunctionRequest& request, const Goal& goal,
                          ProductBudget& steps);

}  // namespace diaulos

/// @file
/// Matrix functions in the manner of Trilinos' own solvers: as an operator, with RCPs for
/// arguments, and with results in the caller's vectors. docs/finite-elements.md is the guide.
#pragma once

#include <Teuchos_ParameterListAcceptorDefaultBase.hpp>
#include <diaulos/krylov/matrix_function.hpp>

namespace diaulos {

/// The matrix that `kind` makes of f and A, for one t, as an operator for Belos, Anasazi or
/// Diaulos. It is linear to within the tolerance, so that should be below the outer solver's. It
/// keeps a FunctionSolver, and so its factorisations, and notices when A changes. Products are
/// collective.
class FunctionOperator : public Operator, public Teuchos::ParameterListAcceptorDefaultBase {
 public:
  /// Throws InvalidArgument unless there is one time, and `allow_scaling` is off.
  FunctionOperator(Teuchos::RCP<const Operator> a, ScalarFunction f, FunctionOptions options = {},
                   FunctionKind kind = FunctionKind::standard);
  /// From the parameters of valid_function_parameters().
  FunctionOperator(Teuchos::RCP<const Operator> a, const Teuchos::ParameterList& list);

  Teuchos::RCP<const Map> getDomainMap() const override;
  Teuchos::RCP<const Map> getRangeMap() const override;
  /// y ← αFx + βy. Missing the tolerance is no error, and shows in report().
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             double alpha = 1, double beta = 0) const override;
  /// False with a mass matrix, or if the transpose needs one that A lacks.
  bool hasTransposeApply() const override;

  /// A parameter that is absent keeps its present value.
  void setParameterList(const Teuchos::RCP<Teuchos::ParameterList>& list) override;
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override;

  std::string description() const override;
  /// The first rank prints the description, and above Teuchos::VERB_LOW the report too.
  void describe(Teuchos::FancyOStream& out,
                Teuchos::EVerbosityLevel level = verbLevel_default) const override;

  const FunctionOptions& options() const { return options_; }
  /// Of all products so far: the sums of their counts, and the worst outcome.
  const Report& report() const { return report_; }
  /// See FunctionSolver::operator_changed().
  void operator_changed();

 private:
  bool is_own_transpose() const;
  FunctionResult apply_transposed(const MultiVector& x) const;

  Teuchos::RCP<const Operator> a_;
  ScalarFunction f_;
  FunctionOptions options_;
  FunctionKind kind_;
  mutable std::optional<FunctionSolver> solver_;
  mutable std::optional<FunctionSolver> transposed_solver_;
  mutable Report report_;
};

}  // namespace diaulos

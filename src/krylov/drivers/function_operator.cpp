#include <fmt/format.h>

#include <Teuchos_ParameterList.hpp>
#include <Tpetra_MultiVector.hpp>
#include <diaulos/krylov/function_operator.hpp>
#include <diaulos/krylov/parameters.hpp>

namespace diaulos {
namespace {

class TransposeOf : public Operator {
 public:
  explicit TransposeOf(Teuchos::RCP<const Operator> a) : a_(std::move(a)) {
    if (a_.is_null() || !a_->hasTransposeApply())
      throw InvalidArgument("the transpose of f(A) needs those of A and of the caller's solvers");
  }
  Teuchos::RCP<const Map> getDomainMap() const override { return a_->getRangeMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return a_->getDomainMap(); }
  bool hasTransposeApply() const override { return true; }
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    a_->apply(x, y, mode == Teuchos::NO_TRANS ? Teuchos::TRANS : Teuchos::NO_TRANS, alpha, beta);
  }

 private:
  Teuchos::RCP<const Operator> a_;
};

FunctionOptions for_an_operator(FunctionOptions options) {
  if (options.times.size() != 1)
    throw InvalidArgument(
        fmt::format("a FunctionOperator takes one time, not {}", options.times.size()));
  if (options.allow_scaling)
    throw InvalidArgument("an operator's product has no scale; turn allow_scaling off");
  return options;
}

const char* argument_of(FunctionKind kind, bool has_mass) {
  switch (kind) {
    case FunctionKind::generalized:
      return "A, generalized";
    case FunctionKind::generalized_transpose:
      return "A^T, generalized";
    case FunctionKind::left_gram:
      return "A A^T";
    case FunctionKind::right_gram:
      return "A^T A";
    default:
      return has_mass ? "M^-1 A" : "A";
  }
}

}  // namespace

FunctionOperator::FunctionOperator(Teuchos::RCP<const Operator> a, ScalarFunction f,
                                   FunctionOptions options, FunctionKind kind)
    : a_(std::move(a)),
      f_(std::move(f)),
      options_(for_an_operator(std::move(options))),
      kind_(kind) {
  if (a_.is_null()) throw InvalidArgument("the operator is a null RCP");
}

FunctionOperator::FunctionOperator(Teuchos::RCP<const Operator> a,
                                   const Teuchos::ParameterList& list)
    : FunctionOperator(std::move(a), ScalarFunction::exp()) {
  FunctionOperator::setParameterList(Teuchos::parameterList(list));
}

Teuchos::RCP<const Map> FunctionOperator::getDomainMap() const {
  const bool is_left =
      kind_ == FunctionKind::left_gram || kind_ == FunctionKind::generalized_transpose;
  return is_left ? a_->getRangeMap() : a_->getDomainMap();
}

Teuchos::RCP<const Map> FunctionOperator::getRangeMap() const {
  const bool is_right =
      kind_ == FunctionKind::right_gram || kind_ == FunctionKind::generalized_transpose;
  return is_right ? a_->getDomainMap() : a_->getRangeMap();
}

bool FunctionOperator::is_own_transpose() const {
  return kind_ == FunctionKind::left_gram || kind_ == FunctionKind::right_gram ||
         (kind_ == FunctionKind::standard && options_.symmetry == Symmetry::symmetric);
}

bool FunctionOperator::hasTransposeApply() const {
  return options_.mass.is_null() && (is_own_transpose() || a_->hasTransposeApply());
}

FunctionResult FunctionOperator::apply_transposed(const MultiVector& x) const {
  if (!transposed_solver_) {
    if (kind_ == FunctionKind::standard) {
      transposed_solver_.emplace(Teuchos::rcp(new TransposeOf(a_)));
    } else {
      transposed_solver_.emplace(a_, kind_ == FunctionKind::generalized
                                         ? FunctionKind::generalized_transpose
                                         : FunctionKind::generalized);
    }
  }
  FunctionOptions options = options_;
  for (ShiftedSolves::Factory* factory :
       {&options.solver.inverse, &options.solver.preconditioner}) {
    if (!*factory) continue;
    *factory = [make = *factory](double of_mass, double of_matrix) {
      return Teuchos::rcp(new TransposeOf(make(of_mass, of_matrix)));
    };
  }
  return transposed_solver_->apply(f_, x, options);
}

void FunctionOperator::apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode,
                             double alpha, double beta) const {
  const bool transposes = mode != Teuchos::NO_TRANS;
  if (transposes && !hasTransposeApply())
    throw InvalidArgument("f(A) has a transpose only if A has one and there is no mass matrix");
  if (x.getNumVectors() != y.getNumVectors() ||
      !y.getMap()->isSameAs(*(transposes ? getDomainMap() : getRangeMap())))
    throw InvalidArgument("y needs as many columns as x, on the range map of the matrix function");
  if (!solver_) solver_.emplace(a_, kind_);
  const FunctionResult result =
      transposes && !is_own_transpose() ? apply_transposed(x) : solver_->apply(f_, x, options_);
  report_.absorb(result.report);
  y.update(alpha, *result.values[0], beta);
}

void FunctionOperator::setParameterList(const Teuchos::RCP<Teuchos::ParameterList>& list) {
  if (list.is_null()) throw InvalidArgument("the parameter list is a null RCP");
  options_ = for_an_operator(function_options(*list, options_));
  if (list->isParameter("Function")) f_ = scalar_function(*list);
  if (list->isParameter("Kind") && function_kind(*list) != kind_) {
    kind_ = function_kind(*list);
    operator_changed();
  }
  setMyParamList(list);
}

Teuchos::RCP<const Teuchos::ParameterList> FunctionOperator::getValidParameters() const {
  return valid_function_parameters();
}

void FunctionOperator::operator_changed() {
  solver_.reset();
  transposed_solver_.reset();
}

std::string FunctionOperator::description() const {
  return fmt::format("diaulos::FunctionOperator{{{}({} {}), {} x {}, tolerance {}, method {}}}",
                     f_.name(), options_.times[0], argument_of(kind_, !options_.mass.is_null()),
                     getRangeMap()->getGlobalNumElements(), getDomainMap()->getGlobalNumElements(),
                     options_.tolerance, options_.method);
}

void FunctionOperator::describe(Teuchos::FancyOStream& out, Teuchos::EVerbosityLevel level) const {
  if (level == Teuchos::VERB_NONE || getDomainMap()->getComm()->getRank() != 0) return;
  out << description() << '\n';
  if (level <= Teuchos::VERB_LOW) return;
  const Teuchos::OSTab indent(out);
  out << fmt::format(
      "methods run: {}\nproducts: {}\nshifted solves: {}\nlargest error: {:.2g}\nconverged: {}\n",
      report_.method, report_.products, report_.solves, report_.error_estimate,
      report_.converged());
  for (const std::string& warning : report_.warnings) out << "warning: " << warning << '\n';
}

}  // namespace diaulos

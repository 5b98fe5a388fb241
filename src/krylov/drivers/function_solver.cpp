#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>
#include <diaulos/krylov/matrix_function.hpp>

#include "krylov/checks.hpp"
#include "krylov/drivers/action.hpp"

namespace diaulos {

class FunctionSolver::State {
 public:
  State(const Operator& a, FunctionKind kind) : a_(a), kind_(kind), real_(std::in_place, a, kind) {}

  void forget() {
    real_.reset();
    complex_.reset();
  }

  /// Runs a solve, after forgetting all that was learnt if the operator has changed.
  template <class Solve>
  FunctionResult run(const Solve& solve) {
    const TpetraAdapter a(a_);
    const std::optional<std::uint64_t> hash = hash_of_entries(a);
    if (hash ? hash != hash_ : product_has_changed(a)) forget();
    hash_ = hash;
    FunctionResult result = solve();
    result.report.products += hash ? 0 : 1;
    return result;
  }

  FunctionProblem& real() { return real_ ? *real_ : real_.emplace(a_, kind_); }
  ComplexProblem& complex() {
    if (kind_ != FunctionKind::standard)
      throw InvalidArgument("phi_sum and imaginary_exp take only FunctionKind::standard");
    return complex_ ? *complex_ : complex_.emplace(ComplexOperator(a_));
  }

 private:
  /// Any difference counts, since a change may be tiny beside the operator's largest rows.
  bool product_has_changed(const TpetraAdapter& a) {
    const bool resized = a.comm().any(witness_.extent(0) != a.local_size(Side::right) ||
                                      image_.extent(0) != a.local_size(Side::left));
    if (resized) {
      witness_ = allocate_vector(a.local_size(Side::right));
      image_ = allocate_vector(a.local_size(Side::left));
      product_ = allocate_vector(a.local_size(Side::left));
      fill_random(a, Side::right, 0, witness_);
    }
    a.multiply(Side::left, witness_, product_);
    check_finite_product(a.comm(), norm(a.comm(), product_));
    const bool changed = resized || add_scaled_and_norm(a.comm(), image_, -1, product_) != 0;
    std::swap(image_, product_);
    return changed;
  }

  const Operator& a_;
  FunctionKind kind_;
  std::optional<FunctionProblem> real_;
  std::optional<ComplexProblem> complex_;
  std::optional<std::uint64_t> hash_;
  LocalVector witness_;
  LocalVector image_;
  LocalVector product_;
};

FunctionSolver::FunctionSolver(const Operator& a, FunctionKind kind)
    : state_(std::make_unique<State>(a, kind)) {}
FunctionSolver::FunctionSolver(FunctionSolver&& other) noexcept = default;
FunctionSolver& FunctionSolver::operator=(FunctionSolver&& other) noexcept = default;
FunctionSolver::~FunctionSolver() = default;

FunctionResult FunctionSolver::apply(const ScalarFunction& f, const MultiVector& b,
                                     const FunctionOptions& options) {
  return state_->run([&] { return solve_function(state_->real(), f, b, options); });
}

FunctionResult FunctionSolver::phi_sum(const MultiVector& b, const FunctionOptions& options) {
  return state_->run([&] { return solve_phi_sum(state_->real(), b, options); });
}

FunctionResult FunctionSolver::imaginary_exp(const MultiVector& b, const FunctionOptions& options) {
  return state_->run([&] { return solve_imaginary_exp(state_->complex(), b, options); });
}

void FunctionSolver::operator_changed() {
  state_->forget();
}

}  // namespace diaulos

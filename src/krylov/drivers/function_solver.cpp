#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>
#include <diaulos/krylov/matrix_function.hpp>

#include "krylov/checks.hpp"
#include "krylov/drivers/action.hpp"

namespace diaulos {

/// Notices a change in an operator: in its entries, or else in its product with a random vector.
/// Any difference counts, since a change may be tiny beside the operator's largest rows.
class ChangeDetector {
 public:
  bool has_changed(const Operator& original) {
    const TpetraAdapter a(original);
    const std::optional<std::uint64_t> old = std::exchange(hash_, hash_of_entries(a));
    if (hash_) return hash_ != old;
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
  int products() const { return hash_ ? 0 : 1; }

 private:
  std::optional<std::uint64_t> hash_;
  LocalVector witness_;
  LocalVector image_;
  LocalVector product_;
};

class FunctionSolver::State {
 public:
  State(const Operator& a, FunctionKind kind) : a_(a), kind_(kind), real_(std::in_place, a, kind) {}

  void forget() {
    real_.reset();
    complex_.reset();
  }

  /// Runs a solve, after forgetting all that was learnt if the operator or the mass has changed.
  template <class Solve>
  FunctionResult run(const FunctionOptions& options, const Solve& solve) {
    const bool has_new_mass = !options.mass.is_null() && of_mass_.has_changed(*options.mass);
    if (of_operator_.has_changed(a_) || has_new_mass || options.mass.get() != mass_.get()) forget();
    mass_ = options.mass;
    FunctionResult result = solve();
    result.report.products += of_operator_.products();
    return result;
  }

  FunctionProblem& real() { return real_ ? *real_ : real_.emplace(a_, kind_, mass_.get()); }
  ComplexProblem& complex() {
    if (kind_ != FunctionKind::standard)
      throw InvalidArgument("phi_sum and imaginary_exp take only FunctionKind::standard");
    return complex_ ? *complex_ : complex_.emplace(ComplexOperator(a_), mass_.get());
  }

 private:
  const Operator& a_;
  FunctionKind kind_;
  Teuchos::RCP<const Operator> mass_;
  std::optional<FunctionProblem> real_;
  std::optional<ComplexProblem> complex_;
  ChangeDetector of_operator_;
  ChangeDetector of_mass_;
};

FunctionSolver::FunctionSolver(const Operator& a, FunctionKind kind)
    : state_(std::make_unique<State>(a, kind)) {}
FunctionSolver::FunctionSolver(FunctionSolver&& other) noexcept = default;
FunctionSolver& FunctionSolver::operator=(FunctionSolver&& other) noexcept = default;
FunctionSolver::~FunctionSolver() = default;

FunctionResult FunctionSolver::apply(const ScalarFunction& f, const MultiVector& b,
                                     const FunctionOptions& options) {
  return state_->run(options, [&] { return solve_function(state_->real(), f, b, options); });
}

FunctionResult FunctionSolver::phi_sum(const MultiVector& b, const FunctionOptions& options) {
  return state_->run(options, [&] { return solve_phi_sum(state_->real(), b, options); });
}

FunctionResult FunctionSolver::imaginary_exp(const MultiVector& b, const FunctionOptions& options) {
  return state_->run(options, [&] { return solve_imaginary_exp(state_->complex(), b, options); });
}

void FunctionSolver::operator_changed() {
  state_->forget();
}

}  // namespace diaulos

#include "krylov/symmetric_space.hpp"

#include <algorithm>
#include <cmath>
#include <diaulos/krylov/golub_kahan.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "krylov/kernels.hpp"

namespace diaulos {

Side input_side(FunctionKind kind) {
  const bool left = kind == FunctionKind::generalized_transpose || kind == FunctionKind::left_gram;
  return left ? Side::left : Side::right;
}

Side output_side(FunctionKind kind) {
  return is_generalized(kind) ? opposite(input_side(kind)) : input_side(kind);
}

bool is_generalized(FunctionKind kind) {
  return kind == FunctionKind::generalized || kind == FunctionKind::generalized_transpose;
}

SymmetricSpace::SymmetricSpace(const LinearMap& a, FunctionKind kind,
                               const RecurrenceOptions& options)
    : kind_(kind),
      period_(kind == FunctionKind::standard ? 1 : 2),
      recurrence_(period_ == 1 ? std::make_unique<Recurrence>(Lanczos(a, options))
                               : std::make_unique<Recurrence>(GolubKahan(a, options))) {}

double SymmetricSpace::reset(const ConstLocalVector& b) {
  start_ = b;
  drifted_ = false;
  recurrence_->reset(input_side(kind_), b);
  const kernels::Support support = kernels::support(recurrence_->map().comm(), b);
  graded_ = support.has_gaps && !support.has_both_signs;
  return recurrence_->start_norm();
}

void SymmetricSpace::advance() {
  for (int i = 0; i < period_ && !exhausted(); ++i) multiply();
}

void SymmetricSpace::multiply() {
  recurrence_->advance();
  ++products_;
}

// For f◇ the chain ends on the side of b. Its singular values are then Ritz values from within the
// range of A, so that b's part in the null space cannot pose as a small one.
dense::Tridiagonal SymmetricSpace::projection() const {
  if (is_generalized(kind_)) return recurrence_->projection(recurrence_->size());
  std::vector<double> c = recurrence_->couplings();
  if (period_ == 1) return {recurrence_->projection(steps()).diagonal, {c.begin() + 1, c.end()}};

  c.push_back(0);
  dense::Tridiagonal gram;
  for (int j = 0; j < recurrence_->steps(); j += 2) {
    gram.diagonal.push_back(c[j] * c[j] + c[j + 1] * c[j + 1]);
    gram.off_diagonal.push_back(c[j + 1] * c[j + 2]);
    if (std::isinf(gram.diagonal.back()))
      throw NumericalError("the square of the operator overflows");
  }
  return gram;
}

std::vector<dense::Approximation> SymmetricSpace::approximate(
    const ScalarFunction& f, const std::vector<double>& times) const {
  const dense::Spectrum pairs = spectrum();
  std::vector<dense::Approximation> approximations;
  for (const double t : times) {
    approximations.push_back(dense::symmetric_column(pairs, f, t));
    if (!is_generalized(kind_)) continue;
    std::vector<double>& entries = approximations.back().coefficients.entries;
    for (std::size_t j = 1; j < entries.size(); j += 2) entries[j / 2] = entries[j];
    entries.resize(entries.size() / 2);
  }
  return approximations;
}

void SymmetricSpace::add_to(std::vector<PartialSum>& sums,
                            const std::vector<dense::Approximation>& approximations) {
  for (std::size_t i = 0; i < sums.size(); ++i)
    sums[i].scale = approximations[i].coefficients.scale;
  if (recurrence_->forgetful()) return second_pass(sums, approximations);
  for (std::size_t i = 0; i < sums.size(); ++i) {
    recurrence_->basis(output_side(kind_))
        .combine(approximations[i].coefficients.entries, sums[i].entries);
  }
}

void SymmetricSpace::second_pass(std::vector<PartialSum>& sums,
                                 const std::vector<dense::Approximation>& approximations) {
  const std::vector<double> first_couplings = recurrence_->couplings();
  for (PartialSum& sum : sums) Kokkos::deep_copy(sum.entries, 0.0);
  reset(start_);
  const auto advance_to = [&](int steps) {
    while (recurrence_->steps() < steps && !exhausted()) multiply();
  };
  const int columns = static_cast<int>(approximations.front().coefficients.entries.size());
  for (int column = 0; column < columns; ++column) {
    const int j = column * period_ + (is_generalized(kind_) ? 1 : 0);
    advance_to(j);
    if (exhausted()) throw UnrepeatableProducts();
    for (std::size_t i = 0; i < sums.size(); ++i) {
      add_scaled(sums[i].entries, approximations[i].coefficients.entries[column],
                 recurrence_->vector(j));
    }
  }
  const std::vector<double>& couplings = recurrence_->couplings();
  drifted_ = !std::equal(couplings.begin(), couplings.end(), first_couplings.begin());
  if (drifted_) advance_to(static_cast<int>(first_couplings.size()) - 1);
}

}  // namespace diaulos

#pragma once

#include <diaulos/krylov/recurrence.hpp>

#include "krylov/krylov_space.hpp"

namespace diaulos {

/// The side of the vectors that a kind of matrix function takes, and of those that it gives.
Side input_side(FunctionKind kind);
Side output_side(FunctionKind kind);
bool is_generalized(FunctionKind kind);

/// A Krylov space with a symmetric tridiagonal projection: by Lanczos for the standard kind, else
/// by Golub–Kahan. For the generalized kinds it projects [0 A; Aᵀ 0], so f must be made odd.
/// If the basis outgrows `max_vectors`, add_to() makes the vectors again.
class SymmetricSpace : public KrylovSpace {
 public:
  SymmetricSpace(const LinearMap& a, FunctionKind kind, const RecurrenceOptions& options);

  double reset(const ConstLocalVector& b) override;
  void advance() override;
  int steps() const override { return (recurrence_->steps() + period_ - 1) / period_; }
  bool exhausted() const override { return recurrence_->exhausted(); }
  std::int64_t products() const override { return products_; }

  std::vector<dense::Approximation> approximate(const ScalarFunction& f,
                                                const std::vector<double>& times) const override;
  dense::RitzPolynomial polynomial() const override { return dense::ritz_polynomial(projection()); }
  void add_to(std::vector<PartialSum>& sums,
              const std::vector<dense::Approximation>& approximations) override;
  bool drifted() const override { return drifted_; }

  /// But for the generalized kinds, its off-diagonal ends with the coupling to the next vector.
  dense::Tridiagonal projection() const;
  /// Whether b is local and of one sign, so that a tiny share of an eigenvector comes from distance
  /// and not from cancellation.
  bool graded() const { return graded_; }
  dense::Spectrum spectrum() const { return dense::spectrum(projection(), graded_); }

 private:
  void multiply();
  void second_pass(std::vector<PartialSum>& sums,
                   const std::vector<dense::Approximation>& approximations);

  FunctionKind kind_;
  int period_;
  std::unique_ptr<Recurrence> recurrence_;
  ConstLocalVector start_;
  bool graded_ = false;
  bool drifted_ = false;
  std::int64_t products_ = 0;
};

}  // namespace diaulos

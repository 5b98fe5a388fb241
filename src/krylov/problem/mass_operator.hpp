/// @file
/// M⁻¹K for a symmetric positive definite M. If K is symmetric, so is this in the inner product of
/// M.
///
/// A mass matrix is well-conditioned once it is scaled by its diagonal D, however graded the mesh
/// (Wathen, 1987). A probe of D⁻¹M proves it definite, and gives the interval for a Chebyshev
/// polynomial that inverts it. Any other M is factorised.
#pragma once

#include "krylov/problem/problem.hpp"

namespace diaulos {

/// All calls are collective.
class MassOperator : public Operator {
 public:
  /// Throws InvalidArgument if M is not what it should be. Both must outlive this.
  MassOperator(const Operator& k, const Operator& m);

  Teuchos::RCP<const Map> getDomainMap() const override { return k_.a().original().getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return getDomainMap(); }
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override;

  FunctionProblem& stiffness() const { return k_; }
  FunctionProblem& mass() const { return m_; }
  Metric metric() const { return {&m_.a(), weights_}; }
  /// The field has no height if K is symmetric.
  const KnownLimits& limits() const { return limits_; }
  /// The entries that a product passes over, unless they are hidden.
  std::optional<double> entry_count() const;

 private:
  void read_diagonal();
  void probe_mass();
  void find_limits();
  void solve_in_place(const LocalVector& r) const;

  mutable FunctionProblem k_;
  mutable FunctionProblem m_;
  LocalVector weights_;     ///< D^−½
  dense::Interval scaled_;  ///< Holds the eigenvalues of D⁻¹M.
  int degree_ = 0;          ///< Of the polynomial, or 0 if M is factorised.
  std::shared_ptr<ShiftedSystem> factors_;
  KnownLimits limits_;
};

}  // namespace diaulos

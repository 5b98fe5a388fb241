/// @file
/// For any orthonormal Q and P = I − QQᵀ, tr F = Σ q_jᵀ F q_j + tr PFP. The variance of a probe of
/// PFP is at most 2 ‖P(F − μI)P‖_F² for its mean eigenvalue μ, so Q takes the directions in which F
/// stands out from μ. They need not be accurate: a poor one only leaves more to be sampled.
#pragma once

#include <diaulos/krylov/basis.hpp>

#include "krylov/drivers/trace/square_function.hpp"
#include "krylov/methods/quadrature.hpp"

namespace diaulos {

/// A sum of forms.
struct FormSum {
  Scaled value;
  Scaled error;
  Scaled terms;
  bool hit_iteration_limit = false;

  void add(const FormEstimate& part) {
    value = value + part.form.value;
    error = error + part.error;
    terms = terms + part.terms;
    hit_iteration_limit = hit_iteration_limit || part.form.report.stop == Stop::iteration_limit;
  }
};

/// All calls that make products are collective.
class Deflation {
 public:
  Deflation(SquareFunction& f, std::uint64_t seed);

  int size() const { return basis_.size(); }
  /// Σ q_jᵀ F q_j
  const FormSum& sum() const { return sum_; }
  /// An estimate of μ that depends on no probe.
  const Scaled& mean_eigenvalue() const { return mean_eigenvalue_; }
  /// Whether PFP was seen to have no dominant direction, so that its samples are nearly normal.
  bool rest_is_spread() const { return rest_is_spread_; }
  bool can_grow() const { return !rest_is_spread_ && size() < capacity_; }

  /// x ← P x, and then ‖x‖.
  double project(const LocalVector& x) const;

  /// Adds directions for as long as they save more products than they cost, given the goal of the
  /// trace. Their forms get the tolerance `accuracy`. Returns whether it added any.
  bool grow(const Goal& goal, double accuracy, std::int64_t max_products);
  /// Computes the forms again, to another tolerance.
  void refine(double accuracy);

 private:
  /// x ← P(F − μI)x at unit length, for a unit x in the range of P. Returns the former length.
  Scaled power_step(const LocalVector& x, bool estimates_mean);

  SquareFunction& f_;
  std::uint64_t seed_;
  Basis basis_;
  int capacity_;
  FormSum sum_;
  Scaled mean_eigenvalue_;
  bool rest_is_spread_ = false;
};

}  // namespace diaulos

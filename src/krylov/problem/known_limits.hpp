#pragma once

#include "dense/hessenberg/field_of_values.hpp"
#include "dense/tridiagonal/real_function.hpp"
#include "krylov/operators/entry_summary.hpp"
#include "krylov/operators/working_operator.hpp"

namespace diaulos {

/// ‖exp(sM)‖₂ ≤ factor · exp(s · rate) for all s ≥ 0.
struct GrowthBound {
  double rate = HUGE_VAL;
  double factor = 1;
};

/// What is proven of a square operator's spectrum. Whatever is not known is infinite.
struct KnownLimits {
  /// Holds the field of values.
  dense::Box field;
  /// Holds the real parts of the eigenvalues, and bounds the growth of exp(±sA) in the 1- or
  /// ∞-norm.
  dense::Interval discs;
  /// 1ᵀA1 / n, which lies in the field of values. NaN if it is not known.
  double mean = std::numeric_limits<double>::quiet_NaN();
  /// The mean of |λ − the mean eigenvalue|², or more. NaN if it is not known.
  double variance = std::numeric_limits<double>::quiet_NaN();
  /// No eigenvalue is larger in magnitude.
  double radius = HUGE_VAL;

  /// For M = direction · A, the bound that is least at this time. `order` is that of A.
  GrowthBound growth(double direction, double time, std::int64_t order) const;
};

/// An interval for any Hermitian matrix with this diagonal and entries of these sizes. Collective.
dense::Box symmetric_limits(const Communicator& comm, const MatrixRows& rows);

/// From the rows if there are any, and else with two products at most. Collective.
KnownLimits limits_from_entries(WorkingOperator& a, const EntrySummary& entries,
                                const std::optional<MatrixRows>& rows);

}  // namespace diaulos

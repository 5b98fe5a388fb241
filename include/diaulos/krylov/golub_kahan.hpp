/// @file
/// Golub–Kahan bidiagonalisation in half steps of one product each:
///
///     (A or Aᵀ) q_j = c_j q_{j−1} + c_{j+1} q_{j+1}.
///
/// q₀, q₂, … lie on the side of the start and q₁, q₃, … on the other, so q_j is column j / 2 of its
/// side's basis. The eigenvalues of projection() are plus and minus the Ritz singular values.
#pragma once

#include <diaulos/krylov/recurrence.hpp>

namespace diaulos {

/// Without reorthogonalisation a half step costs one product, two passes over the new vector and
/// one reduction.
class GolubKahan : public Recurrence {
 public:
  /// An empty factorisation, to be started by reset().
  explicit GolubKahan(const LinearMap& a, const RecurrenceOptions& options = {})
      : Recurrence(a, 2, options) {}
  /// Collective.
  GolubKahan(const LinearMap& a, Side side, const ConstLocalVector& start,
             const RecurrenceOptions& options = {})
      : GolubKahan(a, options) {
    reset(side, start);
  }

  /// Thick restart: shrinks to 2 · `triplets` steps that span the leading Ritz triplets. The result
  /// is again a Golub–Kahan factorisation, of another start vector. It needs an even number of
  /// steps, more than will be kept, and all their vectors. Collective.
  void restart(int triplets);
};

}  // namespace diaulos

/// @file
/// One Golub–Kahan run for the leading triplets, and the search for what such a run cannot see.
#pragma once

#include <diaulos/krylov/basis.hpp>
#include <diaulos/krylov/recurrence.hpp>
#include <diaulos/krylov/svd.hpp>
#include <vector>

namespace diaulos::svd {

struct Triplet {
  double value = 0;
  double residual = 0;  ///< Absolute.
  PerSide<LocalVector> vectors;
};

/// What the stages of a solve share.
struct Task {
  const LinearMap& a;
  int count;
  const SvdOptions& options;
  Report& report;
  /// Orthogonalises fully: the remedy when the true residuals are worse than the estimates.
  bool careful = false;

  bool out_of_products() const { return report.products >= options.max_products; }
  /// Values closer than this to `value` cannot be told from it, given the largest one.
  double resolution(double value, double largest) const;
};

struct Round {
  /// The new triplets that belong among the leading ones, descending; and the largest new one
  /// even if it does not, unless it is zero.
  std::vector<Triplet> triplets;
  /// If a missed value could matter, it exceeds this; otherwise this is zero.
  double missed_above = 0;
  /// Further right Ritz vectors that are nearly orthogonal to anything missed.
  std::vector<LocalVector> spare;
};

/// The vectors of `triplets` on one side, not copied.
Basis basis_of(const LinearMap& a, const std::vector<Triplet>& triplets, Side side);

/// Iterates from `start`, on the right and orthogonally to the triplets `found`, until the leading
/// triplets of the two sets together have converged. A random start reaches every distinct value.
Round run_round(const Task& task, const std::vector<Triplet>& found, const ConstLocalVector& start,
                bool random_start);

/// Whether A has a singular value above `threshold` with a right vector orthogonal to `deflated`.
/// `start` must be random.
bool has_value_above(const Task& task, double threshold, const Basis& deflated,
                     const ConstLocalVector& start, double known_norm);

}  // namespace diaulos::svd

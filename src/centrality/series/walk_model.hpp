/// @file
/// The totals of a small graph that one rank holds whole, and the effect of changing any entry,
/// from the terms t_k = B^k b / k! of the series. To second order, adding w to A(i, j) adds
///
///     w G(i, j) + w² (P(i) + P(j)),   G(i, j) = 2 Σ t_k(i) t_l(j) k! l! / (k + l + 1)!,
///                                     P(i)    =   Σ t_k(i) t_l(i) k! l! / (k + l + 2)!
///
/// to bᵀ exp(B) b. G counts the walks that cross the edge, and P those that turn straight back
/// along it. For an edge of a star the two terms are about as large.
#pragma once

#include <diaulos/dense/matrix.hpp>
#include <vector>

#include "centrality/series/local_walks.hpp"

namespace diaulos {

class WalkModel {
 public:
  explicit WalkModel(int nodes);

  /// Sums the series for these entries. Returns false if that takes too many terms.
  bool expand(const std::vector<WeightedEdge>& entries);
  /// T_hC (left) and T_aC (right).
  const PerSide<double>& totals() const { return totals_; }

  /// Prepares effect() for slopes.left · T_hC + slopes.right · T_aC.
  void differentiate(const PerSide<double>& slopes);
  /// The change from adding `amount`, of either sign, to an entry.
  double effect(const Edge& edge, double amount) const {
    const auto i = static_cast<int>(edge.source);
    const auto j = static_cast<int>(edge.target);
    return amount * (gradient_(j, i) + amount * (returns_.left[i] + returns_.right[j]));
  }

  /// The operations in the last expand() and in differentiate(), where one is an indirect
  /// multiply-add.
  double expansion_work() const;
  double differentiation_work() const;

 private:
  int nodes_;
  std::size_t entries_ = 0;
  int length_ = 0;  ///< The number of terms.
  /// t_k(i) is at i + k · nodes. A side has its own series' even terms and the other's odd terms.
  PerSide<std::vector<double>> terms_;
  PerSide<double> totals_;
  dense::Matrix beta_function_;  ///< k! l! / (k + l + 1)!
  dense::Matrix gradient_;       ///< Transposed, so that the edges of one source lie together.
  PerSide<std::vector<double>> returns_;
};

}  // namespace diaulos

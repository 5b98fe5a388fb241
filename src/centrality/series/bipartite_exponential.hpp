/// @file
/// exp(βB) b for B = [0 A; Aᵀ 0], where b is ones on one side and zero on the other. The results
/// are accurate in norm, which is enough for the totals and for the largest scores.
#pragma once

#include <diaulos/centrality/totals.hpp>
#include <diaulos/dense/scalar_function.hpp>
#include <diaulos/graph/graph.hpp>

#include "centrality/series/low_rank.hpp"
#include "krylov/bipartite/paired_golub_kahan.hpp"

namespace diaulos {

class BipartiteExponential {
 public:
  /// Below this, rounding decides the error.
  static constexpr double finest_error = 1e-13;

  /// An edit of the graph invalidates the expansion. With KeptVectors::last it gives only the
  /// totals. Collective.
  BipartiteExponential(const Graph& graph, double beta, KeptVectors kept = KeptVectors::all);

  /// Takes steps until the relative error in norm is at most `error`, or the budget is spent.
  /// Collective.
  void refine(double error, ProductBudget& budget);
  /// The same for the error of the totals, which is about the square of the error in norm.
  void refine_totals(double error, ProductBudget& budget);
  /// The same two with a cap on products(). They return how many products they made.
  std::int64_t refine(double error, std::int64_t max_products);
  std::int64_t refine_totals(double error, std::int64_t max_products);

  double error() const;
  double totals_error() const;
  std::int64_t products() const { return pair_.products(); }
  /// βσ₁, estimated from below.
  double growth() const;

  Totals totals() const;

  /// One side of the result from `start`, in the order of the local nodes, with entries of at
  /// most 1.
  dense::ScaledVector vector(Side start, Side side) const;

  /// The derivative of weights.left · T_hC + weights.right · T_aC by every entry of A:
  ///
  ///     d(bᵀ exp(βB) b) / dA = 2β ∫₀¹ x(s) y(1 − s)ᵀ ds,   where (x, y)(s) = exp(sβB) b.
  ///
  /// Each term takes two vectors, so those that the `accuracy` does not need are left out.
  LowRank gradient(const PerSide<Scaled>& weights, double accuracy = 0) const;

  /// The factorisation from ones on the side `start`.
  const GolubKahan& factorisation(Side start) const { return pair_.factorisation(start); }

 private:
  /// How many nodes the packed vectors of a side leave out. Their entries of b stay 1.
  double left_out(Side side) const;
  void add_gradient(Side start, const Scaled& weight, double negligible, LowRank& gradient) const;

  const Graph& graph_;
  double beta_;
  PairedGolubKahan pair_;
};

}  // namespace diaulos

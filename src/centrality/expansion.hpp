/// @file
/// exp(βB) b for B = [0 A; Aᵀ 0], where b is ones on one side and zero on the other, from two
/// Golub–Kahan factorisations that share their passes over A. The results are accurate in norm,
/// which is enough for the totals and for the largest scores.
#pragma once

#include <diaulos/centrality/totals.hpp>
#include <diaulos/dense/scalar_function.hpp>
#include <diaulos/graph/graph.hpp>
#include <diaulos/krylov/golub_kahan.hpp>

#include "centrality/chain_series.hpp"
#include "centrality/low_rank.hpp"

namespace diaulos {

class Expansion {
 public:
  /// Below this, rounding decides the error.
  static constexpr double finest_error = 1e-13;

  /// An edit of the graph invalidates the expansion.
  Expansion(const Graph& graph, double beta);

  /// Takes steps until the relative error in norm is at most `error`, or the products are spent.
  /// Returns how many it made. Collective.
  std::int64_t refine(double error, std::int64_t max_products);
  /// The same for the totals, whose error is about the square of that.
  std::int64_t refine_totals(double error, std::int64_t max_products);

  double error() const;
  double totals_error() const;
  std::int64_t products() const { return chain(Side::left).steps() + chain(Side::right).steps(); }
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
  /// In the bases the integral is a small matrix of divided differences, of low numerical rank.
  LowRank gradient(const PerSide<Scaled>& weights) const;

 private:
  const GolubKahan& chain(Side start) const { return start == Side::left ? left_ : right_; }
  /// How many nodes the packed vectors of a side leave out. Their entries of b stay 1.
  double left_out(Side side) const;
  void add_gradient(Side start, const Scaled& weight, LowRank& gradient) const;

  const Graph& graph_;
  double beta_;
  GolubKahan left_;
  GolubKahan right_;
  PerSide<ChainVector> results_;
};

}  // namespace diaulos

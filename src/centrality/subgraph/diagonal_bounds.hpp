/// @file
/// Bounds at every node on the diagonal of F = cosh(β√(AAᵀ)) or cosh(β√(AᵀA)).
#pragma once

#include <diaulos/graph/graph.hpp>
#include <diaulos/krylov/svd.hpp>
#include <vector>

#include "krylov/drivers/trace/square_function.hpp"

namespace diaulos {

/// Natural logarithms, in the order of the local nodes. Each call can only narrow them.
struct DiagonalBounds {
  /// 1 ≤ F_ii < ∞
  explicit DiagonalBounds(std::size_t nodes) : lower(nodes, 0), upper(nodes, HUGE_VAL) {}

  /// F has no negative entry, so F_ii ≤ (F 1)_i. That holds the weakest nodes down, however far
  /// they lie below the strongest. `error` is relative. Local.
  void use_row_sums(const std::vector<double>& log_sums, double error);

  /// With r = 1 − Σ u_l(i)² over the k leading triplets of A,
  ///
  ///     Σ cosh(βσ_l) u_l(i)² + r  ≤  F_ii  ≤  Σ cosh(βσ_l) u_l(i)² + r cosh(βσ_k).
  ///
  /// These meet where a few singular values dominate. Local.
  void use_triplets(const LocalTriplets& triplets, Side side, double beta);

  /// F_ii ≤ (F x)_i, where x is 1 on the nodes of i's colour. That is tight where F's entries decay
  /// with distance, as on a mesh or a road map. Collective, with one action for each colour.
  void use_colour(SquareFunction& f, std::int64_t colour, std::int64_t colours, double tolerance);

  std::vector<double> lower;
  std::vector<double> upper;
};

}  // namespace diaulos

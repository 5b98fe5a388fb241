/// @file
/// The rest of a walk series, from its latest term, by Golub–Kahan.
///
/// From ones, a Krylov method leaves an error in proportion to the largest scores at every node.
/// From a late term, which is already small where the scores are, the error is local, and the last
/// basis vector shows node by node how large it is.
#pragma once

#include <cstdint>
#include <diaulos/core/linear_map.hpp>

#include "core/views.hpp"
#include "krylov/methods/positive_series/taylor_series.hpp"
#include "krylov/product_budget.hpp"

namespace diaulos {

/// The share of the tolerance for the tail's error. The rest is for the series' dropped entries.
inline constexpr double tail_share = 0.5;

struct TailResult {
  /// By the side that the series started on, then by the side of the nodes: packed logarithms.
  PerSide<PerSide<LocalVector>> logs;
  /// By the side of the nodes, packed: each node's relative error, estimated.
  PerSide<Array<float>> errors;
  double worst_error = 0;
  int steps = 0;
  /// The steps ran out before the tail was right in norm, so that `errors` may overlook nodes.
  bool cut_short = false;

  bool meets(double tolerance) const { return worst_error <= tail_share * tolerance; }
};

/// Completes both series, or gives up as soon as the tolerance looks out of reach within
/// `max_steps` and the budget. Only then can the series go on. Collective.
TailResult complete_by_krylov(const LinearMap& a, const PerSide<TaylorSeries*>& series,
                              const SeriesOptions& options, int max_steps, ProductBudget& budget);

}  // namespace diaulos

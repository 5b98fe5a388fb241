/// @file
/// The rest of a walk series, from its latest term, by Golub–Kahan.
///
/// From ones, a Krylov method leaves an error in proportion to the largest scores at every node.
/// From a late term, which is already small where the scores are, the error is local, and the last
/// basis vector shows node by node how large it is.
#pragma once

#include <cstdint>
#include <diaulos/core/linear_map.hpp>

#include "centrality/walk_series.hpp"

namespace diaulos {

struct TailResult {
  /// By the side that the series started on, then by the side of the nodes: packed logarithms.
  PerSide<PerSide<LocalVector>> logs;
  /// By the side of the nodes, packed: each node's relative error, estimated.
  PerSide<LocalVector> errors;
  double worst_error = 0;
  int steps = 0;
  std::int64_t products = 0;
};

/// Completes both series, or gives up as soon as the tolerance looks out of reach within
/// `max_steps`. Collective.
TailResult complete_by_krylov(const LinearMap& a, const PerSide<const WalkSeries*>& series,
                              const SeriesOptions& options, int max_steps);

}  // namespace diaulos

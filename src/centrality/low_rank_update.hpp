/// @file
/// The effect of one entry on the totals, by a low-rank Krylov update (Beckermann, Kressner and
/// Schweitzer, 2018).
///
/// Changing A(i, j) changes exp(βB) only within the Krylov space of e_i on the left and e_j on the
/// right. With bases U and V of that space and H = UᵀAV, the change is that of exp(β[0 H; Hᵀ 0])
/// when H(1, 1) changes.
#pragma once

#include <optional>

#include "centrality/walk_sums.hpp"

namespace diaulos {

/// What adding `amount` to an entry does to the totals; or nothing if the change is too small
/// beside them for this method to give it to the tolerance. `sums` are the graph's own. Collective.
std::optional<Totals> low_rank_update(const Graph& graph, const WalkSums& sums, const Edge& edge,
                                      double amount, const ScoreOptions& options, Report& report);

}  // namespace diaulos

/// @file
/// plan_edits() and rank_edges() for edges or for nodes. Both are collective.
#pragma once

#include "edit/workspace.hpp"

namespace diaulos {

EditPlan plan_moves(const Graph& graph, Action action, std::int64_t steps,
                    const EditOptions& options, Subject subject);
EdgeRanking rank_moves(const Graph& graph, Action action, Order order, std::int64_t count,
                       const EditOptions& options, Subject subject);

}  // namespace diaulos

/// @file
/// The removal of a node, as a move on its loop. All calls are collective.
#pragma once

#include "edit/criteria/edge_form.hpp"

namespace diaulos {

/// The removals of the nodes' edges, each with the step and the score of its first node.
std::vector<Edit> edges_at_nodes(const Graph& graph, const std::vector<Edit>& loops);

/// Scores each loop as the sum over its node's edges of their weights times their scores.
EdgeForm summed_at_nodes(const Graph& graph, const EdgeForm& form);

}  // namespace diaulos

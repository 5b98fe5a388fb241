/// @file
/// Choosing nodes to remove. A removed node loses all its edges, and stays in the graph without
/// any. All calls are collective, with the same lists on every rank.
#pragma once

#include <diaulos/edit/modify.hpp>

namespace diaulos {

struct NodeLimits {
  /// If set, only these nodes may be removed.
  std::optional<std::vector<NodeId>> candidates;
  std::vector<NodeId> protect;
  /// The costs of nodes, which are then the candidates, for EditOptions::budget.
  std::optional<std::vector<NodeValue>> costs;
  std::function<double(NodeId)> cost_function;
};

/// Chooses the `count` nodes whose loss lowers the objective most, as EditPlan::nodes. `count` may
/// be `within_budget`. A method scores a node as the sum of its edges' weights times their scores.
/// The ends of EditOptions::protect stay, and the other limits on edges are refused.
EditPlan remove_nodes(const Graph& graph, std::int64_t count, const EditOptions& options = {},
                      const NodeLimits& limits = {});

struct ScoredNode {
  NodeId node = 0;
  Scaled score;
};

struct NodeRanking {
  std::vector<ScoredNode> nodes;
  Report report;
};

/// The `count` nodes that the method scores highest. "best" ranks by the gradient.
NodeRanking rank_nodes(const Graph& graph, std::int64_t count, const EditOptions& options = {},
                       const NodeLimits& limits = {});

}  // namespace diaulos

/// @file
/// Degrees and components. All calls are collective, and results for nodes are in the order of
/// Graph::local_nodes().
#pragma once

#include <diaulos/graph/graph.hpp>
#include <vector>

namespace diaulos {

/// The number of edges that leave (left) and enter (right) each node, whatever their weights.
PerSide<std::vector<std::int64_t>> degrees(const Graph& graph);

/// For each node, the first node of its weak component.
std::vector<NodeId> weak_components(const Graph& graph);

/// The weak component with the most nodes (the first of equals), with its labels.
Graph largest_component(const Graph& graph);

/// Whether the graph has no cycle. A loop is a cycle.
bool is_acyclic(const Graph& graph);

struct GraphSummary {
  std::int64_t loops = 0;
  std::int64_t isolated_nodes = 0;
  std::int64_t max_out_degree = 0;
  std::int64_t max_in_degree = 0;
  std::int64_t weak_components = 0;
  std::int64_t largest_component_nodes = 0;
};

GraphSummary summarize(const Graph& graph);

}  // namespace diaulos

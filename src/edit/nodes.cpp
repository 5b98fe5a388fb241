#include <fmt/format.h>

#include <diaulos/core/error.hpp>
#include <diaulos/edit/nodes.hpp>

#include "edit/planning.hpp"

namespace diaulos {
namespace {

/// The options for the loops that stand for the nodes.
EditOptions on_loops(const Graph& graph, EditOptions options, const NodeLimits& limits) {
  const auto refuse_if = [](bool given, std::string_view what) {
    if (given)
      throw InvalidArgument(fmt::format("{} is for edges, and not for removing nodes", what));
  };
  refuse_if(options.keep_connected, "--keep-connected");
  refuse_if(options.max_per_node != 0, "--max-per-node");
  refuse_if(options.candidates.has_value(), "a list of candidate edges");
  refuse_if(options.costs || options.cost_function, "a cost with two ends");
  const auto loop = [&](NodeId node) -> Edge {
    if (node >= 0 && node < graph.nodes()) return {node, node};
    throw InvalidArgument(
        fmt::format("there is no node {} among the graph's {}", node, graph.nodes()));
  };

  options.minimize = true;
  options.symmetric = false;
  for (const Edge& edge : std::exchange(options.protect, {}))
    options.protect.insert(options.protect.end(), {loop(edge.source), loop(edge.target)});
  for (const NodeId node : limits.protect) options.protect.push_back(loop(node));
  if (limits.candidates) {
    options.candidates.emplace();
    for (const NodeId node : *limits.candidates) options.candidates->push_back(loop(node));
  }
  if (limits.costs) {
    options.costs.emplace();
    for (const auto& [node, cost] : *limits.costs) options.costs->push_back({loop(node), cost});
  }
  if (limits.cost_function)
    options.cost_function = [&limits](const Edge& edge) {
      return limits.cost_function(edge.source);
    };
  return options;
}

}  // namespace

EditPlan remove_nodes(const Graph& graph, std::int64_t count, const EditOptions& options,
                      const NodeLimits& limits) {
  return plan_moves(graph, Action::remove, count, on_loops(graph, options, limits), Subject::nodes);
}

NodeRanking rank_nodes(const Graph& graph, std::int64_t count, const EditOptions& options,
                       const NodeLimits& limits) {
  const auto loops = rank_moves(graph, Action::remove, Order::highest, count,
                                on_loops(graph, options, limits), Subject::nodes);
  NodeRanking ranking{{}, loops.report};
  for (const auto& [edge, score] : loops.edges) ranking.nodes.push_back({edge.source, score});
  return ranking;
}

}  // namespace diaulos

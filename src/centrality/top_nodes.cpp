#include <fmt/format.h>

#include <diaulos/centrality/scores.hpp>
#include <diaulos/core/error.hpp>

#include "centrality/ranking.hpp"

namespace diaulos {

std::vector<RankedNode> top_nodes(const Graph& graph, const std::vector<double>& log_scores,
                                  std::int64_t count, double tolerance) {
  const auto nodes = graph.local_nodes();
  graph.comm().agree([&] {
    if (count < 0) throw InvalidArgument(fmt::format("cannot list {} nodes", count));
    if (log_scores.size() != nodes.size()) {
      throw InvalidArgument(
          fmt::format("{} scores were given for {} local nodes", log_scores.size(), nodes.size()));
    }
  });
  Leaders<NodeId> leaders(std::min(count, graph.nodes()), {tolerance});
  for (std::size_t k = 0; k < nodes.size(); ++k) leaders.offer({log_scores[k], nodes[k]});
  std::vector<RankedNode> top;
  for (const auto& [key, node] : leaders.gather(graph.comm())) top.push_back({node, key});
  return top;
}

}  // namespace diaulos

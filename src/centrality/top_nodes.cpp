#include <fmt/format.h>

#include <diaulos/centrality/scores.hpp>
#include <diaulos/core/error.hpp>

#include "centrality/ranking.hpp"

namespace diaulos {

std::vector<RankedNode> top_nodes(const Graph& graph, const std::vector<double>& log_scores,
                                  std::int64_t count, double tolerance) {
  const Layout layout = graph.layout();
  const int rank = graph.comm().rank();
  const auto size = layout.local_count(rank, graph.nodes());
  graph.comm().agree([&] {
    if (count < 0) throw InvalidArgument(fmt::format("cannot list {} nodes", count));
    if (static_cast<std::int64_t>(log_scores.size()) != size) {
      throw InvalidArgument(
          fmt::format("{} scores were given for {} local nodes", log_scores.size(), size));
    }
  });
  Leaders<NodeId> leaders(std::min(count, graph.nodes()), {tolerance});
  for (std::int64_t k = 0; k < size; ++k) {
    if (leaders.may_admit(log_scores[k])) leaders.offer({log_scores[k], layout.node(rank, k)});
  }
  std::vector<RankedNode> top;
  for (const auto& [key, node] : leaders.gather(graph.comm())) top.push_back({node, key});
  return top;
}

}  // namespace diaulos

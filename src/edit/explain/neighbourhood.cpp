#include "edit/explain/neighbourhood.hpp"

#include <diaulos/core/hash.hpp>
#include <map>
#include <set>

#include "centrality/measures/ranking.hpp"
#include "graph/matrix/edge_table.hpp"

namespace diaulos {
namespace {

/// More than these would not be seen, in a drawing or in the size of its page.
constexpr std::size_t most_drawn_steps = 100;
constexpr std::size_t most_drawn_edits = 400;
constexpr std::size_t most_edits_of_a_step = 8;
constexpr std::size_t most_neighbours = 250;
constexpr std::size_t most_drawn_edges = 1200;

/// Picks edges at random, and the same on any number of ranks.
Keyed<Edge> at_random(const Edge& edge) {
  return {unit_interval(mix(mix(edge.source), edge.target)), edge};
}

/// Of the steps that matter most, each with an equal number of its edits.
std::vector<Edit> leading_edits(const EditPlan& plan, const std::vector<double>& shares,
                                std::set<NodeId>& nodes) {
  Leaders<std::int64_t> leaders(most_drawn_steps, {1e-6, true});
  for (std::size_t k = 0; k < shares.size(); ++k)
    leaders.offer({std::abs(shares[k]), static_cast<std::int64_t>(k + 1)});
  const auto steps = items_of(leaders.gather(Communicator(MPI_COMM_SELF)));
  std::map<std::int64_t, std::size_t> room;
  for (const auto step : steps) {
    room[step] = std::min(most_edits_of_a_step, most_drawn_edits / steps.size());
    if (!plan.nodes.empty()) nodes.insert(plan.nodes[step - 1]);
  }
  std::vector<Edit> edits;
  for (const Edit& edit : plan.edits) {
    const auto left = room.find(edit.step);
    if (left == room.end() || left->second == 0) continue;
    --left->second;
    edits.push_back(edit);
    nodes.insert({edit.edge.source, edit.edge.target});
  }
  return edits;
}

/// An equal number of neighbours for each of the nodes.
void add_neighbours(const Graph& graph, std::set<NodeId>& nodes) {
  const std::size_t each =
      std::max<std::size_t>(1, most_neighbours / std::max<std::size_t>(1, nodes.size()));
  std::map<NodeId, Leaders<Edge>> picks;
  for (const NodeId node : nodes) picks.try_emplace(node, each, Ties{});
  graph.for_each_local_edge([&](const Edge& edge, double /*weight*/) {
    const auto from = picks.find(edge.source);
    const auto to = picks.find(edge.target);
    if (from != picks.end() && to == picks.end()) from->second.offer(at_random(edge));
    if (to != picks.end() && from == picks.end()) to->second.offer(at_random(edge.reversed()));
  });
  for (auto& [node, leaders] : picks) {
    for (const auto& entry : leaders.gather(graph.comm())) nodes.insert(entry.item.target);
  }
}

}  // namespace

void choose_drawing(const Graph& graph, const EditPlan& plan, Explanation& explanation) {
  std::set<NodeId> nodes;
  explanation.drawn_edits = leading_edits(plan, explanation.shares, nodes);
  auto linked = nodes;
  const bool whole = static_cast<std::size_t>(graph.nodes()) <= 2 * most_neighbours &&
                     static_cast<std::size_t>(graph.edges()) <= 2 * most_drawn_edges;
  if (whole) {
    for (NodeId node = 0; node < graph.nodes(); ++node) nodes.insert(node);
  } else {
    add_neighbours(graph, nodes);
  }

  const EdgeSet edited(edges_of(plan.edits));
  Leaders<Edge> others(2 * most_drawn_edges, {});
  graph.for_each_local_edge([&](const Edge& edge, double /*weight*/) {
    if (nodes.count(edge.source) > 0 && nodes.count(edge.target) > 0 && !edited.contains(edge))
      others.offer(at_random(edge));
  });
  // The two directions of an edge are one line.
  std::set<Edge> lines;
  for (const auto& [key, edge] : others.gather(graph.comm())) {
    if (edge.source != edge.target && lines.size() < most_drawn_edges &&
        lines.count(edge.reversed()) == 0)
      lines.insert(edge);
  }
  explanation.drawn_edges.assign(lines.begin(), lines.end());
  for (const Edge& line : lines) linked.insert({line.source, line.target});
  if (!whole) nodes = linked;
  explanation.drawn_nodes.assign(nodes.begin(), nodes.end());
}

}  // namespace diaulos

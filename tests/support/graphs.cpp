#include "support/graphs.hpp"

#include <diaulos/core/hash.hpp>

#include "support/world.hpp"

namespace diaulos::test {

PlainGraph& PlainGraph::add(NodeId source, NodeId target, double weight) {
  edges[{source, target}] = weight;
  return *this;
}

PlainGraph& PlainGraph::both_ways(NodeId a, NodeId b, double weight) {
  return add(a, b, weight).add(b, a, weight);
}

void PlainGraph::edit(const Edit& edit) {
  if (edit.action == Action::add) {
    edges[edit.edge] = edit.weight;
  } else {
    edges.erase(edit.edge);
  }
}

PlainGraph PlainGraph::transposed() const {
  PlainGraph result{name, nodes};
  for (const auto& [edge, weight] : edges) result.add(edge.target, edge.source, weight);
  return result;
}

PlainGraph PlainGraph::beside(const PlainGraph& other) const {
  PlainGraph result{name + " beside " + other.name, nodes + other.nodes, edges};
  for (const auto& [edge, weight] : other.edges) {
    result.add(nodes + edge.source, nodes + edge.target, weight);
  }
  return result;
}

Graph PlainGraph::distributed(const LayoutOptions& options) const {
  const auto comm = world();
  EdgeList list;
  list.rows = list.columns = nodes;
  for (const auto& entry : edges) list.weighted = list.weighted || entry.second != 1;
  int turn = 0;
  for (const auto& [edge, weight] : edges) {
    if (turn++ % comm.size() != comm.rank()) continue;
    list.edges.push_back(edge);
    if (list.weighted) list.weights.push_back(weight);
  }
  return {comm, std::move(list), options};
}

PlainGraph paper_example() {
  return PlainGraph{"the paper's example", 4}.add(0, 2).add(1, 0).add(1, 3).add(2, 1).add(3, 1);
}

PlainGraph path(std::int64_t nodes, bool two_way) {
  PlainGraph graph{"path", nodes};
  for (NodeId i = 1; i < nodes; ++i) two_way ? graph.both_ways(i - 1, i) : graph.add(i - 1, i);
  return graph;
}

PlainGraph cycle(std::int64_t nodes) {
  PlainGraph graph{"cycle", nodes};
  for (NodeId i = 0; i < nodes; ++i) graph.add(i, (i + 1) % nodes);
  return graph;
}

PlainGraph star(std::int64_t leaves) {
  PlainGraph graph{"star", leaves + 1};
  for (NodeId i = 1; i <= leaves; ++i) graph.add(0, i);
  return graph;
}

PlainGraph clique(std::int64_t nodes, double weight) {
  PlainGraph graph{"clique", nodes};
  for (NodeId i = 0; i < nodes; ++i) {
    for (NodeId j = 0; j < i; ++j) graph.both_ways(i, j, weight);
  }
  return graph;
}

PlainGraph core_with_tail(std::int64_t core, double weight, std::int64_t tail) {
  return clique(core, weight).beside(path(tail, true)).both_ways(core - 1, core);
}

PlainGraph random_graph(std::int64_t nodes, std::int64_t draws, std::uint64_t seed, bool weighted) {
  PlainGraph graph{"random " + std::to_string(seed), nodes};
  std::uint64_t counter = 0;
  const auto uniform = [&] { return unit_interval(mix(seed, counter++)); };
  const auto node = [&] {
    const double u = uniform();
    return static_cast<NodeId>(u * (0.3 + 0.7 * u) * static_cast<double>(nodes));
  };
  for (std::int64_t k = 0; k < draws; ++k) {
    const Edge edge{node(), node()};
    graph.add(edge.source, edge.target, weighted ? 0.25 + 1.5 * uniform() : 1);
  }
  return graph;
}

std::vector<double> gathered(const Graph& graph, const std::vector<double>& local) {
  std::vector<double> whole(graph.nodes());
  const auto nodes = graph.local_nodes();
  for (std::size_t k = 0; k < nodes.size(); ++k) whole[nodes[k]] = local.at(k);
  graph.comm().sum(whole.data(), whole.size());
  return whole;
}

}  // namespace diaulos::test

// Weak components by hooking and pointer jumping (Shiloach and Vishkin, 1982), after each rank has
// reduced its own edges to a forest.
#include "graph/algorithms/components.hpp"

#include <algorithm>
#include <diaulos/graph/structure.hpp>

#include "graph/algorithms/union_find.hpp"
#include "graph/matrix/node_values.hpp"

namespace diaulos {
namespace {

/// values_at(), asking about each node once. Otherwise the owner of a giant component's root would
/// hear from every node in it.
std::vector<NodeId> values_at_repeated(const Graph& graph, const std::vector<NodeId>& local,
                                       std::vector<NodeId> nodes) {
  IndexSet distinct(graph.nodes());
  for (const NodeId node : nodes) distinct.insert(node);
  distinct.seal();
  const auto values = values_at(graph, local, distinct.members());
  for (NodeId& node : nodes) node = values[distinct.number(node)];
  return nodes;
}

/// Links that join the same nodes as this rank's edges do, at most one for each node.
std::vector<Edge> local_forest(const Graph& graph, const std::function<bool(const Edge&)>& ignore) {
  const IndexSet ends = local_endpoints(graph);
  UnionFind sets(ends.size());
  graph.for_each_local_edge([&](const Edge& edge, double /*weight*/) {
    const auto first = sets.find(ends.number(edge.source));
    const auto second = sets.find(ends.number(edge.target));
    if (first != second && (!ignore || !ignore(edge))) sets.unite(first, second);
  });
  const auto nodes = ends.members();
  std::vector<Edge> links;
  for (std::int64_t k = 0; k < ends.size(); ++k) {
    if (const auto root = sets.find(k); root != k) links.push_back({nodes[k], nodes[root]});
  }
  return links;
}

/// The links between different trees, each from the larger root to the smaller.
std::vector<Edge> between_roots(const Graph& graph, const std::vector<NodeId>& roots,
                                const std::vector<Edge>& links) {
  std::vector<NodeId> ends;
  for (const Edge& link : links) ends.insert(ends.end(), {link.source, link.target});
  ends = values_at_repeated(graph, roots, ends);
  std::vector<Edge> remaining;
  for (std::size_t k = 0; k < ends.size(); k += 2) {
    const auto [low, high] = std::minmax(ends[k], ends[k + 1]);
    if (low != high) remaining.push_back({high, low});
  }
  std::sort(remaining.begin(), remaining.end());
  remaining.erase(std::unique(remaining.begin(), remaining.end()), remaining.end());
  return remaining;
}

/// Points every node at its root.
void flatten(const Graph& graph, std::vector<NodeId>& parents) {
  for (bool changed = true; graph.comm().any(changed);) {
    auto grandparents = values_at_repeated(graph, parents, parents);
    changed = grandparents != parents;
    parents = std::move(grandparents);
  }
}

}  // namespace

std::vector<NodeId> weak_components_without(const Graph& graph,
                                            const std::function<bool(const Edge&)>& ignore) {
  const Layout layout = graph.layout();
  auto parents = graph.local_nodes();
  auto links = local_forest(graph, ignore);
  while (graph.comm().any(!links.empty())) {
    const auto hooks =
        graph.comm().route(links, [&](const Edge& link) { return layout.owner(link.source); });
    for (const auto& [root, smaller] : hooks) {
      NodeId& parent = parents[layout.local_index(root)];
      parent = std::min(parent, smaller);
    }
    flatten(graph, parents);
    links = between_roots(graph, parents, links);
  }
  return parents;
}

std::vector<NodeId> weak_components(const Graph& graph) {
  return weak_components_without(graph, nullptr);
}

}  // namespace diaulos

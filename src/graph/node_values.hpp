/// @file
/// Reading node values that other ranks own. `local` is in the order of Graph::local_nodes().
#pragma once

#include <diaulos/graph/graph.hpp>
#include <vector>

#include "graph/index_set.hpp"

namespace diaulos {

/// The values at any nodes. Collective; each rank asks its own questions.
template <class T>
std::vector<T> values_at(const SparseMatrix& graph, const std::vector<T>& local,
                         const std::vector<NodeId>& nodes) {
  const Layout layout = graph.layout();
  return graph.comm().ask(
      nodes, [&](NodeId node) { return layout.owner(node); },
      [&](NodeId node) { return local[layout.local_index(node)]; });
}

/// The nodes at either end of the edges that this rank holds.
inline IndexSet local_endpoints(const Graph& graph) {
  IndexSet ends(graph.nodes());
  graph.for_each_local_edge([&](const Edge& edge, double /*weight*/) {
    ends.insert(edge.source);
    ends.insert(edge.target);
  });
  ends.seal();
  return ends;
}

}  // namespace diaulos

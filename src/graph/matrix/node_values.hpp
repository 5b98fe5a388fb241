/// @file
/// Reading node values that other ranks own. `local` is in the order of Graph::local_nodes().
#pragma once

#include <diaulos/graph/graph.hpp>
#include <numeric>
#include <vector>

#include "graph/layout/index_set.hpp"

namespace diaulos {

/// The values at any nodes. Collective; each rank asks its own questions.
template <class T>
std::vector<T> values_at(const SparseMatrix& graph, const std::vector<T>& local,
                         const std::vector<NodeId>& nodes) {
  if (graph.comm().size() == 1) {
    std::vector<T> values(nodes.size());
    for (std::size_t k = 0; k < nodes.size(); ++k) values[k] = local[nodes[k]];
    return values;
  }
  const Layout layout = graph.layout();
  return graph.comm().ask(
      nodes, [&](NodeId node) { return layout.owner(node); },
      [&](NodeId node) { return local[layout.local_index(node)]; });
}

/// values_at() where each rank asks for a run of consecutive nodes. The owners then need no
/// questions: their part of a run is a run of their own values.
inline std::vector<double> values_in_run(const SparseMatrix& graph,
                                         const std::vector<double>& local,
                                         const std::vector<NodeId>& run) {
  const Communicator& comm = graph.comm();
  const Layout layout = graph.layout();
  const NodeId first = run.empty() ? 0 : run.front();
  const auto ends = comm.gather_all(std::vector{first, first + static_cast<NodeId>(run.size())});
  ByRank<double> parts;
  for (std::size_t k = 0; k < ends.size(); k += 2) {
    const auto begin = local.begin() + layout.local_count(comm.rank(), ends[k]);
    const auto end = local.begin() + layout.local_count(comm.rank(), ends[k + 1]);
    parts.items.insert(parts.items.end(), begin, end);
    parts.counts.push_back(end - begin);
  }
  parts = comm.exchange(std::move(parts));
  if (comm.size() == 1) return parts.items;

  std::exclusive_scan(parts.counts.begin(), parts.counts.end(), parts.counts.begin(),
                      std::int64_t{0});
  std::vector<double> values(run.size());
  for (std::size_t k = 0; k < run.size(); ++k)
    values[k] = parts.items[parts.counts[layout.owner(run[k])]++];
  return values;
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

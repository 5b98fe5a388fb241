#pragma once

#include <diaulos/graph/graph.hpp>
#include <vector>

#include "graph/layout/csr.hpp"

namespace diaulos {

/// values_at() for one list of nodes that is asked for again and again. The questions travel only
/// once. All calls are collective, and each rank names its own nodes.
class NodeFetcher {
 public:
  NodeFetcher(const SparseMatrix& graph, const std::vector<NodeId>& nodes);

  /// The values of these vectors at the nodes, those of each node together. The vectors are in the
  /// order of Graph::local_nodes().
  UnsetVector<double> operator()(const std::vector<std::vector<double>>& vectors) const;

 private:
  struct Own {
    Slot place;  ///< In the list.
    Slot index;  ///< Among the local nodes.
  };

  const Communicator& comm_;
  std::vector<Own> own_;
  std::vector<Slot> places_;  ///< Of the other nodes, by their owners.
  ByRank<Slot> asked_;        ///< The local indices that other ranks want.
};

}  // namespace diaulos

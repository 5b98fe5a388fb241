#pragma once

#include <diaulos/graph/labels.hpp>
#include <diaulos/graph/sparse_matrix.hpp>

namespace diaulos {

/// A digraph: its adjacency matrix, in which A(i, j) is the edge i → j, and its nodes' labels.
class Graph : public SparseMatrix {
 public:
  /// Labels the nodes 0, 1, …. Collective.
  Graph(const Communicator& comm, EdgeList edges, const LayoutOptions& options = {});
  /// Throws InvalidArgument unless the matrix is square, with one label for each row.
  Graph(SparseMatrix adjacency, Labels labels);

  std::int64_t nodes() const { return rows(); }
  const Labels& labels() const { return labels_; }
  /// The nodes that this rank owns, in the order of every local vector of node values.
  std::vector<NodeId> local_nodes() const { return local_indices(Side::left); }

 private:
  Labels labels_;
};

}  // namespace diaulos

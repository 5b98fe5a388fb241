#pragma once

#include <diaulos/graph/sparse_matrix.hpp>

#include "graph/axis.hpp"
#include "graph/csr.hpp"

namespace diaulos {

/// A matrix in the making: entries go to the ranks whose blocks they are in, as they come. All
/// calls are collective.
struct Distribution {
  /// `expected` is about how many entries this rank will add.
  Distribution(const Communicator& communicator, const LayoutOptions& options,
               const PerSide<std::int64_t>& shape, bool has_weights, std::size_t expected);

  /// Adds entries that are known to be valid. `weights` is read only if the matrix is weighted.
  void add(const Edge* edges, const double* weights, std::size_t count);
  /// Adds a list of any length, and frees it on the way. Throws InvalidArgument for a bad entry.
  void add(EdgeList list);

  SparseMatrix finish() &&;

  Communicator comm;
  Layout layout;
  PerSide<std::int64_t> sizes;
  bool weighted;
  PerSide<Coordinates> coordinates;
  LocalEntries entries;  ///< This rank's so far, by their coordinates.
};

}  // namespace diaulos

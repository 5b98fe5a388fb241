#pragma once

#include <diaulos/graph/sparse_matrix.hpp>

#include "graph/layout/axis.hpp"
#include "graph/layout/csr.hpp"

namespace diaulos {

/// Entries that lie together. `weights` is read only if the matrix is weighted.
struct EntryRun {
  const Edge* edges;
  const double* weights;
  std::size_t count;
};

/// Builds a matrix: each batch of entries goes at once to the ranks whose blocks they are in. All
/// calls but edge_at() and fits() are collective.
struct Distribution {
  /// `expected` is about how many entries this rank will add.
  Distribution(const Communicator& communicator, const LayoutOptions& options,
               const PerSide<std::int64_t>& shape, bool has_weights, std::size_t expected);

  /// Adds entries that are known to be valid. Each run goes to a thread.
  void add(const std::vector<EntryRun>& runs);
  /// Adds a list of any length, and frees it on the way. Throws InvalidArgument for a bad entry.
  void add(EdgeList list);

  /// For an automatic partition, moves the entries to a contiguous layout if that is better.
  void choose_layout();
  SparseMatrix finish() &&;

  /// The entry at a position of this rank's block.
  Edge edge_at(const LocalEntries::Position& position) const;
  /// Whether a matrix of this shape stays within the local indices and Tpetra's, in that layout.
  static bool fits(const Layout& layout, const PerSide<std::int64_t>& shape);

  /// Entries are placed in 32-bit arithmetic if all indices stay below this. Tests lower it.
  static inline std::int64_t narrow_limit = INT32_MAX;

  Communicator comm;
  LayoutOptions requested;
  PerSide<std::int64_t> sizes;
  Layout layout;
  bool weighted;
  PerSide<Coordinates> coordinates;
  LocalEntries entries;  ///< This rank's so far, by their coordinates.
};

}  // namespace diaulos

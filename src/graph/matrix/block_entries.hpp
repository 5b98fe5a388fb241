#pragma once

#include <diaulos/graph/sparse_matrix.hpp>
#include <optional>

#include "graph/matrix/matrix_state.hpp"

namespace diaulos {

/// A rank's entries in the numbering of its block, which spares looking up their nodes one by one.
struct BlockEntries {
  /// Nothing, if the matrix has been edited. All ranks get the same kind of answer. Collective.
  static std::optional<BlockEntries> of(const SparseMatrix& matrix) {
    const SparseMatrix::State& state = *matrix.state_;
    if (matrix.comm().any(!state.erased.empty() || !state.overlay.entries().empty()))
      return std::nullopt;
    state.restore_entries();
    const auto& axes = state.block->axes;
    return BlockEntries{state.entries(), {&axes.left->node_of_slot, &axes.right->node_of_slot}};
  }

  const Csr& rows;
  PerSide<const std::vector<NodeId>*> nodes;  ///< Of each row and column.
};

}  // namespace diaulos

#pragma once

#include <algorithm>
#include <diaulos/graph/sparse_matrix.hpp>

#include "graph/matrix/matrix_state.hpp"

namespace diaulos {

/// Tells whether a matrix has an entry, at the places that the layout gives to this rank. A row or
/// column is looked up once, and then serves many questions. An edit invalidates it.
class EntryFinder {
 public:
  struct Row {
    NodeId node;
    const Slot* begin;
    const Slot* end;
  };
  struct Column {
    NodeId node;
    Slot slot;
  };

  explicit EntryFinder(const SparseMatrix& matrix)
      : state_(*matrix.state_), entries_(state_.entries()) {}

  Row row(NodeId node) const {
    const auto slot = state_.block->slot(Side::left, node);
    if (!slot) return {node, nullptr, nullptr};
    const Slot* const indices = entries_.indices.data();
    return {node, indices + entries_.starts[*slot], indices + entries_.starts[*slot + 1]};
  }
  Column column(NodeId node) const {
    return {node, state_.block->slot(Side::right, node).value_or(Axis::left_out)};
  }

  bool contains(const Row& row, const Column& column) const {
    const Slot* const at = find(row, column.slot);
    return (at != row.end && !state_.erased.contains(at - entries_.indices.data())) ||
           state_.overlay.entries().count({row.node, column.node}) > 0;
  }

 private:
  /// An exponential search from the row's start: most questions are about nodes of high degree,
  /// whose slots come first.
  static const Slot* find(const Row& row, Slot slot) {
    const auto size = row.end - row.begin;
    std::ptrdiff_t reach = 1;
    while (reach < size && row.begin[reach] < slot) reach *= 4;
    const Slot* const at =
        std::lower_bound(row.begin + reach / 4, row.begin + std::min(reach, size), slot);
    return at != row.end && *at == slot ? at : row.end;
  }

  const SparseMatrix::State& state_;
  const Csr& entries_;
};

}  // namespace diaulos

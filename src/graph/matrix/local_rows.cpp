#include "graph/matrix/local_rows.hpp"

#include <limits>

#include "graph/matrix/matrix_state.hpp"

namespace diaulos {

LocalRows::LocalRows(const SparseMatrix& matrix)
    : entries_(matrix.state_->entries()),
      sources_(matrix.state_->block->axes.left->node_of_slot),
      targets_(matrix.state_->block->axes.right->node_of_slot),
      order_(matrix.state_->block->axes.left->slot_of_touched),
      erased_(matrix.state_->erased.begin(), matrix.state_->erased.end()) {
  // The rows of each owner ascend already.
  if (matrix.layout().grid_columns() > 1) {
    std::stable_sort(order_.begin(), order_.end(),
                     [&](Slot a, Slot b) { return sources_[a] < sources_[b]; });
  }
  std::sort(erased_.begin(), erased_.end());
  for (const auto& [edge, weight] : matrix.state_->overlay.entries()) {
    if (matrix.layout().owner(edge) == matrix.comm().rank()) added_.emplace_back(edge, weight);
  }
}

std::optional<LocalRows::Row> LocalRows::next() {
  constexpr NodeId none = std::numeric_limits<NodeId>::max();
  const NodeId of_block = next_slot_ < order_.size() ? sources_[order_[next_slot_]] : none;
  const NodeId of_added = next_added_ < added_.size() ? added_[next_added_].first.source : none;
  Row row{std::min(of_block, of_added), 0, 0, 0, next_added_, next_added_};
  if (row.source == none) return std::nullopt;
  if (row.source == of_block) {
    row.first = entries_.starts[order_[next_slot_]];
    row.end = entries_.starts[order_[next_slot_++] + 1];
  }
  while (next_added_ < added_.size() && added_[next_added_].first.source == row.source)
    row.end_added = ++next_added_;
  const auto erased = std::lower_bound(erased_.begin(), erased_.end(), row.end) -
                      std::lower_bound(erased_.begin(), erased_.end(), row.first);
  row.length =
      row.end - row.first - erased + static_cast<std::int64_t>(row.end_added - row.first_added);
  return row;
}

}  // namespace diaulos

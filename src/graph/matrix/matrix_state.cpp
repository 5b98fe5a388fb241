#include "graph/matrix/matrix_state.hpp"

#include <algorithm>

#include "graph/layout/tpetra_maps.hpp"

namespace diaulos {

SparseMatrix::State::State(FilledBlock filled)
    : block(filled.block),
      product(block, filled.entries),
      overlay(block),
      entries_(std::make_shared<const Csr>(std::move(filled.entries))) {
  const auto& weights = entries_->weights;
  negative_in_block = std::count_if(weights.begin(), weights.end(), [](double w) { return w < 0; });
  count();
}

void SparseMatrix::State::count() {
  std::array<std::int64_t, 4> counts{block->entry_count - static_cast<std::int64_t>(erased.size()),
                                     negative_in_block,
                                     static_cast<std::int64_t>(local_size(Side::left)),
                                     static_cast<std::int64_t>(local_size(Side::right))};
  comm().sum(counts.data(), counts.size());
  edges = counts[0] + static_cast<std::int64_t>(overlay.entries().size());
  negative_edges = counts[1] + overlay.negative_entries();
  packed_sizes = {counts[2], counts[3]};
}

const PerSide<Teuchos::RCP<const Map>>& SparseMatrix::State::maps() const {
  if (maps_.right.is_null()) {
    const auto [rows, columns] = block->sizes;
    maps_.left = make_map(comm(), block->layout, rows);
    maps_.right = rows == columns ? maps_.left : make_map(comm(), block->layout, columns);
  }
  return maps_;
}

const Csr& SparseMatrix::State::entries() const {
  if (!entries_) entries_ = std::make_shared<const Csr>(product.to_csr());
  return *entries_;
}

std::optional<std::int64_t> SparseMatrix::State::find(const Edge& edge) const {
  const auto position = block->position(edge);
  const auto entry = position ? entries().find(position->row, position->column) : -1;
  if (entry < 0 || erased.contains(entry)) return std::nullopt;
  return entry;
}

void SparseMatrix::State::release_entries() {
  if (erased.empty()) entries_.reset();
  released_ = true;
}

void SparseMatrix::State::restore_entries() const {
  if (released_) comm().agree([&] { entries(); });
  released_ = false;
}

std::vector<std::int64_t> SparseMatrix::State::global_indices(Side side) const {
  const Axis& axis = *block->axes[side];
  std::vector<std::int64_t> nodes(axis.node_of_slot.begin(), axis.node_of_slot.begin() + axis.own);
  for (const Slot local : to_host(overlay.joined(side))) {
    nodes.push_back(block->layout.node(comm().rank(), local));
  }
  return nodes;
}

void SparseMatrix::State::multiply(Side to, const ConstLocalVector& x, const LocalVector& y) const {
  const Operands<1> operands{{{x.data()}}, {{y.data()}}};
  product.multiply(to, operands);
  overlay.add_product(to, operands);
}

void SparseMatrix::State::multiply_pair(Side to, const ConstLocalVector& x0,
                                        const ConstLocalVector& x1, const LocalVector& y0,
                                        const LocalVector& y1) const {
  const Operands<2> operands{{{x0.data(), x1.data()}}, {{y0.data(), y1.data()}}};
  product.multiply(to, operands);
  overlay.add_product(to, operands);
}

}  // namespace diaulos

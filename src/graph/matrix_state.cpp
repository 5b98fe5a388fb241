#include "graph/matrix_state.hpp"

#include <algorithm>

namespace diaulos {

SparseMatrix::State::State(const std::shared_ptr<const Block>& laid_out)
    : block(laid_out), product(laid_out), overlay(laid_out) {
  const auto& weights = block->entries.weights;
  negative_in_block = std::count_if(weights.begin(), weights.end(), [](double w) { return w < 0; });
  count();
}

void SparseMatrix::State::count() {
  std::array<std::int64_t, 4> counts{
      static_cast<std::int64_t>(block->entries.indices.size() - erased.size()), negative_in_block,
      static_cast<std::int64_t>(local_size(Side::left)),
      static_cast<std::int64_t>(local_size(Side::right))};
  comm().sum(counts.data(), counts.size());
  const auto& added = overlay.entries();
  edges = counts[0] + static_cast<std::int64_t>(added.size());
  negative_edges = counts[1] + std::count_if(added.begin(), added.end(),
                                             [](const auto& entry) { return entry.second < 0; });
  packed_sizes = {counts[2], counts[3]};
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

#pragma once

#include <diaulos/graph/sparse_matrix.hpp>
#include <set>

#include "graph/block_product.hpp"
#include "graph/overlay.hpp"

namespace diaulos {

/// A SparseMatrix is its blocks, less the entries erased from them, plus the overlay. As a
/// LinearMap it acts on packed vectors.
class SparseMatrix::State : public LinearMap {
 public:
  explicit State(const std::shared_ptr<const Block>& laid_out);

  const Communicator& comm() const override { return block->comm; }
  std::int64_t global_size(Side side) const override { return packed_sizes[side]; }
  std::size_t local_size(Side side) const override {
    return block->axes[side]->own + overlay.joined(side).size();
  }
  std::vector<std::int64_t> global_indices(Side side) const override;
  void multiply(Side to, const ConstLocalVector& x, const LocalVector& y) const override;
  void multiply_pair(Side to, const ConstLocalVector& x0, const ConstLocalVector& x1,
                     const LocalVector& y0, const LocalVector& y1) const override;

  /// Runs body(local index, packed index) for each entry of a packed vector, in parallel.
  template <class Body>
  void for_each_placed(const std::string& label, Side side, const Body& body) const {
    const auto* placed = block->axes[side]->placed.data();
    const auto* joined = overlay.joined(side).data();
    const Slot own = block->axes[side]->own;
    for_each_index(
        label, own, KOKKOS_LAMBDA(std::int64_t k) { body(placed[k].local, placed[k].packed); });
    for_each_index(
        label, overlay.joined(side).size(),
        KOKKOS_LAMBDA(std::int64_t k) { body(joined[k], static_cast<Slot>(own + k)); });
  }

  /// Brings the global counts up to date. Collective.
  void count();

  std::shared_ptr<const Block> block;
  BlockProduct product;
  Overlay overlay;
  std::set<std::int64_t> erased;  ///< Entries of this rank's block.
  std::int64_t negative_in_block = 0;

  std::int64_t edges = 0;
  std::int64_t negative_edges = 0;
  PerSide<std::int64_t> packed_sizes;
  PerSide<Teuchos::RCP<const Map>> maps;
  PerSide<std::array<LocalVector, 2>> parts;  ///< Work space of apply().
};

}  // namespace diaulos

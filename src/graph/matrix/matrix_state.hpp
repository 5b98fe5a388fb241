#pragma once

#include <diaulos/graph/sparse_matrix.hpp>
#include <vector>

#include "graph/matrix/overlay.hpp"
#include "graph/spmv/block_product.hpp"

namespace diaulos {

/// State::for_each_placed(), outside the class because CUDA allows no kernel in a private one.
template <class Body>
void for_each_packed_entry(const std::string& label, const Axis& axis,
                           const Array<Slot>& joined_nodes, const Body& body) {
  const auto* placed = axis.placed.data();
  const auto* joined = joined_nodes.data();
  const Slot own = axis.own;
  for_each_index(
      label, own, KOKKOS_LAMBDA(std::int64_t k) { body(placed[k].local, placed[k].packed); });
  for_each_index(
      label, joined_nodes.size(),
      KOKKOS_LAMBDA(std::int64_t k) { body(joined[k], static_cast<Slot>(own + k)); });
}

/// The numbers of the entries that have been erased from a block, in no order.
class ErasedEntries {
 public:
  void insert(std::int64_t entry) {
    if (static_cast<std::size_t>(entry) >= flags_.size()) flags_.resize(entry + 1);
    flags_[entry] = true;
    list_.push_back(entry);
  }
  bool contains(std::int64_t entry) const {
    return static_cast<std::size_t>(entry) < flags_.size() && flags_[entry];
  }
  std::size_t size() const { return list_.size(); }
  bool empty() const { return list_.empty(); }
  auto begin() const { return list_.begin(); }
  auto end() const { return list_.end(); }

 private:
  std::vector<bool> flags_;
  std::vector<std::int64_t> list_;
};

/// A SparseMatrix is its blocks, less the entries erased from them, plus the overlay. As a
/// LinearMap it acts on packed vectors.
class SparseMatrix::State : public LinearMap {
 public:
  explicit State(FilledBlock filled);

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
    for_each_packed_entry(label, *block->axes[side], overlay.joined(side), body);
  }

  /// Brings the global counts up to date. Collective.
  void count();

  /// The range map and the domain map. The first call is collective.
  const PerSide<Teuchos::RCP<const Map>>& maps() const;

  /// The block's entries as they were before any edit, for look-ups. Local.
  const Csr& entries() const;
  /// The number among entries() of an edge that this rank's block holds and has not erased.
  std::optional<std::int64_t> find(const Edge& edge) const;
  /// Frees entries(), unless the tiles have lost some and could not give them back. Collective.
  void release_entries();
  /// Brings released entries back, so that all ranks fail if one has no room. Collective.
  void restore_entries() const;

  std::shared_ptr<const Block> block;
  BlockProduct product;
  Overlay overlay;
  ErasedEntries erased;
  std::int64_t negative_in_block = 0;

  std::int64_t edges = 0;
  std::int64_t negative_edges = 0;
  PerSide<std::int64_t> packed_sizes;
  PerSide<std::array<LocalVector, 2>> parts;  ///< Work space of apply().

 private:
  mutable std::shared_ptr<const Csr> entries_;
  mutable bool released_ = false;  ///< The same on all ranks.
  mutable PerSide<Teuchos::RCP<const Map>> maps_;
};

}  // namespace diaulos

#pragma once

#include <map>
#include <memory>
#include <vector>

#include "graph/block_product.hpp"

namespace diaulos {

/// The entries that edits have added, known to every rank. A node that gets its first entry this
/// way joins the packed vectors at their end.
class Overlay {
 public:
  explicit Overlay(std::shared_ptr<const Block> block) : block_(std::move(block)) {}

  const std::map<Edge, double>& entries() const { return entries_; }
  /// Takes effect at the next commit().
  void insert(const Edge& edge, double weight) { entries_[edge] = weight; }
  bool erase(const Edge& edge) { return entries_.erase(edge) > 0; }
  void commit();

  /// The local indices of the nodes that have joined.
  const Array<Slot>& joined(Side side) const { return joined_[side]; }

  /// Completes a product of the blocks. Collective.
  template <int width>
  void add_product(Side to, const Operands<width>& operands) const;

 private:
  /// A node's entry in this rank's packed vectors, or Axis::left_out if another rank owns it.
  Slot packed_index(Side side, NodeId node);

  std::shared_ptr<const Block> block_;
  std::map<Edge, double> entries_;
  PerSide<std::map<Slot, Slot>> packed_of_joined_;
  PerSide<Array<Slot>> joined_;
  PerSide<Array<Slot>> ends_;
  Array<double> weights_;
  Array<double> terms_;
};

}  // namespace diaulos

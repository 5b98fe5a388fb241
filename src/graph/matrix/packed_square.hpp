#pragma once

#include <diaulos/graph/sparse_matrix.hpp>

#include "core/views.hpp"

namespace diaulos {

/// The principal submatrix of a square A, or of Aᵀ, on the nodes of the shorter of its two packed
/// orders. Those include all the nodes that a walk can pass through. A product reorders one short
/// vector, where NodeOrderOperator reorders two whole ones. An edit invalidates it.
class PackedSquare {
 public:
  /// Of A if `to` is left. Collective.
  PackedSquare(const SparseMatrix& matrix, Side to);

  const Communicator& comm() const { return packed_.comm(); }
  /// The side whose packed order the vectors have.
  Side side() const { return side_; }
  std::size_t local_size() const { return packed_.local_size(side_); }

  /// Collective.
  void multiply(const ConstLocalVector& x, const LocalVector& y) const;

 private:
  const LinearMap& packed_;
  Side to_;
  Side side_;
  LocalVector other_;  ///< A vector in the other side's order.
  /// For each entry of a product's input, 1 + the place of its node in the output, or else 0.
  Array<std::uint32_t> places_;
};

}  // namespace diaulos

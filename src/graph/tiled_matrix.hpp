#pragma once

#include <diaulos/core/side.hpp>
#include <vector>

#include "core/views.hpp"
#include "graph/host_kernels.hpp"
#include "graph/slices.hpp"
#include "graph/tiles.hpp"

namespace diaulos {

/// One rank's block of A or of Aᵀ, stored for products: tile by tile, in slices.
class TiledMatrix {
 public:
  TiledMatrix() = default;
  /// The matrix if `to` is left, and its transpose if it is right. No tile crosses the column
  /// `boundary`.
  TiledMatrix(const Csr& matrix, Side to, Slot boundary);

  const std::vector<Tile>& tiles() const { return tiles_; }

  /// y += (the tile) x. Value is double or Twin. `x` has the tile's entries and then a zero at
  /// x[tile.width].
  template <class Value>
  void multiply(const Tile& tile, const Value* x, Value* y) const;

  /// Takes an entry out. It is not subtracted, which would cancel the digits of small results.
  void erase(Slot row, Slot column);

 private:
  const HostKernel* host_kernel_ = nullptr;
  std::vector<Tile> tiles_;
  Array<std::int64_t> task_starts_;
  Array<std::int64_t> slice_starts_;
  Array<Slot> rows_;
  Array<TileColumn> columns_;
  Array<double> weights_;
};

}  // namespace diaulos

#pragma once

#include <vector>

#include "core/views.hpp"
#include "graph/csr.hpp"
#include "graph/slices.hpp"

namespace diaulos {

/// One rank's block of A or of Aᵀ, stored for products.
///
/// The columns are cut into tiles so narrow that their part of x stays in the cache and a column
/// number takes two bytes. Within a tile the rows are sorted by length and stored as slices.
class TiledMatrix {
 public:
  /// With two vectors a tile of x takes 512 KiB, half of a common second-level cache.
  static constexpr Slot tile_width = 32768;

  struct Tile {
    Slot first_column = 0;
    Slot width = 0;
    std::int64_t first_task = 0;  ///< A task is a run of slices: one thread's turn of work.
    std::int64_t last_task = 0;
  };

  TiledMatrix() = default;
  /// No tile crosses the column `boundary`.
  TiledMatrix(const Csr& matrix, Slot boundary);

  const std::vector<Tile>& tiles() const { return tiles_; }

  /// y += (the tile) x. Value is double or Twin. `x` has the tile's entries and then a zero at
  /// x[tile.width]; `y` has a spare entry after the last row.
  template <class Value>
  void multiply(const Tile& tile, const Value* x, Value* y) const;

  /// Takes an entry out. It is not subtracted, which would cancel the digits of small results.
  void erase(Slot row, Slot column);

 private:
  std::vector<Tile> tiles_;
  Array<std::int64_t> task_starts_;
  Array<std::int64_t> slice_starts_;
  Array<Slot> rows_;
  Array<TileColumn> columns_;
  Array<double> weights_;
};

}  // namespace diaulos

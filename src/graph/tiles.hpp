/// @file
/// How a block is cut up for products. The columns are cut into tiles so narrow that their part of
/// x stays in the cache and a column number takes two bytes, and each row into its segments there.
#pragma once

#include <vector>

#include "graph/csr.hpp"

namespace diaulos {

/// With two vectors a tile of x takes 512 KiB, half of a common second-level cache.
inline constexpr Slot tile_width = 32768;

struct Tile {
  Slot first_column = 0;
  Slot width = 0;
  std::int64_t first_task = 0;  ///< A task is a run of slices: one thread's turn of work.
  std::int64_t last_task = 0;

  Slot end_column() const { return first_column + width; }
};

/// No tile crosses the column `boundary`.
std::vector<Tile> cut_into_tiles(Slot columns, Slot boundary);

inline std::size_t tile_of(const std::vector<Tile>& tiles, Slot column) {
  std::size_t tile = column / tile_width;
  while (column >= tiles[tile].end_column()) ++tile;
  return tile;
}

/// The part of a row that lies in one tile.
struct Segment {
  Slot row;
  Slot length;
  std::int64_t first_entry;  ///< Where its entries lie together in a Csr.
};

/// Each tile's segments in the order of the slices: longest first, and filled up to whole slices
/// with empty ones in the row of the last.
using Segments = std::vector<std::vector<Segment>>;

Segments segments_of(const Csr& matrix, const std::vector<Tile>& tiles);
/// These have no Segment::first_entry.
Segments segments_of_transpose(const Csr& matrix, const std::vector<Tile>& tiles);

}  // namespace diaulos

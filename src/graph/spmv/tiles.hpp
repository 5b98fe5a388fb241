/// @file
/// How a block is cut up for products. The columns are cut into tiles so narrow that their part of
/// x stays in the cache and a column number takes two bytes, and each row into its segments there.
/// Long segments are cut again, into strips whose part of x fits the first-level cache.
/// The rows are cut into a panel for each thread, which goes through all the tiles by itself. A
/// row's segments, and so the order of its sum, do not depend on the panels.
#pragma once

#include <array>
#include <vector>

#include "graph/layout/csr.hpp"

namespace diaulos {

/// With two vectors a tile of x takes 512 KiB, half of a common second-level cache.
inline constexpr Slot tile_width = 32768;
/// A strip of one vector takes 32 KiB.
inline constexpr Slot strip_width = 4096;
inline constexpr std::size_t strips_per_tile = tile_width / strip_width;
/// A tile is swept once for its uncut segments, and then once for each strip.
inline constexpr std::size_t passes_per_tile = 1 + strips_per_tile;

/// Slices in which no row occurs twice, so that threads can share them.
struct Pass {
  std::int64_t first_task = 0;  ///< A task is a run of slices: one thread's turn of work.
  std::int64_t last_task = 0;
  std::int64_t first_slice = 0;
  std::int64_t last_slice = 0;
};

struct Tile {
  Slot first_column = 0;
  Slot width = 0;
  std::vector<Pass> passes{};  ///< Panel after panel. The empty ones are left out.
  /// Where each panel's slices begin, and where the last one's end.
  std::vector<std::int64_t> panel_slices{};

  Slot end_column() const { return first_column + width; }
};

/// No tile crosses the column `boundary`.
std::vector<Tile> cut_into_tiles(Slot columns, Slot boundary);

inline std::size_t tile_of(const std::vector<Tile>& tiles, Slot column) {
  std::size_t tile = column / tile_width;
  while (column >= tiles[tile].end_column()) ++tile;
  return tile;
}

/// A run of the rows of A or of Aᵀ.
struct RowPanel {
  Slot first_row = 0;
  Slot end_row = 0;

  Slot rows() const { return end_row - first_row; }
};

/// `count` panels of the matrix (left) or its transpose (right), whose products take about as long.
std::vector<RowPanel> cut_into_panels(const Csr& matrix, Side to, std::size_t count);

struct EntrySpan {
  std::int64_t first;
  std::int64_t end;
};

/// A tile of the transpose is a run of the matrix's rows. This finds the entries of each that lie
/// in a panel of the transpose.
void find_spans(const Csr& matrix, const Tile& tile, const RowPanel& panel,
                std::vector<EntrySpan>& spans);

/// The part of a row that lies in one tile or strip.
struct Segment {
  Slot row;
  Slot length;
};

/// One tile's segments by pass, each list in the order of the slices, which is longest first. The
/// last slice is filled with empty segments, which repeat the row before them.
using TileSegments = std::array<std::vector<Segment>, passes_per_tile>;

/// The segments of one panel of the matrix (left) or its transpose (right), by tile.
std::vector<TileSegments> segments_of(const Csr& matrix, Side to, const std::vector<Tile>& tiles,
                                      const RowPanel& panel);

}  // namespace diaulos

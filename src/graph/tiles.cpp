#include "graph/tiles.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/counting.hpp"
#include "core/large_vectors.hpp"
#include "graph/slices.hpp"

namespace diaulos {
namespace {

/// Equal lengths stay in row order, so that y is visited in long ascending runs.
std::vector<Segment> in_slice_order(const std::vector<Segment>& segments) {
  Slot longest = 0;
  for (const auto& segment : segments) longest = std::max(longest, segment.length);
  std::vector<std::size_t> next(longest + 1);
  const auto shortfall = [&](std::size_t k) { return longest - segments[k].length; };
  tally(segments.size(), shortfall, next.data());
  std::exclusive_scan(next.begin(), next.end(), next.begin(), std::size_t{0});

  auto sorted = large_vector<Segment>((segments.size() + slice_rows - 1) / slice_rows * slice_rows);
  deal(segments.size(), shortfall, next.data(),
       [&](std::size_t k, std::size_t at) { sorted[at] = segments[k]; });
  for (auto k = segments.size(); k < sorted.size(); ++k) sorted[k].row = sorted[k - 1].row;
  return sorted;
}

}  // namespace

std::vector<Tile> cut_into_tiles(Slot columns, Slot boundary) {
  std::vector<Tile> tiles;
  for (Slot first = 0; first < columns; first = tiles.back().end_column()) {
    const Slot end = first < boundary ? boundary : columns;
    tiles.push_back({first, std::min(tile_width, end - first)});
  }
  return tiles;
}

Segments segments_of(const Csr& matrix, const std::vector<Tile>& tiles) {
  Segments segments(tiles.size());
  for (auto& list : segments) reserve_gradually(list, matrix.indices.size() / tiles.size() / 2);
  for (Slot row = 0; row < matrix.rows(); ++row) {
    for (auto first = matrix.starts[row], end = matrix.starts[row + 1]; first < end;) {
      const auto t = tile_of(tiles, matrix.indices[first]);
      auto last = first + 1;
      for (const Slot limit = tiles[t].end_column(); last < end && matrix.indices[last] < limit;)
        ++last;
      segments[t].push_back({row, static_cast<Slot>(last - first), first});
      first = last;
    }
  }
  for (auto& list : segments) list = in_slice_order(list);
  return segments;
}

Segments segments_of_transpose(const Csr& matrix, const std::vector<Tile>& tiles) {
  // A tile with fewer entries than this share of the columns is not worth a look at them all.
  constexpr std::int64_t sparse_share = 64;
  const auto columns = static_cast<Slot>(matrix.columns);
  auto lengths = large_vector<Slot>(columns);
  auto found = large_vector<Slot>(columns + std::size_t{1});
  std::vector<Segment> list;
  reserve_gradually(list, columns);
  Segments segments;
  for (const Tile& tile : tiles) {
    const Slot* const begin = matrix.indices.data() + matrix.starts[tile.first_column];
    const Slot* const end = matrix.indices.data() + matrix.starts[tile.end_column()];
    Slot* last = found.data();
    if ((end - begin) * sparse_share < columns) {
      last = std::copy_if(begin, end, last, [&](Slot column) { return lengths[column]++ == 0; });
      std::sort(found.data(), last);
    } else {
      const auto column_of = [=](std::size_t k) { return begin[k]; };
      tally(end - begin, column_of, lengths.data());
      for (Slot column = 0; column < columns; ++column) {
        *last = column;
        last += lengths[column] > 0 ? 1 : 0;
      }
    }
    list.resize(last - found.data());
    for (std::size_t k = 0; k < list.size(); ++k) {
      list[k].row = found[k];
      list[k].length = std::exchange(lengths[found[k]], 0);
    }
    segments.push_back(in_slice_order(list));
  }
  return segments;
}

}  // namespace diaulos

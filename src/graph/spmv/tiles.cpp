#include "graph/spmv/tiles.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/blocks.hpp"
#include "core/counting.hpp"
#include "core/large_vectors.hpp"
#include "graph/spmv/sliced_ellpack.hpp"

namespace diaulos {
namespace {

/// Each piece of a cut segment costs an update of y, which about three entries pay for. A GPU has
/// no such cache to gain from.
constexpr Slot shortest_cut = runs_on_host ? 3 * strips_per_tile : ~Slot{0};

/// Equal lengths stay in row order, so that y is visited in long ascending runs.
std::vector<Segment> in_slice_order(const std::vector<Segment>& segments) {
  if (segments.empty()) return {};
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

/// Files the entries from `first` up to `end` of a row under the strips that they touch.
void cut_into_strips(const Tile& tile, Slot row, const Slot* first, const Slot* end,
                     TileSegments& segments) {
  while (first < end) {
    const Slot strip = (*first - tile.first_column) / strip_width;
    const Slot* const last = std::partition_point(first, end, [&](Slot column) {
      return column - tile.first_column < (strip + 1) * strip_width;
    });
    segments[1 + strip].push_back({row, static_cast<Slot>(last - first)});
    first = last;
  }
}

std::vector<TileSegments> segments_of_rows(const Csr& matrix, const std::vector<Tile>& tiles,
                                           const RowPanel& panel) {
  std::vector<TileSegments> segments(tiles.size());
  for (Slot row = panel.first_row; row < panel.end_row; ++row) {
    const Slot* const end = matrix.indices.data() + matrix.starts[row + 1];
    for (const Slot* first = matrix.indices.data() + matrix.starts[row]; first < end;) {
      const auto t = tile_of(tiles, *first);
      const Slot* last = first + 1;
      for (const Slot limit = tiles[t].end_column(); last < end && *last < limit;) ++last;
      const auto length = static_cast<Slot>(last - first);
      length < shortest_cut ? segments[t][0].push_back({row, length})
                            : cut_into_strips(tiles[t], row, first, last, segments[t]);
      first = last;
    }
  }
  for (auto& tile : segments) {
    for (auto& list : tile) list = in_slice_order(list);
  }
  return segments;
}

/// Counts the entries of a panel's columns in runs of a matrix's rows. It numbers the columns from
/// the panel's first.
class ColumnCounter {
 public:
  ColumnCounter(const Csr& matrix, const RowPanel& panel)
      : matrix_(matrix),
        panel_(panel),
        counts_(large_vector<Slot>(panel.rows())),
        touched_(large_vector<Slot>(panel.rows() + std::size_t{1})) {}

  TileSegments segments(const Tile& tile) {
    TileSegments segments;
    std::vector<Slot> cut;
    list_.clear();
    find_spans(matrix_, tile, panel_, spans_);
    const std::size_t found = count_and_list(tile);
    for (std::size_t k = 0; k < found; ++k) {
      const Slot length = std::exchange(counts_[touched_[k]], 0);
      length < shortest_cut ? list_.push_back({panel_.first_row + touched_[k], length})
                            : cut.push_back(touched_[k]);
    }
    segments[0] = in_slice_order(list_);
    if (cut.empty()) return segments;

    for (Slot strip = 0; strip * strip_width < tile.width; ++strip) {
      count(strip * strip_width, std::min((strip + 1) * strip_width, tile.width));
      list_.clear();
      for (const Slot column : cut) {
        if (counts_[column] > 0)
          list_.push_back({panel_.first_row + column, std::exchange(counts_[column], 0)});
      }
      segments[1 + strip] = in_slice_order(list_);
    }
    for (std::size_t k = 0; k < found; ++k) counts_[touched_[k]] = 0;
    return segments;
  }

 private:
  /// Calls visit(first, count) for runs that hold the panel's columns in these rows of the tile.
  template <class Visit>
  void for_each_span(Slot first_row, Slot end_row, Visit visit) const {
    for (Slot row = first_row; row < end_row;) {
      auto [first, end] = spans_[row++];
      while (row < end_row && spans_[row].first == end) end = spans_[row++].end;
      visit(matrix_.indices.data() + first, end - first);
    }
  }

  void count(Slot first_row, Slot end_row) {
    for_each_span(first_row, end_row, [&](const Slot* columns, std::size_t size) {
      tally(
          size, [=, base = panel_.first_row](std::size_t k) { return columns[k] - base; },
          counts_.data());
    });
  }

  /// Puts the columns that the tile touches in touched_, ascending, and returns how many they are.
  std::size_t count_and_list(const Tile& tile) {
    // If a tile has under one entry for this many columns, sorting the columns that it touches is
    // cheaper than scanning all of them.
    constexpr std::int64_t sparse_share = 64;
    const auto entries = matrix_.starts[tile.end_column()] - matrix_.starts[tile.first_column];
    Slot* last = touched_.data();
    if (entries * sparse_share < panel_.rows()) {
      for_each_span(0, tile.width, [&](const Slot* columns, std::size_t size) {
        for (std::size_t k = 0; k < size; ++k) {
          *last = columns[k] - panel_.first_row;
          last += counts_[*last]++ == 0 ? 1 : 0;
        }
      });
      std::sort(touched_.data(), last);
    } else {
      count(0, tile.width);
      for (Slot column = 0, columns = panel_.rows(); column < columns; ++column) {
        *last = column;
        last += counts_[column] > 0 ? 1 : 0;
      }
    }
    return last - touched_.data();
  }

  const Csr& matrix_;
  RowPanel panel_;
  std::vector<Slot> counts_;  ///< Zero between tiles.
  std::vector<Slot> touched_;
  std::vector<Segment> list_;
  std::vector<EntrySpan> spans_;
};

/// Panels begin at multiples of this, and so share no cache line of the result.
constexpr Slot panel_grain = 64;

/// The entries of each group of that many rows. Those of the transpose are told from a sample.
std::vector<double> entries_by_grain(const Csr& matrix, Side to) {
  const std::int64_t rows = to == Side::left ? matrix.rows() : matrix.columns;
  std::vector<double> entries((rows + panel_grain - 1) / panel_grain);
  if (to == Side::left) {
    for (std::int64_t row = 0; row < rows; row += panel_grain)
      entries[row / panel_grain] = static_cast<double>(
          matrix.starts[std::min(row + panel_grain, rows)] - matrix.starts[row]);
    return entries;
  }
  constexpr std::size_t stride = 61;
  for (std::size_t k = 0; k < matrix.indices.size(); k += stride)
    entries[matrix.indices[k] / panel_grain] += stride;
  return entries;
}

}  // namespace

void find_spans(const Csr& matrix, const Tile& tile, const RowPanel& panel,
                std::vector<EntrySpan>& spans) {
  const Slot* const indices = matrix.indices.data();
  // Without branches on the entries, the searches of several rows overlap.
  const auto first_from = [indices](EntrySpan span, Slot column) {
    if (span.first == span.end) return span.end;
    std::int64_t at = span.first;
    for (auto left = span.end - at; left > 1; left -= left / 2)
      at += (left / 2) & -std::int64_t{indices[at + left / 2] < column};
    return at + (indices[at] < column ? 1 : 0);
  };
  spans.resize(tile.width);
  for (Slot k = 0; k < tile.width; ++k) {
    const EntrySpan row{matrix.starts[tile.first_column + k],
                        matrix.starts[tile.first_column + k + 1]};
    spans[k] = {panel.first_row > 0 ? first_from(row, panel.first_row) : row.first,
                panel.end_row < matrix.columns ? first_from(row, panel.end_row) : row.end};
  }
}

std::vector<RowPanel> cut_into_panels(const Csr& matrix, Side to, std::size_t count) {
  const auto rows = static_cast<Slot>(to == Side::left ? matrix.rows() : matrix.columns);
  if (count == 1 || rows == 0) return std::vector<RowPanel>(1, {0, rows});
  // A row of d entries has about √d segments, each of which takes as long as this many entries.
  constexpr double segment_cost = 8;
  constexpr double row_cost = 4;  // For clearing its sum, and handing it over.
  auto costs = entries_by_grain(matrix, to);
  for (double& cost : costs)
    cost += segment_cost * std::sqrt(panel_grain * cost) + row_cost * panel_grain;
  std::partial_sum(costs.begin(), costs.end(), costs.begin());
  std::vector<RowPanel> panels;
  for (std::size_t k = 1; k <= count; ++k) {
    const auto groups =
        std::lower_bound(costs.begin(), costs.end(), costs.back() * k / count) - costs.begin() + 1;
    const Slot end = k == count ? rows : std::min<std::int64_t>(groups * panel_grain, rows);
    const Slot first = panels.empty() ? 0 : panels.back().end_row;
    if (end > first) panels.push_back({first, end});
  }
  return panels;
}

std::vector<Tile> cut_into_tiles(Slot columns, Slot boundary) {
  std::vector<Tile> tiles;
  for (Slot first = 0; first < columns; first = tiles.back().end_column()) {
    const Slot end = first < boundary ? boundary : columns;
    tiles.push_back({first, std::min(tile_width, end - first)});
  }
  return tiles;
}

std::vector<TileSegments> segments_of(const Csr& matrix, Side to, const std::vector<Tile>& tiles,
                                      const RowPanel& panel) {
  if (to == Side::left) return segments_of_rows(matrix, tiles, panel);
  ColumnCounter counter(matrix, panel);
  std::vector<TileSegments> segments;
  segments.reserve(tiles.size());
  for (const Tile& tile : tiles) segments.push_back(counter.segments(tile));
  return segments;
}

}  // namespace diaulos

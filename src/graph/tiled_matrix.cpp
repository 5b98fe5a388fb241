#include "graph/tiled_matrix.hpp"

#include <algorithm>
#include <numeric>

#include "graph/host_kernels.hpp"

namespace diaulos {

namespace {

using Tile = TiledMatrix::Tile;

/// A thread takes about this many entries at a time; on a GPU it takes one slice.
constexpr std::int64_t task_entries = runs_on_host ? 16384 : 1;

/// The part of a row that lies in one tile.
struct Segment {
  Slot row;
  Slot offset;
  Slot length;
};

std::vector<Tile> cut_into_tiles(Slot columns, Slot boundary) {
  std::vector<Tile> tiles;
  for (Slot first = 0; first < columns; first += tiles.back().width) {
    const Slot end = first < boundary ? boundary : columns;
    tiles.push_back({first, std::min(TiledMatrix::tile_width, end - first)});
  }
  return tiles;
}

std::size_t tile_of(const std::vector<Tile>& tiles, Slot column) {
  // At most one tile before the last is narrow, so the guess is at most one short.
  const std::size_t guess = column / TiledMatrix::tile_width;
  return column < tiles[guess].first_column + tiles[guess].width ? guess : guess + 1;
}

/// Longest first. Equal lengths stay in row order, so that y is visited in long ascending runs.
std::vector<Segment> sorted_by_length(const std::vector<Segment>& segments) {
  Slot longest = 0;
  for (const auto& segment : segments) longest = std::max(longest, segment.length);
  std::vector<std::size_t> next(longest + 1);
  for (const auto& segment : segments) ++next[longest - segment.length];
  std::exclusive_scan(next.begin(), next.end(), next.begin(), std::size_t{0});
  std::vector<Segment> sorted(segments.size());
  for (const auto& segment : segments) sorted[next[longest - segment.length]++] = segment;
  return sorted;
}

/// Each tile's segments in slice order, with empty ones in the spare row to fill the last slice.
std::vector<std::vector<Segment>> segments_by_tile(const Csr& matrix,
                                                   const std::vector<Tile>& tiles) {
  std::vector<std::vector<Segment>> segments(tiles.size());
  for (Slot row = 0; row < matrix.rows(); ++row) {
    const Slot* const begin = matrix.indices.data() + matrix.starts[row];
    const Slot* const end = matrix.indices.data() + matrix.starts[row + 1];
    for (const Slot* first = begin; first < end;) {
      const auto t = tile_of(tiles, *first);
      const Slot limit = tiles[t].first_column + tiles[t].width;
      const Slot* last = std::find_if(first, end, [&](Slot column) { return column >= limit; });
      segments[t].push_back(
          {row, static_cast<Slot>(first - begin), static_cast<Slot>(last - first)});
      first = last;
    }
  }
  const Segment filler{static_cast<Slot>(matrix.rows()), 0, 0};
  for (auto& list : segments) {
    while (list.size() % slice_rows != 0) list.push_back(filler);
    list = sorted_by_length(list);
  }
  return segments;
}

/// Writes one row of a slice: every eighth entry of `lane`, up to `steps` of them.
template <class Entry, class Value>
void write_lane(Entry* lane, Slot length, Slot steps, Entry padding, Value value) {
  for (Slot k = 0; k < length; ++k) lane[k * slice_rows] = static_cast<Entry>(value(k));
  for (Slot k = length; k < steps; ++k) lane[k * slice_rows] = padding;
}

template <class Sweep>
void run_tasks(const Tile& tile, const Array<std::int64_t>& task_starts, const Sweep& sweep_run) {
  const auto* starts = task_starts.data();
  Kokkos::parallel_for(
      "diaulos::graph::multiply",
      Kokkos::RangePolicy<ExecutionSpace, Kokkos::Schedule<Kokkos::Dynamic>>(
          tile.first_task, tile.last_task, Kokkos::ChunkSize(1)),
      KOKKOS_LAMBDA(std::int64_t task) { sweep_run(starts[task], starts[task + 1]); });
}

template <bool weighted, class Value>
struct PortableSweep {
  Slices slices;
  const Value* x;
  Value* y;

  KOKKOS_INLINE_FUNCTION void operator()(std::int64_t first, std::int64_t last) const {
    sweep<weighted>(slices, first, last, x, y);
  }
};

auto host_sweep(const double* /*x*/) {
  return chosen_host_kernel().single;
}
auto host_sweep(const Twin* /*x*/) {
  return chosen_host_kernel().twin;
}

}  // namespace

TiledMatrix::TiledMatrix(const Csr& matrix, Slot boundary)
    : tiles_(cut_into_tiles(static_cast<Slot>(matrix.columns), boundary)) {
  const auto segments = segments_by_tile(matrix, tiles_);

  std::vector<std::int64_t> starts{0};
  std::vector<std::int64_t> tasks{0};
  for (std::size_t t = 0; t < tiles_.size(); ++t) {
    tiles_[t].first_task = static_cast<std::int64_t>(tasks.size()) - 1;
    for (std::size_t s = 0; s < segments[t].size(); s += slice_rows) {
      starts.push_back(starts.back() + std::int64_t{segments[t][s].length} * slice_rows);
      if (starts.back() - starts[tasks.back()] >= task_entries ||
          s + slice_rows == segments[t].size()) {
        tasks.push_back(static_cast<std::int64_t>(starts.size()) - 1);
      }
    }
    tiles_[t].last_task = static_cast<std::int64_t>(tasks.size()) - 1;
  }

  const bool weighted = !matrix.weights.empty();
  task_starts_ = to_device("diaulos::graph::tasks", tasks);
  slice_starts_ = to_device("diaulos::graph::slices", starts);
  rows_ = uninitialized<Slot>("diaulos::graph::rows", (starts.size() - 1) * slice_rows);
  columns_ = uninitialized<TileColumn>("diaulos::graph::columns", starts.back() + column_lookahead);
  if (weighted) weights_ = uninitialized("diaulos::graph::weights", starts.back());

  const auto rows = Kokkos::create_mirror_view(rows_);
  const auto columns = Kokkos::create_mirror_view(columns_);
  const auto weights = Kokkos::create_mirror_view(weights_);
  std::size_t lane = 0;
  for (std::size_t t = 0; t < tiles_.size(); ++t) {
    const Tile& tile = tiles_[t];
    for (const Segment& segment : segments[t]) {
      const auto s = lane / slice_rows;
      const auto at = starts[s] + static_cast<std::int64_t>(lane % slice_rows);
      const auto steps = static_cast<Slot>((starts[s + 1] - starts[s]) / slice_rows);
      const auto from = matrix.starts[segment.row] + segment.offset;
      rows(lane++) = segment.row;
      write_lane(&columns(at), segment.length, steps, static_cast<TileColumn>(tile.width),
                 [&](Slot k) { return matrix.indices[from + k] - tile.first_column; });
      if (weighted) {
        write_lane(&weights(at), segment.length, steps, 0.0,
                   [&](Slot k) { return matrix.weights[from + k]; });
      }
    }
  }
  Kokkos::deep_copy(rows_, rows);
  Kokkos::deep_copy(columns_, columns);
  Kokkos::deep_copy(weights_, weights);
}

template <class Value>
void TiledMatrix::multiply(const Tile& tile, const Value* x, Value* y) const {
  const Slices slices{slice_starts_.data(), rows_.data(), columns_.data(), weights_.data()};
  if (weights_.size() > 0) {
    run_tasks(tile, task_starts_, PortableSweep<true, Value>{slices, x, y});
  } else if constexpr (runs_on_host) {
    run_tasks(tile, task_starts_, [=, run = host_sweep(x)](std::int64_t first, std::int64_t last) {
      run(slices, first, last, x, y);
    });
  } else {
    run_tasks(tile, task_starts_, PortableSweep<false, Value>{slices, x, y});
  }
}

template void TiledMatrix::multiply(const Tile&, const double*, double*) const;
template void TiledMatrix::multiply(const Tile&, const Twin*, Twin*) const;

void TiledMatrix::erase(Slot row, Slot column) {
  if (columns_.use_count() > 1) columns_ = copy_of(columns_);
  const Tile tile = tiles_[tile_of(tiles_, column)];
  const auto* rows = rows_.data();
  const auto* starts = slice_starts_.data();
  auto* columns = columns_.data();
  run_tasks(
      tile, task_starts_, KOKKOS_LAMBDA(std::int64_t first, std::int64_t last) {
        for (auto lane = first * slice_rows; lane < last * slice_rows; ++lane) {
          if (rows[lane] != row) continue;
          const auto s = lane / slice_rows;
          for (auto k = starts[s] + lane % slice_rows; k < starts[s + 1]; k += slice_rows) {
            if (columns[k] == column - tile.first_column) {
              columns[k] = static_cast<TileColumn>(tile.width);
            }
          }
        }
      });
}

}  // namespace diaulos

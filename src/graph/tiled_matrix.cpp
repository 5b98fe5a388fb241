#include "graph/tiled_matrix.hpp"

#include <algorithm>

#include "graph/slice_writer.hpp"

namespace diaulos {

namespace {

/// A thread takes about this many entries at a time; on a GPU it takes one slice.
constexpr std::int64_t task_entries = runs_on_host ? 16384 : 1;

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

auto host_sweep(const HostKernel& kernel, const double* /*x*/) {
  return kernel.single;
}
auto host_sweep(const HostKernel& kernel, const Twin* /*x*/) {
  return kernel.twin;
}

}  // namespace

TiledMatrix::TiledMatrix(const Csr& matrix, Side to, Slot boundary)
    : host_kernel_(&chosen_host_kernel()) {
  const bool transposed = to == Side::right;
  tiles_ = cut_into_tiles(static_cast<Slot>(transposed ? matrix.rows() : matrix.columns), boundary);
  auto segments = transposed ? segments_of_transpose(matrix, tiles_) : segments_of(matrix, tiles_);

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
  rows_ =
      uninitialized<Slot>("diaulos::graph::rows", (starts.size() - 1) * slice_rows + row_lookahead);
  columns_ = uninitialized<TileColumn>("diaulos::graph::columns", starts.back() + column_lookahead);
  if (weighted) weights_ = uninitialized("diaulos::graph::weights", starts.back());

  const auto rows = Kokkos::create_mirror_view(rows_);
  const auto columns = Kokkos::create_mirror_view(columns_);
  const auto weights = Kokkos::create_mirror_view(weights_);
  std::fill_n(rows.data() + rows.size() - row_lookahead, row_lookahead, 0);
  SliceWriter writer(matrix, starts, rows.data(), columns.data(), weights.data());
  for (std::size_t t = 0; t < tiles_.size(); ++t) {
    if (transposed) {
      writer.write_transposed(tiles_[t], segments[t]);
    } else {
      writer.write(tiles_[t], segments[t]);
    }
    segments[t] = std::vector<Segment>();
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
    run_tasks(tile, task_starts_,
              [=, run = host_sweep(*host_kernel_, x)](std::int64_t first, std::int64_t last) {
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

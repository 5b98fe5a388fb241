#include "graph/spmv/tiled_ellpack.hpp"

#include <algorithm>
#include <numeric>

#include "graph/spmv/slice_writer.hpp"

namespace diaulos {

namespace {

/// A host thread takes about this many entries at a time, so that scheduling costs little.
constexpr std::int64_t task_entries = runs_on_host ? 16384 : 1;

template <class Sweep>
void run_tasks(const Pass& pass, const Array<std::int64_t>& task_starts, const Sweep& sweep_run) {
  const auto* starts = task_starts.data();
  if (runs_on_host) {
    constexpr std::size_t tasks_worth_a_thread = 16;
    const auto* const own = starts + pass.first_task;
    return parallel::for_runs(
        "diaulos::graph::erase", pass.last_task - pass.first_task, tasks_worth_a_thread,
        [&](std::size_t first, std::size_t end) { sweep_run(own[first], own[end]); });
  }
  Kokkos::parallel_for(
      "diaulos::graph::erase",
      Kokkos::RangePolicy<ExecutionSpace, Kokkos::Schedule<Kokkos::Dynamic>>(
          pass.first_task, pass.last_task, Kokkos::ChunkSize(1)),
      KOKKOS_LAMBDA(std::int64_t task) { sweep_run(starts[task], starts[task + 1]); });
}

template <bool weighted, class Value>
void run_lanes(const Pass& pass, const Slices& slices, const Value* x, Value* y) {
  Kokkos::parallel_for(
      "diaulos::graph::multiply",
      Range(pass.first_slice * slice_rows, pass.last_slice * slice_rows),
      KOKKOS_LAMBDA(std::int64_t lane) { sweep_lane<weighted>(slices, lane, x, y); });
}

auto host_sweep(const HostKernel& kernel, const double* /*x*/) {
  return kernel.single;
}
auto host_sweep(const HostKernel& kernel, const Twin* /*x*/) {
  return kernel.twin;
}

/// Adds the slices of these segments to `starts`, and their tasks to `tasks`.
Pass plan_pass(const std::vector<Segment>& segments, std::vector<std::int64_t>& starts,
               std::vector<std::int64_t>& tasks) {
  const auto first_task = static_cast<std::int64_t>(tasks.size()) - 1;
  for (std::size_t s = 0; s < segments.size(); s += slice_rows) {
    starts.push_back(starts.back() + std::int64_t{segments[s].length} * slice_rows);
    if (starts.back() - starts[tasks.back()] >= task_entries || s + slice_rows == segments.size())
      tasks.push_back(static_cast<std::int64_t>(starts.size()) - 1);
  }
  return {first_task, static_cast<std::int64_t>(tasks.size()) - 1, tasks[first_task], tasks.back()};
}

}  // namespace

TiledEllpack::TiledEllpack(const Csr& matrix, Side to, Slot boundary, std::size_t panel_count)
    : host_kernel_(&chosen_host_kernel()),
      tiles_(cut_into_tiles(static_cast<Slot>(to == Side::right ? matrix.rows() : matrix.columns),
                            boundary)),
      panels_(cut_into_panels(matrix, to, panel_count)) {
  std::vector<std::vector<TileSegments>> segments(panels_.size());
  parallel::for_tasks("diaulos::graph::segments", panels_.size(), [&](std::size_t p) {
    segments[p] = segments_of(matrix, to, tiles_, panels_[p]);
  });
  const bool is_large = matrix.starts.back() > large_block_entries;

  std::vector<std::int64_t> starts{0};
  std::vector<std::int64_t> tasks{0};
  for (std::size_t t = 0; t < tiles_.size(); ++t) {
    tiles_[t].panel_slices.push_back(tasks.back());
    for (const auto& of_panel : segments) {
      for (const auto& pass : of_panel[t]) {
        if (!pass.empty()) tiles_[t].passes.push_back(plan_pass(pass, starts, tasks));
      }
      tiles_[t].panel_slices.push_back(tasks.back());
    }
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
  const SliceWriter::Target target{starts.data(), rows.data(), columns.data(), weights.data()};
  if (is_large) release_free_pages();
  parallel::for_tasks("diaulos::graph::slices", panels_.size(), [&](std::size_t p) {
    SliceWriter writer(matrix, to, panels_[p], target);
    for (std::size_t t = 0; t < tiles_.size(); ++t) {
      writer.write(tiles_[t], tiles_[t].panel_slices[p], segments[p][t]);
      for (auto& pass : segments[p][t]) {
        if (is_large) release_pages(pass.data(), pass.size() * sizeof(Segment));
      }
      segments[p][t] = {};
    }
  });
  Kokkos::deep_copy(rows_, rows);
  Kokkos::deep_copy(columns_, columns);
  Kokkos::deep_copy(weights_, weights);
}

template <class Value>
void TiledEllpack::multiply(const Tile& tile, std::size_t panel, const Value* x, Value* y,
                            KernelShape shape) const {
  const Slices slices{slice_starts_.data(), rows_.data(), columns_.data(), weights_.data()};
  const auto first = tile.panel_slices[panel];
  const auto last = tile.panel_slices[panel + 1];
  if (shape == KernelShape::slices && runs_on_host) {
    (weights_.size() > 0 ? sweep<true, Value> : host_sweep(*host_kernel_, x))(slices, first, last,
                                                                              x, y);
    return;
  }
  for (const Pass& pass : tile.passes) {
    if (pass.first_slice >= first && pass.last_slice <= last)
      (weights_.size() > 0 ? run_lanes<true, Value> : run_lanes<false, Value>)(pass, slices, x, y);
  }
}

template void TiledEllpack::multiply(const Tile&, std::size_t, const double*, double*,
                                     KernelShape) const;
template void TiledEllpack::multiply(const Tile&, std::size_t, const Twin*, Twin*,
                                     KernelShape) const;

void TiledEllpack::erase(const std::vector<LocalEntries::Position>& positions) {
  if (positions.empty()) return;
  if (columns_.use_count() > 1) columns_ = copy_of(columns_);

  // The positions as compressed rows, from the first of their rows to the last.
  Slot low = positions[0].row;
  Slot high = low;
  std::vector<char> touched(tiles_.size());
  for (const auto& [row, column] : positions) {
    low = std::min(low, row);
    high = std::max(high, row);
    touched[tile_of(tiles_, column)] = 1;
  }
  std::vector<std::int64_t> ends(std::size_t{high - low} + 2);
  for (const auto& position : positions) ++ends[position.row - low];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Slot> by_row(positions.size());
  for (const auto& [row, column] : positions) by_row[--ends[row - low]] = column;
  for (std::size_t r = 0; r + 1 < ends.size(); ++r)
    std::sort(by_row.begin() + ends[r], by_row.begin() + ends[r + 1]);
  const auto row_starts = to_device("diaulos::graph::erased_starts", ends);
  const auto erased = to_device("diaulos::graph::erased_columns", by_row);

  const auto* rows = rows_.data();
  const auto* starts = slice_starts_.data();
  auto* columns = columns_.data();
  for (std::size_t t = 0; t < tiles_.size(); ++t) {
    const Tile& tile = tiles_[t];
    if (touched[t] == 0 || tile.passes.empty()) continue;
    const Slot offset = tile.first_column;
    const auto padding = static_cast<TileColumn>(tile.width);
    const Pass all{tile.passes.front().first_task, tile.passes.back().last_task};
    run_tasks(
        all, task_starts_, KOKKOS_LAMBDA(std::int64_t first, std::int64_t last) {
          for (auto lane = first * slice_rows; lane < last * slice_rows; ++lane) {
            if (rows[lane] < low || rows[lane] > high) continue;
            // A lane's columns ascend, so one walk down both lists finds those that they share.
            auto next = row_starts(rows[lane] - low);
            const auto end = row_starts(rows[lane] - low + 1);
            const auto s = lane / slice_rows;
            for (auto k = starts[s] + lane % slice_rows; k < starts[s + 1] && next < end;
                 k += slice_rows) {
              if (columns[k] == padding) continue;
              while (next < end && erased(next) < offset + columns[k]) ++next;
              if (next < end && erased(next) == offset + columns[k]) columns[k] = padding;
            }
          }
        });
  }
}

// Tiles and strips ascend, so each row's entries are met in order.
Csr TiledEllpack::to_csr(Slot row_count) const {
  const auto on_host = [](const auto& array) {
    return Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), array);
  };
  const auto starts = on_host(slice_starts_);
  const auto rows = on_host(rows_);
  const auto columns = on_host(columns_);
  const auto weights = on_host(weights_);
  const auto for_each_entry = [&](const auto& visit) {
    for (const Tile& tile : tiles_) {
      if (tile.passes.empty()) continue;
      for (auto lane = tile.passes.front().first_slice * slice_rows;
           lane < tile.passes.back().last_slice * slice_rows; ++lane) {
        const auto s = lane / slice_rows;
        for (auto k = starts(s) + lane % slice_rows; k < starts(s + 1); k += slice_rows) {
          if (columns(k) != tile.width) visit(rows(lane), tile.first_column + columns(k), k);
        }
      }
    }
  };

  Csr matrix;
  matrix.columns = tiles_.empty() ? 0 : tiles_.back().end_column();
  matrix.starts = large_vector<std::int64_t>(row_count + std::size_t{1});
  std::int64_t* const next = matrix.starts.data() + 1;
  for_each_entry([&](Slot row, Slot /*column*/, std::int64_t /*k*/) { ++next[row]; });
  matrix.indices = large_vector<Slot, UnsetAllocator<Slot>>(std::reduce(next, next + row_count));
  if (weights.size() > 0) matrix.weights = large_vector<double>(matrix.indices.size());
  std::exclusive_scan(next, next + row_count, next, std::int64_t{0});
  for_each_entry([&](Slot row, Slot column, std::int64_t k) {
    if (weights.size() > 0) matrix.weights[next[row]] = weights(k);
    matrix.indices[next[row]++] = column;
  });
  return matrix;
}

}  // namespace diaulos

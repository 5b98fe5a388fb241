#include "graph/spmv/block_product.hpp"

#include <algorithm>

namespace diaulos {
namespace {

/// Interleaves the entries of x that other ranks need.
template <int width>
void collect_shared(const Halo& halo, const Operands<width>& operands, double* outgoing) {
  const Slot* shared = halo.shared.data();
  const auto x = operands.x;
  for_each_index(
      "diaulos::graph::collect", halo.shared.size(), KOKKOS_LAMBDA(std::int64_t i) {
        for (int v = 0; v < width; ++v) outgoing[i * width + v] = x[v][shared[i]];
      });
}

DIAULOS_BLOCK_FUNCTION void interleave_block(int n, const double* first, const double* second,
                                             double* both) {
#pragma omp simd
  for (std::int64_t i = 0; i < n; ++i) {
    both[2 * i] = first[i];
    both[2 * i + 1] = second[i];
  }
}

DIAULOS_BLOCK_FUNCTION void separate_block(int n, const double* both, double* first,
                                           double* second) {
#pragma omp simd
  for (std::int64_t i = 0; i < n; ++i) {
    first[i] = both[2 * i];
    second[i] = both[2 * i + 1];
  }
}

DIAULOS_BLOCK_FUNCTION void copy_block(int n, const double* from, double* to) {
#pragma omp simd
  for (int i = 0; i < n; ++i) to[i] = from[i];
}

/// Runs body(first row, number of rows) for the blocks of `count` rows, in parallel.
template <class Body>
void for_each_block(const char* label, std::int64_t count, const Body& body) {
  parallel::for_blocks(
      label, count, KOKKOS_LAMBDA(std::int64_t block) {
        body(block * blocks::rows, blocks::size(block, count));
      });
}

/// Copies a tile's part of the rank's own entries, interleaved, which also brings it into the
/// cache.
template <int width>
void stage_own(const Operands<width>& operands, const Tile& tile, double* staged) {
  const double* const first = operands.x[0] + tile.first_column;
  const double* const last = operands.x[width - 1] + tile.first_column;
  for_each_block(
      "diaulos::graph::stage", tile.width, KOKKOS_LAMBDA(std::int64_t at, int n) {
        width == 1 ? copy_block(n, first + at, staged + at)
                   : interleave_block(n, first + at, last + at, staged + 2 * at);
      });
}

/// The same for ghosts, which arrive interleaved.
void stage_ghosts(const double* ghosts, std::int64_t count, double* staged) {
  for_each_block(
      "diaulos::graph::stage", count,
      KOKKOS_LAMBDA(std::int64_t at, int n) { copy_block(n, ghosts + at, staged + at); });
}

void set_to_zero(double* entries, std::int64_t count) {
  for_each_block(
      "diaulos::graph::zero", count, KOKKOS_LAMBDA(std::int64_t at, int n) {
        for (int i = 0; i < n; ++i) entries[at + i] = 0;
      });
}

/// Moves the sums of the rows from `begin` up to `end` to y, leaving zeros.
template <int width>
void deliver(double* sums, std::int64_t begin, std::int64_t end, const Operands<width>& operands) {
  double* const first = operands.y[0] + begin;
  double* const last = operands.y[width - 1] + begin;
  for_each_block(
      "diaulos::graph::deliver", end - begin, KOKKOS_LAMBDA(std::int64_t at, int n) {
        double* const from = sums + width * (begin + at);
        width == 1 ? copy_block(n, from, first + at)
                   : separate_block(n, from, first + at, last + at);
        for (int i = 0; i < width * n; ++i) from[i] = 0;
      });
}

/// Adds other ranks' partial sums to y, one rank at a time: their entries may coincide.
template <int width>
void add_shared(const Halo& halo, const double* incoming, const Operands<width>& operands) {
  const Slot* shared = halo.shared.data();
  const auto y = operands.y;
  std::int64_t first = 0;
  for (const auto count : halo.shared_counts) {
    parallel::for_indices(
        "diaulos::graph::fold", count, KOKKOS_LAMBDA(std::int64_t k) {
          const std::int64_t i = first + k;
          for (int v = 0; v < width; ++v) y[v][shared[i]] += incoming[i * width + v];
        });
    first += count;
  }
}

}  // namespace

BlockProduct::BlockProduct(const std::shared_ptr<const Block>& block, const Csr& entries)
    : block_(block) {
  const Axis& rows = *block->axes.left;
  const Axis& columns = *block->axes.right;
  // A panel's product should take several times as long as waking its thread.
  constexpr std::size_t least_panel_entries = std::size_t{1} << 17U;
  std::size_t panels = 1;
  block->comm.agree([&] {
    if (runs_on_host) panels = parallel::parts_for(entries.indices.size(), least_panel_entries);
    matrices_.right = TiledEllpack(entries, Side::right, rows.own, panels);
    matrices_.left = TiledEllpack(entries, Side::left, columns.own, panels);
    if (entries.starts.back() > large_block_entries) release_free_pages();
  });

  const auto slots = std::max(rows.node_of_slot.size(), columns.node_of_slot.size());
  const auto work = [](const Axis& out, const Axis& in) {
    return out.node_of_slot.size() + in.halo->to_owners.entries();
  };
  const auto shared = std::max(rows.halo->shared.size(), columns.halo->shared.size());
  constexpr std::size_t cache_line = 16;
  tile_room_ = 2 * std::min<std::size_t>(slots, tile_width) + cache_line;
  tile_ = uninitialized("diaulos::graph::tile", panels * tile_room_);
  shared_ = uninitialized("diaulos::graph::messages", 2 * shared);
  sums_ =
      filled("diaulos::graph::sums", 2 * std::max(work(rows, columns), work(columns, rows)), 0.0);
}

template <int width>
void BlockProduct::multiply(Side to, const Operands<width>& operands) const {
  using Value = std::conditional_t<width == 1, double, Twin>;
  const Axis& in = *block_->axes[opposite(to)];
  const Axis& out = *block_->axes[to];
  const TiledEllpack& matrix = matrices_[to];
  // One vector's sums can be made in place, unless some of them belong to other ranks.
  const bool in_place = width == 1 && out.own == out.node_of_slot.size();
  double* const sums = in_place ? operands.y[0] : sums_.data();
  const auto ghosts =
      slice(sums_, width * out.node_of_slot.size(), width * in.halo->to_owners.entries());
  const auto& tiles = matrix.tiles();
  const auto ghost_tiles = std::partition_point(
      tiles.begin(), tiles.end(), [&](const Tile& tile) { return tile.first_column < in.own; });
  const auto multiply_tiles = [&](std::size_t panel, auto tile, auto end) {
    double* const staged = tile_.data() + panel * tile_room_;
    for (; tile != end; ++tile) {
      if (tile->panel_slices[panel] == tile->panel_slices[panel + 1]) continue;
      const std::int64_t length = width * std::int64_t{tile->width};
      tile < ghost_tiles
          ? stage_own(operands, *tile, staged)
          : stage_ghosts(ghosts.data() + width * std::int64_t{tile->first_column - in.own}, length,
                         staged);
      set_to_zero(staged + length, width);  // For the padding.
      matrix.multiply(*tile, panel, reinterpret_cast<const Value*>(staged),
                      reinterpret_cast<Value*>(sums));
    }
    // The thread that made the sums still has them in its cache.
    const auto [first_row, end_row] = matrix.panels()[panel];
    if (end == tiles.end() && !in_place)
      deliver(sums, std::min(first_row, out.own), std::min(end_row, out.own), operands);
  };

  collect_shared(*in.halo, operands, shared_.data());
  in.halo->to_ghosts.start(slice(shared_, 0, width * in.halo->shared.size()), width, ghosts);
  const auto& panels = matrix.panels();
  parallel::for_tasks("diaulos::graph::multiply", panels.size(), [&](std::size_t p) {
    if (in_place) set_to_zero(sums + panels[p].first_row, panels[p].rows());
    multiply_tiles(p, tiles.begin(), ghost_tiles);
  });
  in.halo->to_ghosts.finish();
  if (ghost_tiles != tiles.end()) {
    parallel::for_tasks("diaulos::graph::multiply", panels.size(),
                        [&](std::size_t p) { multiply_tiles(p, ghost_tiles, tiles.end()); });
  }

  const auto partial =
      slice(sums_, width * std::size_t{out.own}, width * out.halo->to_owners.entries());
  out.halo->to_owners.start(partial, width, slice(shared_, 0, width * out.halo->shared.size()));
  fill(ghosts, 0.0);
  out.halo->to_owners.finish();
  add_shared(*out.halo, shared_.data(), operands);
  fill(partial, 0.0);
}

template void BlockProduct::multiply(Side, const Operands<1>&) const;
template void BlockProduct::multiply(Side, const Operands<2>&) const;

void BlockProduct::erase(std::vector<LocalEntries::Position> positions) {
  matrices_.left.erase(positions);
  for (auto& position : positions) std::swap(position.row, position.column);
  matrices_.right.erase(positions);
}

Csr BlockProduct::to_csr() const {
  return matrices_.left.to_csr(static_cast<Slot>(block_->axes.left->node_of_slot.size()));
}

}  // namespace diaulos

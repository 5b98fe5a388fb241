#include "graph/block_product.hpp"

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

/// Interleaves a tile's entries, which lie `stride` apart in each of `x`, and ends them with zeros.
/// The copy also brings them into the cache.
template <int width, int stride>
void stage(const Kokkos::Array<const double*, width>& x, std::int64_t first, std::int64_t count,
           double* tile) {
  for_each_index(
      "diaulos::graph::stage", count, KOKKOS_LAMBDA(std::int64_t i) {
        for (int v = 0; v < width; ++v) tile[i * width + v] = x[v][(first + i) * stride];
      });
  for_each_index(
      "diaulos::graph::stage", width,
      KOKKOS_LAMBDA(std::int64_t v) { tile[count * width + v] = 0; });
}

/// Moves the first `count` sums to y, leaving zeros.
template <int width>
void deliver(double* sums, std::int64_t count, const Operands<width>& operands) {
  const auto y = operands.y;
  for_each_index(
      "diaulos::graph::deliver", count, KOKKOS_LAMBDA(std::int64_t i) {
        for (int v = 0; v < width; ++v) {
          y[v][i] = sums[i * width + v];
          sums[i * width + v] = 0;
        }
      });
}

/// Adds other ranks' partial sums to y, one rank at a time: their entries may coincide.
template <int width>
void add_shared(const Halo& halo, const double* incoming, const Operands<width>& operands) {
  const Slot* shared = halo.shared.data();
  const auto y = operands.y;
  std::int64_t first = 0;
  for (const auto count : halo.shared_counts) {
    if (count == 0) continue;
    Kokkos::parallel_for(
        "diaulos::graph::fold", Range(first, first + count), KOKKOS_LAMBDA(std::int64_t i) {
          for (int v = 0; v < width; ++v) y[v][shared[i]] += incoming[i * width + v];
        });
    first += count;
  }
}

}  // namespace

BlockProduct::BlockProduct(const std::shared_ptr<const Block>& block) : block_(block) {
  const Axis& rows = *block->axes.left;
  const Axis& columns = *block->axes.right;
  block->comm.agree([&] {
    matrices_.right = TiledMatrix(block->entries, Side::right, rows.own);
    matrices_.left = TiledMatrix(block->entries, Side::left, columns.own);
  });

  const auto slots = std::max(rows.node_of_slot.size(), columns.node_of_slot.size());
  const auto ghosts = std::max(rows.halo->to_owners.entries(), columns.halo->to_owners.entries());
  const auto shared = std::max(rows.halo->shared.size(), columns.halo->shared.size());
  tile_ = uninitialized("diaulos::graph::tile", 2 * (std::min<std::size_t>(slots, tile_width) + 1));
  ghosts_ = uninitialized("diaulos::graph::ghosts", 2 * ghosts);
  shared_ = uninitialized("diaulos::graph::messages", 2 * shared);
  sums_ = filled("diaulos::graph::sums", 2 * slots, 0.0);
}

template <int width>
void BlockProduct::multiply(Side to, const Operands<width>& operands) const {
  using Value = std::conditional_t<width == 1, double, Twin>;
  const Axis& in = *block_->axes[opposite(to)];
  const Axis& out = *block_->axes[to];
  const TiledMatrix& matrix = matrices_[to];
  // One vector's sums can be made in place, unless some of them belong to other ranks.
  const bool in_place = width == 1 && out.own == out.node_of_slot.size();
  double* const sums = in_place ? operands.y[0] : sums_.data();
  if (in_place) fill(LocalVector(sums, out.own), 0.0);
  const auto multiply_staged = [&](const Tile& tile) {
    matrix.multiply(tile, reinterpret_cast<const Value*>(tile_.data()),
                    reinterpret_cast<Value*>(sums));
  };

  collect_shared(*in.halo, operands, shared_.data());
  in.halo->to_ghosts.start(slice(shared_, 0, width * in.halo->shared.size()), width,
                           slice(ghosts_, 0, width * in.halo->to_owners.entries()));
  auto tile = matrix.tiles().begin();
  for (; tile != matrix.tiles().end() && tile->first_column < in.own; ++tile) {
    stage<width, 1>(operands.x, tile->first_column, tile->width, tile_.data());
    multiply_staged(*tile);
  }
  in.halo->to_ghosts.finish();

  Kokkos::Array<const double*, width> ghosts{};
  for (int v = 0; v < width; ++v) ghosts[v] = ghosts_.data() + v;
  for (; tile != matrix.tiles().end(); ++tile) {
    stage<width, width>(ghosts, tile->first_column - in.own, tile->width, tile_.data());
    multiply_staged(*tile);
  }

  const auto partial =
      slice(sums_, width * std::size_t{out.own}, width * out.halo->to_owners.entries());
  out.halo->to_owners.start(partial, width, slice(shared_, 0, width * out.halo->shared.size()));
  if (!in_place) deliver(sums, out.own, operands);
  out.halo->to_owners.finish();
  add_shared(*out.halo, shared_.data(), operands);
  fill(partial, 0.0);
}

template void BlockProduct::multiply(Side, const Operands<1>&) const;
template void BlockProduct::multiply(Side, const Operands<2>&) const;

void BlockProduct::erase(const LocalEntries::Position& position) {
  matrices_.left.erase(position.row, position.column);
  matrices_.right.erase(position.column, position.row);
}

}  // namespace diaulos

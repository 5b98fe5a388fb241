#pragma once

#include <diaulos/core/side.hpp>
#include <vector>

#include "core/views.hpp"
#include "graph/spmv/host_kernels.hpp"
#include "graph/spmv/sliced_ellpack.hpp"
#include "graph/spmv/tiles.hpp"

namespace diaulos {

/// What one thread of a product takes.
enum class KernelShape {
  slices,  ///< A run of slices, which suits a CPU's vector units and prefetchers.
  lanes,   ///< One row of a slice, which suits a GPU.
};

/// One rank's block of A or of Aᵀ, stored for products: tile by tile, in slices.
class TiledEllpack {
 public:
  TiledEllpack() = default;
  /// The matrix if `to` is left, and its transpose if it is right. No tile crosses the column
  /// `boundary`. There are at most `panel_count` panels.
  TiledEllpack(const Csr& matrix, Side to, Slot boundary, std::size_t panel_count = 1);

  const std::vector<Tile>& tiles() const { return tiles_; }
  const std::vector<RowPanel>& panels() const { return panels_; }

  /// y += (a panel's part of the tile) x. Value is double or Twin. `x` has the tile's entries and
  /// then a zero at x[tile.width]. Both shapes add in the same order, and `slices` runs on the
  /// caller's thread.
  template <class Value>
  void multiply(const Tile& tile, std::size_t panel, const Value* x, Value* y,
                KernelShape shape = runs_on_host ? KernelShape::slices : KernelShape::lanes) const;

  /// Takes entries out, in one pass. They are not subtracted, which would cancel the digits of
  /// small results.
  void erase(const std::vector<LocalEntries::Position>& positions);

  /// The entries as compressed rows again.
  Csr to_csr(Slot row_count) const;

 private:
  const HostKernel* host_kernel_ = nullptr;
  std::vector<Tile> tiles_;
  std::vector<RowPanel> panels_;
  Array<std::int64_t> task_starts_;
  Array<std::int64_t> slice_starts_;
  Array<Slot> rows_;
  Array<TileColumn> columns_;
  Array<double> weights_;
};

}  // namespace diaulos

#pragma once

#include <array>
#include <diaulos/core/linear_map.hpp>
#include <memory>

#include "graph/layout/block.hpp"
#include "graph/spmv/tiled_ellpack.hpp"

namespace diaulos {

/// The vectors that share one pass over the matrix.
template <int width>
struct Operands {
  Kokkos::Array<const double*, width> x;
  Kokkos::Array<double*, width> y;
};

/// Products with the matrix that the ranks' blocks make up, on packed vectors.
///
/// A product sends x along one direction of the grid, multiplies by the block, and sums the partial
/// results along the other. The tiles that need only the rank's own part of x run while the rest
/// of it is on its way.
class BlockProduct {
 public:
  BlockProduct(const std::shared_ptr<const Block>& block, const Csr& entries);

  /// Sets the first Axis::own entries of each y. Collective.
  template <int width>
  void multiply(Side to, const Operands<width>& operands) const;

  void erase(std::vector<LocalEntries::Position> positions);
  /// The entries as compressed rows again.
  Csr to_csr() const;

 private:
  std::shared_ptr<const Block> block_;
  PerSide<TiledEllpack> matrices_;  ///< By the side of the result.

  // Work space, with room for two vectors side by side.
  Array<double> tile_;  ///< One part of `tile_room_` entries for each panel.
  std::size_t tile_room_ = 0;
  Array<double> shared_;
  Array<double> sums_;  ///< The sums, and then the ghosts of x. Zero between products.
};

}  // namespace diaulos

#include <gtest/gtest.h>

#include <diaulos/core/hash.hpp>

#include "graph/products.hpp"
#include "graph/spmv/tiled_ellpack.hpp"

namespace diaulos {
namespace {

using test::entry;

TEST(HostKernels, AllGiveTheBitsOfThePortableOne) {
  const std::vector<std::int64_t> starts{0, 40, 48};
  std::vector<Slot> rows(16);
  std::iota(rows.rbegin(), rows.rend(), 0);
  rows.resize(rows.size() + row_lookahead);
  std::vector<TileColumn> columns(48 + column_lookahead);
  for (std::size_t k = 0; k < columns.size(); ++k) columns[k] = mix(k) % 40'000;
  std::vector<double> x(40'000);
  std::vector<Twin> twins(x.size());
  for (NodeId i = 0; i < 40'000; ++i) twins[i] = {x[i] = entry(i, 0), 2 * entry(i, 0)};

  const Slices slices{starts.data(), rows.data(), columns.data(), nullptr};
  std::vector<double> expected(16, 1);
  sweep<false>(slices, 0, 2, x.data(), expected.data());
  for (const auto& kernel : host_kernels()) {
    std::vector<double> y(16, 1);
    std::vector<Twin> twin_y(16, {1, 2});
    kernel.single(slices, 0, 2, x.data(), y.data());
    kernel.twin(slices, 0, 2, twins.data(), twin_y.data());
    EXPECT_EQ(y, expected) << kernel.name;
    for (int i = 0; i < 16; ++i) EXPECT_EQ(twin_y[i].second, 2 * expected[i]) << kernel.name;
  }
}

/// `width` vectors side by side, times a matrix of several tiles.
template <class Value, int width>
std::vector<double> product_in_shape(const TiledEllpack& matrix, std::size_t rows,
                                     KernelShape shape) {
  const auto y = filled("y", width * rows, 0.0);
  for (const Tile& tile : matrix.tiles()) {
    std::vector<double> part(width * (tile.width + std::size_t{1}));
    for (Slot k = 0; k < width * tile.width; ++k) part[k] = entry(k, tile.first_column);
    const auto x = to_device("x", part);
    for (std::size_t panel = 0; panel < matrix.panels().size(); ++panel) {
      matrix.multiply(tile, panel, reinterpret_cast<const Value*>(x.data()),
                      reinterpret_cast<Value*>(y.data()), shape);
    }
  }
  return to_host(y);
}

TEST(TiledEllpack, PanelsAndTheShapeForAGpuGiveTheSameBits) {
  constexpr Slot rows = 203;
  for (const bool weighted : {false, true}) {
    Csr csr;
    csr.columns = 2 * tile_width + 100;
    for (Slot row = 0; row < rows; ++row) {
      for (Slot column = row; column < csr.columns;
           column += 1 + mix(row, column) % (99 * row + 50)) {
        csr.indices.push_back(column);
        if (weighted) csr.weights.push_back(entry(column, row));
      }
      csr.starts.push_back(static_cast<std::int64_t>(csr.indices.size()));
    }
    for (const Side to : both_sides) {
      const TiledEllpack matrix(csr, to, 77);
      const std::size_t size = to == Side::left ? rows : csr.columns;
      const auto single = product_in_shape<double, 1>(matrix, size, KernelShape::lanes);
      EXPECT_GT(single[0], 0);
      EXPECT_EQ(single, (product_in_shape<double, 1>(matrix, size, KernelShape::slices)));
      const TiledEllpack in_panels(csr, to, 77, 3);
      EXPECT_GT(in_panels.panels().size(), 1);
      EXPECT_EQ(single, (product_in_shape<double, 1>(in_panels, size, KernelShape::slices)));
      EXPECT_EQ((product_in_shape<Twin, 2>(matrix, size, KernelShape::lanes)),
                (product_in_shape<Twin, 2>(matrix, size, KernelShape::slices)));
    }
  }
}

}  // namespace
}  // namespace diaulos

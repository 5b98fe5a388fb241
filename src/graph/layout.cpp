#include <fmt/format.h>

#include <diaulos/core/error.hpp>
#include <diaulos/graph/layout.hpp>

namespace diaulos {
namespace {

/// An r × c grid has r + c − 2 neighbours in a product, which is least for the squarest grid.
int squarest_columns(int ranks) {
  int columns = 1;
  for (int c = 2; c * c <= ranks; ++c) {
    if (ranks % c == 0) columns = c;
  }
  return columns;
}

}  // namespace

Layout::Layout(int ranks, int grid_columns)
    : ranks_(ranks),
      grid_columns_(grid_columns == 0 ? squarest_columns(ranks) : grid_columns),
      per_rank_(1.0 / ranks),
      per_column_(1.0 / grid_columns_) {
  if (grid_columns_ < 1 || ranks % grid_columns_ != 0) {
    throw InvalidArgument(
        fmt::format("a grid of {} ranks cannot have {} columns", ranks, grid_columns));
  }
}

}  // namespace diaulos

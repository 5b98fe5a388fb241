/// @file
/// Places for the nodes of a drawing.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace diaulos::cli {

struct Point {
  double x = 0;
  double y = 0;
};

using Places = std::vector<std::optional<Point>>;
using Links = std::vector<std::pair<std::size_t, std::size_t>>;

/// Keeps the given places, and puts any other node amid its neighbours. If none is given, distances
/// follow the lengths of the shortest paths, in time and memory of the nodes squared.
std::vector<Point> place_nodes(Places given, const Links& links);

}  // namespace diaulos::cli

#pragma once

#include <diaulos/core/scaled.hpp>
#include <diaulos/core/side.hpp>
#include <memory>
#include <vector>

#include "graph/matrix/edge_table.hpp"

namespace diaulos {

/// The n × n matrix scale · Σ_r left[r] right[r]ᵀ. Each factor is in the order of the local nodes.
struct LowRank {
  PerSide<std::vector<std::vector<double>>> factors;
  Scaled scale = 1;
  /// The error of an entry is at most about scale · noise.
  double noise = 0;
  /// The relative error in norm of the solves that gave the factors. `noise` is proportional to it.
  double error = 0;
  /// The error of a difference between two entries is at most this many times that of one.
  double spread = 2;
  /// Entries that take the place of the sum, each on the rank that the layout gives its edge.
  std::shared_ptr<const EdgeTable<double>> listed{};

  int rank() const { return static_cast<int>(factors.left.size()); }
};

}  // namespace diaulos

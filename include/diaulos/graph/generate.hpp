#pragma once

#include <cstdint>
#include <diaulos/core/communicator.hpp>
#include <diaulos/core/report.hpp>
#include <diaulos/graph/edge.hpp>

namespace diaulos {

struct RmatOptions {
  int scale = 10;                 ///< The graph has 2^scale nodes.
  std::int64_t edge_factor = 16;  ///< Edges drawn for each node.
  std::uint64_t seed = 1;
  ProgressCallback progress{};
};

/// This rank's share of an R-MAT graph with the Graph 500 probabilities (0.57, 0.19, 0.19, 0.05)
/// and shuffled node numbers. Loops are left out, and repeats merge when a Graph is built from it.
/// The graph is the same on any number of ranks. Collective.
EdgeList rmat(const Communicator& comm, const RmatOptions& options);

}  // namespace diaulos

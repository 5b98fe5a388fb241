#pragma once

#include <diaulos/core/report.hpp>
#include <diaulos/graph/graph.hpp>
#include <functional>
#include <vector>

namespace diaulos {

/// Scores the edge i → j as the product of a score of i and a score of j.
struct NodeFactors {
  /// Natural logarithms, in the order of Graph::local_nodes(); −∞ for zero.
  std::vector<double> log_source;
  std::vector<double> log_target;
  Report report{};
};

/// An edge criterion. It is called on every rank, with the graph as edited so far.
using Criterion = std::function<NodeFactors(const Graph&)>;

}  // namespace diaulos

/// @file
/// The walks from a start vector that may be far from the graph's core. A Krylov method would be
/// right only beside the largest entries, so these are series of positive terms, which end only
/// when every node's sum has.
#pragma once

#include <diaulos/graph/graph.hpp>

#include "centrality/series/frechet_entries.hpp"
#include "krylov/product_budget.hpp"

namespace diaulos {

struct WalkSeries {
  /// Alternating walks start on `side`. Directed ones apply A if it is left, and Aᵀ if it is right.
  Walks walks;
  Side side;
  double beta;
  double accuracy;  ///< Relative, at every node.
  /// Sums (βB)^k b, and not (βB)^k b / k!.
  bool geometric = false;
};

struct SampledWalks {
  /// For each time s, exp(sβB) b in the order of the local nodes. Directed walks have only `side`.
  PerSide<std::vector<std::vector<double>>> sums;
  int length = 0;  ///< The last term that matters in norm.
};

/// For a non-negative b. Throws InvalidArgument if the sums overflow, or the budget runs out.
/// Collective.
SampledWalks sample_walks(const Graph& graph, const WalkSeries& series,
                          const std::vector<double>& b, const std::vector<double>& times,
                          ProductBudget& budget);

}  // namespace diaulos

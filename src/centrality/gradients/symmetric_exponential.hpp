/// @file
/// The trace and the entries of exp(βA) for a symmetric, non-negative A. The entries are the
/// derivatives of the trace by those of βA. All calls are collective.
#pragma once

#include <diaulos/graph/graph.hpp>
#include <optional>

#include "centrality/series/low_rank.hpp"
#include "krylov/product_budget.hpp"

namespace diaulos {

struct SymmetricExponential {
  Scaled trace;
  double trace_error = 0;  ///< Relative.
  /// If the matrix lists entries, it has only those with i ≤ j, and F(i, j) + F(j, i) for i < j.
  LowRank matrix;
};

/// Whether A and Aᵀ agree to rounding on a random vector.
bool acts_symmetrically(const Graph& graph);

/// From a few dozen leading eigenpairs at most. Returns nothing if the other eigenvalues then still
/// make up more than the fraction `accuracy` of the trace.
std::optional<SymmetricExponential> exponential_by_eigenpairs(const Graph& graph, double beta,
                                                              double accuracy,
                                                              ProductBudget& budget);

/// Column by column, from the series of the walks that start at each node, as far as they carry
/// weight. That suits a graph whose walks stay near their start. Every rank takes a copy of the
/// entries, and nothing is returned if they are more than `most_edges_for_columns`. With an
/// accuracy of 0 every entry is right, however small.
std::optional<SymmetricExponential> exponential_by_columns(const Graph& graph, double beta,
                                                           double accuracy,
                                                           const ProgressCallback& progress,
                                                           ProductBudget& budget);
inline constexpr std::int64_t most_edges_for_columns = 1'000'000;

}  // namespace diaulos

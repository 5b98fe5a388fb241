/// @file
/// The measures that rest on a dominant eigenvalue. All calls are collective. They leave
/// Scores::totals to the caller, and count their products in the budget alone.
#pragma once

#include <diaulos/centrality/scores.hpp>
#include <diaulos/core/linear_map.hpp>
#include <diaulos/krylov/svd.hpp>

#include "krylov/product_budget.hpp"

namespace diaulos {

/// σ₁ and σ₂ to this tolerance tell whether σ₁ is repeated, as a value's error is about the square
/// of its residual.
inline constexpr double multiplicity_tolerance = 1e-6;

/// Values near σ₁ and σ₂, with the residuals that bound their errors.
LocalTriplets two_singular_values(const Graph& graph, double tolerance,
                                  std::int64_t max_products = SvdOptions().max_products);

/// Warns if the second of the values equals the first, and says whether it does.
bool warn_if_repeated(const LocalTriplets& two, Report& report);

/// HITS, right at every node.
Scores hits(const Graph& graph, const ScoreOptions& options, ProductBudget& budget);

/// The right (Side::left, for the sources) and the left Perron vector, right in norm.
struct PerronVectors {
  double value = 0;              ///< 0 if it was not found.
  PerSide<LocalVector> vectors;  ///< Of unit length, in the order of the local nodes.
  double error = 0;
  bool simple = true;
  bool cut_short = false;  ///< The budget ran out, so that the vectors are only estimates.
  Report report{};
};

/// Throws InvalidArgument for an acyclic graph.
PerronVectors perron_vectors(const Graph& graph, ProductBudget& budget);

/// Brings the simple Perron vectors of a slightly different graph up to date, by the power method.
/// Returns false, and leaves them spoilt, if the budget runs out or the eigenvalue may be
/// defective.
bool follow_perron_vectors(const Graph& graph, PerronVectors& perron, ProductBudget& budget);

/// The Perron vectors, right at every node.
Scores eigenvector_centrality(const Graph& graph, const ScoreOptions& options,
                              ProductBudget& budget);

/// The default factor of A in the Katz series: 0.85 / ρ(A), with σ₁ for ρ if the graph is acyclic.
double default_katz_factor(const Graph& graph, const ScoreOptions& options, ProductBudget& budget);

Scores katz(const Graph& graph, const ScoreOptions& options, ProductBudget& budget);

}  // namespace diaulos

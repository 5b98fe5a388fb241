/// @file
/// The measures that rest on a dominant eigenvalue. All calls are collective, and leave
/// Scores::totals to the caller.
#pragma once

#include <diaulos/centrality/scores.hpp>
#include <diaulos/core/linear_map.hpp>
#include <diaulos/krylov/svd.hpp>

#include "centrality/leading_pair.hpp"

namespace diaulos {

/// Values near σ₁ and σ₂, with the residuals that bound their errors.
LocalTriplets two_singular_values(const Graph& graph, double tolerance);

/// Warns if the second of the values equals the first, and says whether it does.
bool warn_if_repeated(const LocalTriplets& two, Report& report);

/// HITS, right at every node.
Scores hits(const Graph& graph, const ScoreOptions& options);

/// The right (Side::left, for the sources) and the left Perron vector, right in norm.
struct PerronVectors {
  double value = 0;
  PerSide<LocalVector> vectors;  ///< Of unit length, in the order of the local nodes.
  double error = 0;
  bool simple = true;
  Report report{};
};

/// Throws InvalidArgument for an acyclic graph.
PerronVectors perron_vectors(const Graph& graph);

/// The Perron vectors, right at every node.
Scores eigenvector_centrality(const Graph& graph, const ScoreOptions& options);

Scores katz(const Graph& graph, const ScoreOptions& options);

}  // namespace diaulos

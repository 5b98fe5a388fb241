/// @file
/// Hub and authority scores. All calls are collective, and refuse negative weights.
#pragma once

#include <cstdint>
#include <diaulos/centrality/totals.hpp>
#include <diaulos/core/report.hpp>
#include <diaulos/graph/graph.hpp>
#include <string_view>
#include <vector>

namespace diaulos {

enum class Measure {
  gtc,           ///< "gTC": gsinh(A) 1 and gsinh(Aᵀ) 1.
  hits,          ///< "HITS": the leading singular vectors u₁ and v₁.
  tc,            ///< "TC": exp(A) 1 and exp(Aᵀ) 1.
  eig,           ///< "eig": the right and the left Perron vector.
  bipartite_tc,  ///< "b:TC": the two halves of exp([0 A; Aᵀ 0]) 1.
  degree,        ///< "degree": A 1 and Aᵀ 1.
  katz,          ///< "katz": (I − αA)⁻¹ 1 and (I − αAᵀ)⁻¹ 1.
};

/// The measure of that name, in any letter case. Throws InvalidArgument, listing the names.
Measure parse_measure(std::string_view name);
std::string_view to_string(Measure measure);

/// Which norm of a HITS or Perron vector is 1.
enum class Scaling { two_norm, sum, max };

struct ScoreOptions {
  double tolerance = default_tolerance;  ///< Relative, at every node.
  double beta = 1;                       ///< Scores βA in place of A.
  Scaling scaling = Scaling::two_norm;
  double katz_alpha = 0;  ///< 0 takes 0.85 / ρ(βA), with σ₁ for ρ if the graph is acyclic.
  /// After this many products the result is returned as it is, marked as not converged.
  std::int64_t max_products = 40'000;
  ProgressCallback progress;
};

struct Scores {
  /// Natural logarithms, in the order of Graph::local_nodes(); −∞ for a score of zero.
  std::vector<double> log_hub;
  std::vector<double> log_authority;
  Totals totals;  ///< T_hC and T_aC, whatever the measure.
  /// How many nodes have a score that may miss the tolerance.
  std::int64_t unresolved_nodes = 0;
  Report report;
};

Scores score(const Graph& graph, Measure measure, const ScoreOptions& options = {});

/// The scores C_h and C_a, each within the tolerance at every node. Takes a few dozen products
/// where the graph has one dominant core, and at worst about 2σ₁ + 15√σ₁.
inline Scores communicability(const Graph& graph, const ScoreOptions& options = {}) {
  return score(graph, Measure::gtc, options);
}

struct TotalsResult {
  Totals totals;
  Report report;
};

/// T_hC and T_aC alone, which is cheaper than scoring the nodes.
TotalsResult total_communicability(const Graph& graph, const ScoreOptions& options = {});

struct RankedNode {
  NodeId node = 0;
  double log_score = 0;
};

/// The `count` nodes with the highest of the local `log_scores`, on every rank. Scores within
/// `tolerance` of each other are ties, which go by node order.
std::vector<RankedNode> top_nodes(const Graph& graph, const std::vector<double>& log_scores,
                                  std::int64_t count, double tolerance = default_tolerance);

}  // namespace diaulos

/// @file
/// Hub and authority scores. All calls are collective, and refuse negative weights.
#pragma once

#include <cstdint>
#include <diaulos/centrality/totals.hpp>
#include <diaulos/core/report.hpp>
#include <diaulos/graph/graph.hpp>
#include <string>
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
  subgraph,      ///< "subgraph": the diagonals of cosh(√(AAᵀ)) and cosh(√(AᵀA)).
  estrada,       ///< "estrada": the diagonal of exp(A), for hubs and authorities alike.
};

/// The measure of that name, in any letter case. Throws InvalidArgument, listing the names.
Measure parse_measure(std::string_view name);
std::string_view to_string(Measure measure);

/// Which norm of a HITS or Perron vector is 1.
enum class Scaling { two_norm, sum, max };

inline constexpr std::int64_t default_max_products = 40'000;

/// The Progress::stage that counts the nodes whose subgraph centrality has been computed.
inline constexpr std::string_view subgraph_stage = "nodes";

struct ScoreOptions {
  double tolerance = default_tolerance;  ///< Relative, at every node.
  double beta = 1;                       ///< Scores βA in place of A.
  Scaling scaling = Scaling::two_norm;
  double katz_alpha = 0;  ///< 0 takes 0.85 / ρ(βA), with σ₁ for ρ if the graph is acyclic.
  /// Caps the products of a call, those for the totals included, to within one step. The result is
  /// then the best estimate, marked as not converged. The measures that are diagonals may take a
  /// Krylov run for each node, and finish the run that they are in.
  std::int64_t max_products = default_max_products;
  ProgressCallback progress;
  /// Whether `max_products` holds for the diagonals even at its default value. Any other always
  /// does.
  bool caps_diagonals = false;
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

/// The β at which βσ₁ is `relative_beta`, to ten digits. Without any edge it is `relative_beta`.
double beta_for(const Graph& graph, double relative_beta);

struct RankedNode {
  NodeId node = 0;
  double log_score = 0;
};

/// The `count` nodes with the highest of the local `log_scores`, on every rank. Scores within
/// `tolerance` of each other are ties, which go by node order.
std::vector<RankedNode> top_nodes(const Graph& graph, const std::vector<double>& log_scores,
                                  std::int64_t count, double tolerance = default_tolerance);

/// The scores are scale · values.
struct ScoreVector {
  Teuchos::RCP<Vector> values;  ///< On the graph's domain map.
  /// 1, unless the square of the largest score would overflow a double. Then it is that score, and
  /// values too small for a double are zero.
  Scaled scale = 1;
};

/// Scores::log_hub or Scores::log_authority as a Tpetra vector of the scores themselves.
ScoreVector score_vector(const Graph& graph, const std::vector<double>& log_scores);

struct NodeScores {
  NodeId node = 0;
  Scaled hub;
  Scaled authority;
};

/// The scores of the nodes with these labels, in the same order. Each rank may ask for other nodes.
/// Throws InvalidArgument if a label is not in the graph.
std::vector<NodeScores> scores_by_label(const Graph& graph, const Scores& scores,
                                        const std::vector<std::string>& labels);

}  // namespace diaulos

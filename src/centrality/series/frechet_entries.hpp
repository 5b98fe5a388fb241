/// @file
/// Single terms of the walk series at some nodes. They give derivatives and changes of the totals
/// as sums of positive numbers, which are right however small they are: by Duhamel's formula an
/// entry w at (i, j) adds to bᵀ exp(βB) b
///
///     βw Σ_kl (t'_k(i) t_l(j) + t_k(i) t'_l(j)) k! l! / (k + l + 1)!,
///
/// where t are the terms of the series without the entry and t' those with it. All calls that take
/// a graph are collective.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <diaulos/centrality/scores.hpp>
#include <vector>

#include "centrality/series/low_rank.hpp"

namespace diaulos {

enum class Walks {
  /// B is [0 A; Aᵀ 0]. A side has the even terms of the series from its own ones, and the odd terms
  /// of the other.
  alternating,
  /// The sources have the terms of exp(βAᵀ) 1, and the targets those of exp(βA) 1.
  directed,
};

/// The factor of t_k(i) t_l(j) in a sum, by k mod 2 and l mod 2.
using ParityFactors = std::array<std::array<Scaled, 2>, 2>;

/// The factors that give slopes.left · T_hC + slopes.right · T_aC.
inline ParityFactors alternating_factors(const PerSide<Scaled>& slopes) {
  return {{{0, slopes.left}, {slopes.right, 0}}};
}

class FrechetEntries {
 public:
  /// Series up to this length are paired in doubles, once for each node. Longer ones take an
  /// extended precision, and their length squared for each edge.
  static constexpr int longest_in_doubles = 480;

  /// Follows the series at the nodes as sources (left) and as targets, for at most `most_terms`
  /// terms if that is positive. Each rank names any nodes, in any order and with repeats.
  FrechetEntries(const Graph& graph, const PerSide<std::vector<NodeId>>& nodes, Walks walks,
                 const ScoreOptions& options, int most_terms = 0);

  /// Σ_kl t_k(i) t_l(j) k! l! / (k + l + 1)! times the factors, for edges between the nodes, with
  /// this graph's terms at the source and those of `other` at the target. Local.
  std::vector<Scaled> pairings(const std::vector<Edge>& edges, const FrechetEntries& other,
                               const ParityFactors& factors) const;

  /// All the pairings, if the nodes are each rank's own. No entry is above the true one, and all
  /// are within the tolerance if complete(). Local.
  LowRank separated(const ParityFactors& factors) &&;
  /// Whether the series ended, with no term too large for separated().
  bool complete() const { return finished_ && plain_; }

  /// The terms t₀, t₁, … at one of the nodes, up to the last that is not zero. Local.
  std::vector<long double> terms_at(Side side, NodeId node) const;

  const Report& report() const { return report_; }

 private:
  struct Term {
    std::vector<double> values;  ///< At the nodes of one side.
    bool logarithmic = false;
  };

  Layout layout_;
  PerSide<std::vector<NodeId>> nodes_;  ///< Ascending by owner and then by node, without repeats.
  PerSide<std::vector<Term>> terms_;
  bool finished_ = false;
  bool plain_ = true;  ///< No term is held as logarithms.
  Report report_;
};

/// About how many terms a series has. They peak at k = `growth`, and fall off like a normal density
/// of that variance.
inline double series_length(double growth) {
  return std::max(growth, 0.0) + 7 * std::sqrt(std::max(growth, 0.0)) + 12;
}

/// The sources (left) and the targets of some edges.
PerSide<std::vector<NodeId>> ends_of(const std::vector<Edge>& edges);

/// For alternating walks, log ∫₀¹ gsinh(sβA) 1 ds and the same for Aᵀ; for directed ones,
/// log ∫₀¹ exp(sβAᵀ) 1 ds and the same for A. They are the part of a pairing in which the other end
/// has only its first term, and are in the order of the local nodes.
PerSide<std::vector<double>> integrated_scores(const Graph& graph, Walks walks,
                                               const ScoreOptions& options, Report& report);

}  // namespace diaulos

/// @file
/// Edge scores in separated form, which can be searched without looking at every pair of nodes.
#pragma once

#include <algorithm>
#include <diaulos/edit/modify.hpp>

#include "centrality/measures/ranking.hpp"
#include "centrality/series/logarithms.hpp"
#include "centrality/series/low_rank.hpp"

namespace diaulos {

/// Scores the edge i → j as the entry (i, j) of a low-rank matrix.
struct EdgeForm {
  LowRank matrix;
  /// Whether the factors are held as logarithms, as they must be if small scores matter.
  bool logarithmic = false;
  /// Whether the score of an existing edge is multiplied by its weight.
  bool by_weight = false;
  /// Lower entries count as this much, so that what is mere rounding ties. Not for logarithms.
  double floor = -HUGE_VAL;

  /// source(i) · target(j), from logarithms.
  static EdgeForm product(std::vector<double> log_source, std::vector<double> log_target);
  /// source(i) + target(j), from logarithms.
  static EdgeForm sum(std::vector<double> log_source, std::vector<double> log_target);

  /// Scores a pair as its two directions together.
  EdgeForm two_way() const;
};

/// Turns the factors of two nodes into a key, which is higher the earlier the edge comes.
class Keys {
 public:
  Keys(const EdgeForm& form, Order order, double tolerance)
      : rank_(form.matrix.rank()),
        logarithmic_(form.logarithmic),
        sign_(order == Order::highest ? 1 : -1),
        floor_(form.floor),
        scale_(form.matrix.scale),
        ties_{tolerance, !form.logarithmic} {}

  int rank() const { return rank_; }
  const Ties& ties() const { return ties_; }
  Scaled score(double key) const {
    return scale_ * (logarithmic_ ? Scaled::from_log(sign_ * key) : sign_ * key);
  }

  double of(const double* source, const double* target) const {
    double sum = logarithmic_ ? log_of_zero : 0;
    for (int r = 0; r < rank_; ++r) {
      sum = logarithmic_ ? log_add(sum, source[r] + target[r]) : sum + source[r] * target[r];
    }
    return of_entry(sum);
  }
  double of_entry(double entry) const { return sign_ * std::max(entry, floor_); }

  /// The key of the score times a weight.
  double weighted(double key, double weight) const {
    return logarithmic_ ? key + sign_ * std::log(weight) : key * weight;
  }

  /// The factors of a set of nodes lie between these.
  struct Box {
    const double* low;
    const double* high;
  };

  /// No edge from the one set to the other has a higher key. It is exact for two single nodes.
  double bound(const Box& sources, const Box& targets) const {
    if (logarithmic_)
      return sign_ > 0 ? of(sources.high, targets.high) : of(sources.low, targets.low);
    double sum = 0;
    for (int r = 0; r < rank_; ++r) {
      const double low = sign_ * sources.low[r];
      const double high = sign_ * sources.high[r];
      sum += std::max(std::max(low * targets.low[r], low * targets.high[r]),
                      std::max(high * targets.low[r], high * targets.high[r]));
    }
    return of_entry(sign_ * sum);
  }

  /// bound() for each of `count` nodes, given factor by factor, with one box.
  std::vector<double> bounds(const std::vector<std::vector<double>>& factors, std::size_t count,
                             const Box& others) const;

 private:
  int rank_;
  bool logarithmic_;
  double sign_;
  double floor_;
  Scaled scale_;
  Ties ties_;
};

/// scale · x yᵀ for two non-negative vectors with entries of at most about 1, and with this error
/// in norm. Collective.
LowRank outer_product(const Communicator& comm, PerSide<std::vector<double>> vectors,
                      const Scaled& scale, double error);
LowRank zero_matrix(const Graph& graph);
/// The matrix with factor · (terms.left(i) + terms.right(j)) added to each entry, in the unit of
/// its scale.
LowRank with_node_terms(LowRank matrix, const PerSide<std::vector<double>>& terms, double factor);

/// The sum of each local node's row (left) or column, in the unit of the scale. Collective.
std::vector<double> node_sums(const Graph& graph, const LowRank& matrix, Side side);

/// The lowest and the highest of the values; ∞ and −∞ if there are none.
std::pair<double, double> range_of(const std::vector<double>& values);

/// The factors of some nodes on one side, those of each node together. Collective; each rank names
/// its own nodes.
std::vector<double> factors_at(const Graph& graph, const EdgeForm& form, Side side,
                               const std::vector<NodeId>& nodes);

/// The same where all ranks name the same nodes.
std::vector<double> shared_factors_at(const Graph& graph, const EdgeForm& form, Side side,
                                      const std::vector<NodeId>& nodes);

std::vector<Edge> edges_of(const std::vector<RankedEdge>& ranked);

/// The keys of some edges, without regard to their weights. Collective, with one list on all ranks.
std::vector<Keyed<Edge>> keyed(const Graph& graph, const EdgeForm& form, const Keys& keys,
                               const std::vector<Edge>& edges);

}  // namespace diaulos

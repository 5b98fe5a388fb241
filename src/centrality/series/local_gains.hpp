/// @file
/// What a few edges add to the walk sums at their own ends. It counts the walks that use only those
/// edges, and then go on in the graph without them:
///
///     d_k = βE (d_{k−1} + t_{k−1}) / k,
///
/// for the edges E and the graph's own terms t. The walks that leave E and come back to it are
/// missing, so each gain is a lower bound, and what it misses grows with every weight in E.
#pragma once

#include "centrality/series/frechet_entries.hpp"
#include "centrality/series/local_walks.hpp"

namespace diaulos {

class LocalGains {
 public:
  /// For the measure gTC, b:TC or TC. The graph lacks the edges, whose weights start at zero. Its
  /// series is cut after `most_terms` terms if that is positive. Collective, with one list on all
  /// ranks; the other calls are local.
  LocalGains(const Graph& graph, const std::vector<Edge>& edges, Measure measure,
             const ScoreOptions& options, int most_terms, Report& report);

  void set_weight(std::size_t edge, double weight);
  /// The gains of the edge's source as a hub (left), and of its target as an authority.
  PerSide<long double> at(std::size_t edge);
  /// Whether the gains at this edge miss nothing, as no walk from its ends can leave the edges.
  bool whole(std::size_t edge) const { return pieces_[places_[edge].first].whole; }
  /// The edges that share their gains with this one, because a path of edges joins them.
  const std::vector<std::size_t>& joined_to(std::size_t edge) const {
    return pieces_[places_[edge].first].members;
  }

 private:
  struct Piece {
    std::vector<std::size_t> members;
    std::vector<WeightedEdge> entries;  ///< Between the places of their ends.
    PerSide<std::vector<NodeId>> nodes;
    LocalTerm<long double> terms;  ///< t_k(i) is at i + k · nodes.
    std::size_t length = 0;
    LocalTerm<long double> gains;
    bool stale = true;
    bool whole = false;
  };

  void sum(Piece& piece) const;

  Measure measure_;
  double beta_;
  std::vector<Piece> pieces_;
  std::vector<std::pair<std::size_t, std::size_t>> places_;  ///< Each edge's piece, and its entry.
};

}  // namespace diaulos

/// @file
/// Many greedy steps from a few solves, for node scores that are sums over walks.
///
/// Such scores are monotone in A. So the scores now, and those with the next likely edits all made,
/// enclose the scores after any subset of those edits. At the edits' own ends that enclosure is
/// wide, and LocalGains narrows it to the walks that leave the edited edges and come back. A step
/// needs a solve only if the best edge's lead is within what remains.
#pragma once

#include "centrality/series/local_gains.hpp"
#include "edit/criteria/products/reuse.hpp"

namespace diaulos {

/// All calls are collective.
class LookAhead {
 public:
  static bool suits(const Workspace& workspace, Measure measure);

  LookAhead(Workspace& workspace, Measure measure) : workspace_(workspace), measure_(measure) {}

  /// The first candidates, if the enclosure holds the graph as it is now and can tell them.
  std::optional<std::vector<RankedEdge>> rank(const Request& request);
  /// Makes an enclosure, unless one exists or the recent ones cost more products than they saved.
  /// `now` has the scores of the present graph, and `products` is what those cost.
  void prepare(const EdgeForm& now, const Request& request, std::int64_t products);

 private:
  using NodeLogs = PerSide<std::vector<double>>;
  using AtEnds = std::vector<PerSide<long double>>;  ///< For each directed edge of the list.

  /// A candidate's key by the lower scores, and how much the logarithm of its score may be higher.
  struct Rating {
    double key = 0;
    double width = 0;
    double probe = 0;  ///< The width if the open edges had random weights.
  };

  bool enclose(const EdgeForm& now, const Request& request);
  /// Lists the likely edits and the candidates that they affect much. Returns the far scores.
  NodeLogs list_edges(const NodeLogs& near, const Request& request);
  std::vector<Keyed<Edge>> first_outside(const NodeLogs& logs, Order order, std::size_t count,
                                         const Request& request) const;
  std::vector<Move> moves_on(std::size_t count, Action kind) const;
  NodeLogs scores_of(const Graph& graph);
  AtEnds at_ends(const NodeLogs& logs) const;
  /// What the local gains miss of these scores, where the open edges have these weights.
  AtEnds missed(const AtEnds& scores, const std::vector<Edit>& open);
  void rate(std::size_t candidate);
  /// Follows the workspace's moves, and says whether they all were open.
  bool follow();
  bool surely_before(std::size_t first, std::size_t second) const;
  void close();

  std::size_t ways() const { return workspace_.options().symmetric ? 2 : 1; }
  bool adding() const { return workspace_.action() == Action::add; }

  Workspace& workspace_;
  Measure measure_;

  /// The candidates that are rated one by one. The first `open_` may be edited.
  std::vector<Edge> listed_;
  std::size_t open_ = 0;
  std::vector<double> weights_;  ///< Of the open ones' directed edges.
  /// No other candidate comes before this one, at any graph within the enclosure.
  std::optional<Keyed<Edge>> horizon_;
  std::optional<LocalGains> gains_;
  AtEnds lower_;
  AtEnds slack_;
  AtEnds probe_slack_;  ///< Empty, if there was no probe.
  std::vector<Rating> ratings_;
  MoveMark mark_;
  bool failed_ = false;  ///< Whether a solve has missed the tolerance.

  std::size_t length_ = 0;  ///< How many likely edits to list.
  double solve_ = 1;        ///< The products of one solve.
  double debt_ = 0;         ///< The products of this enclosure, less those that it has saved.
  double pause_ = 0;        ///< How many steps to let pass before the next.
  double patience_ = 1;     ///< Doubles with each enclosure in a row that has not paid.
};

}  // namespace diaulos

/// @file
/// The best pairs of nodes without an edge under an EdgeForm, exactly and without n² work.
///
/// Each node gets a bound on its best edge. The ranks share a window of the sources and targets
/// with the highest bounds, and each searches the pairs that the layout gives it: source by source,
/// down a tree of boxes around the targets, as far as the bounds allow. The result stands if its
/// last pair comes before the bound of every node outside the window; otherwise the window grows.
#pragma once

#include <functional>
#include <unordered_map>
#include <vector>

#include "edit/criteria/edge_form.hpp"
#include "edit/search/linked_pairs.hpp"
#include "edit/search/node_window.hpp"

namespace diaulos {

class PairSearch {
 public:
  using Filter = std::function<bool(const Edge&)>;

  struct Target {
    LinkedPairs::Target links;
    std::size_t flag;  ///< Its place among a source's flags.
  };

  /// `allowed` marks the local nodes that may be a source and a target. With `two_way`, only pairs
  /// without an edge in either direction count, each as its edge from the smaller node. Collective.
  PairSearch(const Graph& graph, const PerSide<std::vector<char>>& allowed, bool two_way);

  const LinkedPairs& linked() const { return linked_; }
  /// Keeps these nodes, and no others, from being an end. Local.
  void pass_over(const std::vector<NodeId>& nodes) { window_.pass_over(nodes); }

  /// The first `count` pairs that pass the filter. A pair that fails it must fail in all later
  /// calls with the same `lineage`, unless that is 0. Collective.
  std::vector<Keyed<Edge>> best(const EdgeForm& form, const Keys& keys, std::size_t count,
                                const Filter& filter, std::uint64_t lineage);

 private:
  std::vector<Keyed<Edge>> best_by_factors(const EdgeForm& form, const Keys& keys,
                                           std::size_t count, const Filter& filter);
  /// For each local node, a key that none of its edges exceeds.
  PerSide<std::vector<double>> node_bounds(const EdgeForm& form, const Keys& keys) const;
  Target target(NodeId node);
  std::vector<Keyed<Edge>> best_in_window(const Keys& keys, std::size_t count,
                                          const Filter& filter);
  /// The first `count` of all ranks' leaders.
  std::vector<Keyed<Edge>> merged(Leaders<Edge>& leaders, std::size_t count,
                                  const Ties& ties) const;

  const Graph& graph_;
  Communicator self_{MPI_COMM_SELF};
  bool two_way_;
  LinkedPairs linked_;
  NodeWindow window_;

  /// A long greedy search meets the edges that it has added at every step. For a source with many,
  /// a flag for each target says that the pair is taken, which spares looking it up.
  std::unordered_map<NodeId, std::vector<char>> taken_;
  EdgeTable<Target> flagged_targets_;  ///< By their loops.
  std::uint64_t lineage_ = 0;
};

}  // namespace diaulos

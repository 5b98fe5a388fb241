/// @file
/// The best pairs of nodes without an edge under an EdgeForm, exactly and without n² work.
///
/// Each node gets a bound on its best edge. The ranks share a window of the sources and targets
/// with the highest bounds, and each searches the pairs that the layout gives it: source by source,
/// down a tree of boxes around the targets, as far as the bounds allow. The result stands if it
/// comes before the bound of the first node outside the window; otherwise the window grows.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "edit/edge_form.hpp"
#include "edit/linked_pairs.hpp"

namespace diaulos {

class PairSearch {
 public:
  using Filter = std::function<bool(const Edge&)>;

  /// `allowed` marks the local nodes that may be an end. With `two_way`, only pairs without an edge
  /// in either direction count, each as its edge from the smaller node. Collective.
  PairSearch(const Graph& graph, const std::vector<char>& allowed, bool two_way);

  /// The first `count` pairs that pass the filter. Collective.
  std::vector<Keyed<Edge>> best(const EdgeForm& form, const Keys& keys, std::size_t count,
                                const Filter& filter);

 private:
  using Window = std::vector<Keyed<NodeId>>;

  std::vector<double> bounds(const EdgeForm& form, const Keys& keys, Side side) const;
  Window leading_nodes(Side side, const std::vector<double>& bounds, const Ties& ties,
                       std::size_t count);
  std::vector<Keyed<Edge>> best_within(const PerSide<Window>& windows, const EdgeForm& form,
                                       const Keys& keys, std::size_t count, const Filter& filter);

  const Graph& graph_;
  bool two_way_;
  std::vector<NodeId> nodes_;
  std::vector<char> allowed_;
  std::vector<char> offered_;  ///< Work space of leading_nodes(); zero between calls.
  LinkedPairs linked_;
  PerSide<std::size_t> window_;                     ///< What was enough last time.
  PerSide<std::vector<std::int64_t>> last_window_;  ///< This rank's nodes in it.
};

}  // namespace diaulos

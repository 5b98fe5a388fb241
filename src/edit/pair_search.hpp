/// @file
/// The best pairs of nodes under an EdgeForm, exactly and without n² work.
///
/// Each node gets a bound on its best edge. The ranks share a window of the sources and targets
/// with the highest bounds and go through its pairs in order. The result stands if it comes before
/// the bound of the first node outside the window; otherwise the window grows.
#pragma once

#include <functional>
#include <vector>

#include "edit/edge_form.hpp"

namespace diaulos {

class PairSearch {
 public:
  /// Removes from a list, which is the same on all ranks, the pairs that may not be chosen.
  using Filter = std::function<void(std::vector<Keyed<Edge>>&)>;

  /// Searches the pairs of the local nodes with these indices, and of those that other ranks name.
  PairSearch(const Graph& graph, std::vector<std::int64_t> allowed);

  /// The first `count` pairs that pass the filter. Collective.
  std::vector<Keyed<Edge>> best(const EdgeForm& form, const Keys& keys, std::size_t count,
                                const Filter& filter);

 private:
  std::vector<double> bounds(const EdgeForm& form, const Keys& keys, Side side) const;
  std::vector<Keyed<NodeId>> leading_nodes(const std::vector<double>& bounds, const Ties& ties,
                                           std::size_t count) const;

  const Graph& graph_;
  std::vector<std::int64_t> allowed_;
  std::vector<NodeId> nodes_;
  PerSide<std::size_t> window_;  ///< What was enough last time.
};

}  // namespace diaulos

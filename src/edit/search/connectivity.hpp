/// @file
/// Which removals leave every weak component whole. Of a ranked list, the edges that must stay are
/// a spanning forest: the one that Kruskal's algorithm builds when it takes the list from its end.
#pragma once

#include <diaulos/graph/graph.hpp>
#include <vector>

#include "graph/matrix/edge_table.hpp"

namespace diaulos {

/// Some edges of a graph, as links between the weak components that remain without them. It answers
/// any question about those edges with no pass over the graph. All ranks hold it.
class Contraction {
 public:
  Contraction() = default;
  /// With `two_way`, each edge stands for both its directions. Collective.
  Contraction(const Graph& graph, const std::vector<Edge>& edges, bool two_way);

  /// Follows an edit of the graph. One that is not a removal of its own edges empties it.
  void note(const Edit& edit);
  bool covers(const std::vector<Edge>& edges) const;

  /// For each of some edges that it covers, whether it can go once the earlier ones that can have.
  std::vector<bool> removable_in_turn(const std::vector<Edge>& edges) const;

 private:
  EdgeTable<std::size_t> places_;  ///< From 1.
  std::vector<Edge> links_;
  std::vector<bool> gone_;
  std::size_t components_ = 0;
};

/// Contraction::removable_in_turn() for a list that is asked about once. Collective.
std::vector<bool> removable_in_turn(const Graph& graph, const std::vector<Edge>& edges,
                                    bool two_way);

/// Whether the edits, made in order, never split a weak component. If the removals alone would and
/// there are thousands of edits, it says no without looking further. Collective.
bool keeps_components(const Graph& graph, const std::vector<Edit>& edits);

}  // namespace diaulos

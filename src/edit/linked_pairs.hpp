#pragma once

#include <diaulos/graph/graph.hpp>
#include <unordered_map>
#include <vector>

#include "graph/csr.hpp"
#include "graph/index_set.hpp"

namespace diaulos {

/// Of the pairs of nodes that the layout gives to this rank, those that have an edge already. They
/// are asked about one source at a time, at the cost of one load for each pair.
class LinkedPairs {
 public:
  /// With `either_way`, an edge links its two nodes in both directions. The graph must outlive
  /// this, unchanged. Collective.
  LinkedPairs(const Graph& graph, bool either_way);

  /// How is_linked() knows a target.
  std::int64_t tag(NodeId target) const {
    return targets_.contains(target) ? targets_.number(target) : targets_.size();
  }

  /// Turns to a source, in time proportional to its degree.
  void select(NodeId source);
  bool is_linked(std::int64_t target_tag) const { return marks_[target_tag] == selected_; }

 private:
  struct Links {
    Slot mark = 0;
    std::vector<Slot> tags;
  };

  void keep_reversed(const std::vector<Edge>& edges);
  std::vector<Slot> tags_of(NodeId source) const;

  const Graph& graph_;
  IndexSet targets_;
  IndexSet reversed_sources_;
  Csr reversed_;
  /// Few sources are ever selected, so only theirs are copied from the graph.
  std::unordered_map<NodeId, Links> links_;
  std::vector<Slot> marks_;  ///< For each target, the last selected source that links to it.
  Slot selected_ = 0;
};

}  // namespace diaulos

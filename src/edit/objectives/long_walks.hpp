#pragma once

#include <optional>

#include "edit/criteria/edge_form.hpp"
#include "edit/criteria/products/reuse.hpp"

namespace diaulos {

/// Rates edges by the long closed walks through them, for a search that removes many to lower the
/// spectral radius. If several parts of a graph have nearly the largest radius, a few steps of the
/// power method show them all, while the Perron vectors show only the dominant part.
///
/// Only edges within strong components bear on the radius. Removals can only split components, so
/// the walks are followed in a graph that shrinks with the workspace's. All calls are collective.
class LongWalks {
 public:
  /// `on_cycles` is the original graph without the edges between its strong components.
  LongWalks(Workspace& workspace, const Graph& on_cycles);

  /// For the workspace's graph, which must have only lost edges.
  EdgeForm scores();

 private:
  void follow_removals();
  const Graph& graph() const { return part_ ? *part_ : workspace_.graph(); }

  Workspace& workspace_;
  /// Both hold all the cycles of the graph: at first, and at the mark. They are empty while they
  /// would not be much smaller than the graph itself.
  std::optional<Graph> first_part_;
  std::optional<Graph> part_;
  MoveMark mark_;
  bool is_falling_apart_ = false;  ///< Whether the last walks showed that components had split.
};

}  // namespace diaulos

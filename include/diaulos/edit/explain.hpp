/// @file
/// What a plan does, in a summary whose size does not depend on the graph's.
#pragma once

#include <diaulos/centrality/scores.hpp>
#include <diaulos/edit/modify.hpp>

namespace diaulos {

struct Explanation {
  /// For each step, its part in the change of the objective's logarithm, if all edits grow from
  /// nothing together (the Aumann–Shapley value). They sum to 1, or are 0 if nothing changes.
  std::vector<double> shares;

  struct Gathering {
    NodeId node = 0;
    std::int64_t steps = 0;  ///< How many touch the node.
    double share = 0;        ///< Theirs together.
  };
  /// The nodes that the most steps touch.
  std::vector<Gathering> gatherings;

  struct Shift {
    NodeId node = 0;
    /// The node's part in the sum of all nodes' scores.
    double before = 0;
    double after = 0;
    double log_growth = 0;  ///< Of the score itself.
  };
  /// The hubs (left) and authorities whose part changes most, by `measure`.
  PerSide<std::vector<Shift>> shifts;
  Measure measure = Measure::gtc;

  /// For a drawing: the edits that matter most, their ends and some neighbours, ascending, and
  /// other edges among those nodes. A small graph is there whole.
  std::vector<Edit> drawn_edits;
  std::vector<NodeId> drawn_nodes;
  std::vector<Edge> drawn_edges;

  double relative_beta = 0;  ///< βσ₁ of the graph before the edits.
  Report report;
};

/// For the graph and the options that gave the plan. It takes about ten rankings. Collective.
Explanation explain(const Graph& graph, const EditPlan& plan, const EditOptions& options = {});

}  // namespace diaulos

#pragma once

#include <diaulos/centrality/scores.hpp>
#include <diaulos/edit/modify.hpp>
#include <diaulos/graph/graph.hpp>
#include <vector>

namespace diaulos {

struct Evaluation {
  Totals before;
  /// For each edit, the change in the totals if it alone is made: negative for a removal.
  std::vector<Totals> changes;
  /// The totals when all the edits are made.
  Totals after;
  Report report;
};

/// The true effect of a shortlist of edits, each change within the relative tolerance however
/// small it is beside the totals. Each edit must be possible on `graph` as it is, and no edge may
/// be named twice. Collective, with one list on all ranks.
Evaluation evaluate_edits(const Graph& graph, const std::vector<Edit>& edits,
                          const ScoreOptions& options = {});
/// The same with a cap on all the products together, where ScoreOptions::max_products caps each
/// solve. The edits that it leaves no products for get a change of zero, and a warning counts them.
Evaluation evaluate_edits(const Graph& graph, const std::vector<Edit>& edits,
                          const ScoreOptions& options, std::int64_t max_total_products);

struct ObjectiveEvaluation {
  ObjectiveValues objective;  ///< `after` is with all the edits.
  /// For each edit, the change in the objective if it alone is made. With EditOptions::symmetric,
  /// the list must have both directions of each edge, and both get the change from the pair.
  std::vector<Scaled> changes;
  Report report;
};

/// evaluate_edits() for the objective of `options`, with its `beta` and `tolerance`. Collective.
ObjectiveEvaluation evaluate_objective(const Graph& graph, const std::vector<Edit>& edits,
                                       const EditOptions& options);

struct ObjectiveCurve {
  std::vector<Scaled> values;  ///< After step 1, 2, ….
  Report report;
};

/// Makes the edits one Edit::step at a time, and computes the objective after each. Collective.
ObjectiveCurve trace_objective(const Graph& graph, const std::vector<Edit>& edits,
                               const EditOptions& options);

struct Curve {
  std::vector<Totals> totals;       ///< After step 1, 2, ….
  std::vector<std::int64_t> edges;  ///< The number of edges then.
  Report report;
};

/// Makes the edits one Edit::step at a time, and computes the totals after each. Collective.
Curve trace_edits(Graph graph, const std::vector<Edit>& edits, const ScoreOptions& options = {});

}  // namespace diaulos

#include <diaulos/krylov/trace.hpp>

#include "centrality/subgraph/subgraph.hpp"

namespace diaulos {

Scores estrada_centrality(const Graph& graph, const ScoreOptions& options, ProductBudget& budget) {
  FormOptions each;
  each.tolerance = options.tolerance;
  each.time = options.beta;
  each.progress = options.progress;
  const WholeDiagonal diagonal = whole_diagonal(
      graph, FunctionKind::standard, ScalarFunction::exp(), each, subgraph_product_cap(options));
  budget.charge(diagonal.report.products);
  Scores scores;
  scores.report = diagonal.report;
  scores.unresolved_nodes = diagonal.unresolved;
  // The walk of no steps counts at every node.
  for (const Scaled& value : diagonal.values) scores.log_hub.push_back(std::max(value.log(), 0.0));
  scores.log_authority = scores.log_hub;
  return scores;
}

}  // namespace diaulos

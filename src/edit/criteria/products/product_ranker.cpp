#include "edit/criteria/products/product_ranker.hpp"

#include <fmt/format.h>

#include <array>
#include <diaulos/core/error.hpp>

#include "centrality/measures/measures.hpp"

namespace diaulos {

ProductRanker::ProductRanker(Workspace& workspace, Measure measure)
    : ProductRanker(workspace, [options = workspace.score_options(), measure](const Graph& graph) {
        auto scores = node_scores(graph, measure, options);
        return NodeFactors{std::move(scores.log_hub), std::move(scores.log_authority),
                           scores.report};
      }) {
  if (LookAhead::suits(workspace, measure)) look_ahead_.emplace(workspace, measure);
}

std::vector<RankedEdge> ProductRanker::rank_exactly(const Request& request) {
  if (auto known = look_ahead_ ? look_ahead_->rank(request) : std::nullopt)
    return std::move(*known);
  const auto products = workspace().report().products;
  const EdgeForm& form = form_.get(workspace(), [&] { return computed_form(); });
  auto ranked = search(form, request);
  if (look_ahead_) look_ahead_->prepare(form, request, workspace().report().products - products);
  if (!ranked.empty() && ranked.front().score == 0 &&
      request.candidates.kind() == EdgeKind::existing) {
    workspace().report().warn(
        "some of these edges have a score of exactly zero, and go by node order");
  }
  return ranked;
}

EdgeForm ProductRanker::computed_form() {
  const Graph& graph = workspace().graph();
  NodeFactors factors = criterion_(graph);
  graph.comm().agree([&] {
    for (const auto* logs : {&factors.log_source, &factors.log_target}) {
      if (static_cast<std::int64_t>(logs->size()) !=
          graph.layout().local_count(graph.comm().rank(), graph.nodes())) {
        throw InvalidArgument(
            fmt::format("the criterion gave {} scores, not one for each local node", logs->size()));
      }
      if (!std::all_of(logs->begin(), logs->end(), [](double log) { return log < -log_of_zero; })) {
        throw NumericalError("the criterion gave a score that is infinite or not a number");
      }
    }
  });
  workspace().record(factors.report);
  return for_edits(EdgeForm::product(std::move(factors.log_source), std::move(factors.log_target)));
}

}  // namespace diaulos

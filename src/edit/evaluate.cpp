#include <fmt/format.h>

#include <algorithm>
#include <diaulos/edit/evaluate.hpp>
#include <set>

#include "centrality/low_rank_update.hpp"
#include "centrality/resolution.hpp"
#include "centrality/walk_terms.hpp"

namespace diaulos {
namespace {

/// What each edit adds to its entry. Throws unless each is possible by itself.
std::vector<double> amounts_of(const Graph& graph, const std::vector<Edit>& edits) {
  std::vector<Edge> edges;
  edges.reserve(edits.size());
  for (const Edit& edit : edits) edges.push_back(edit.edge);
  auto amounts = graph.weights(edges);
  std::set<Edge> seen;
  for (std::size_t k = 0; k < edits.size(); ++k) {
    const auto refuse = [&](std::string_view reason) {
      const auto names = graph.labels().names({edges[k].source, edges[k].target});
      throw InvalidArgument(
          fmt::format("edit {}: the edge {} -> {} {}", k + 1, names[0], names[1], reason));
    };
    const bool adding = edits[k].action == Action::add;
    if (!seen.insert(edges[k]).second) refuse("is named twice");
    if (adding == (amounts[k] != 0)) refuse(adding ? "exists already" : "does not exist");
    if (adding && !(edits[k].weight > 0)) refuse("needs a positive weight");
    amounts[k] = adding ? edits[k].weight : -amounts[k];
  }
  return amounts;
}

}  // namespace

Evaluation evaluate_edits(const Graph& graph, const std::vector<Edit>& edits,
                          const ScoreOptions& options) {
  check_scorable(graph, options.beta, options.tolerance);
  const auto amounts = amounts_of(graph, edits);
  Graph changed = graph;
  changed.edit(edits);

  // The scores serve as a yardstick for the updates, so they must be finer than those.
  ScoreOptions finer = options;
  finer.tolerance = std::min(options.tolerance, std::max(options.tolerance / 10, 1e-11));
  finer.progress = nullptr;
  const WalkSums sums = alternating_walks(graph, finer);
  const auto before = total_communicability(graph, options);
  const auto after = total_communicability(changed, options);
  Evaluation evaluation{before.totals, std::vector<Totals>(edits.size()), after.totals,
                        before.report};
  evaluation.report.absorb(after.report);
  evaluation.report.products += sums.report.products;

  std::int64_t done = 0;
  const auto count_one = [&] {
    if (options.progress)
      options.progress({"edits", ++done, static_cast<std::int64_t>(edits.size())});
  };
  std::vector<std::size_t> tiny;
  std::vector<Edge> tiny_edges;
  for (std::size_t k = 0; k < edits.size(); ++k) {
    if (const auto change =
            low_rank_update(graph, sums, edits[k].edge, amounts[k], options, evaluation.report)) {
      evaluation.changes[k] = *change;
      count_one();
    } else {
      tiny.push_back(k);
      tiny_edges.push_back(edits[k].edge);
    }
  }
  if (tiny.empty()) return evaluation;

  const WalkTerms without(graph, tiny_edges, options);
  evaluation.report.absorb(without.report());
  for (const std::size_t k : tiny) {
    changed = graph;
    changed.edit({edits[k]});
    const WalkTerms with(changed, {edits[k].edge}, options);
    evaluation.report.absorb(with.report());
    const Totals first = with.pairing(edits[k].edge, without);
    const Totals second = without.pairing(edits[k].edge, with);
    const double factor = options.beta * amounts[k];
    evaluation.changes[k] = {(first.hub + second.hub) * factor,
                             (first.authority + second.authority) * factor};
    count_one();
  }
  return evaluation;
}

Curve trace_edits(Graph graph, const std::vector<Edit>& edits, const ScoreOptions& options) {
  Curve curve;
  for (auto first = edits.begin(); first != edits.end();) {
    const auto last = std::find_if(first, edits.end(),
                                   [&](const Edit& edit) { return edit.step != first->step; });
    graph.edit({first, last});
    const auto [totals, report] = total_communicability(graph, options);
    curve.totals.push_back(totals);
    curve.edges.push_back(graph.edges());
    if (curve.report.converged()) curve.report.absorb(report);
    if (options.progress) options.progress({"curve", first->step, edits.back().step});
    first = last;
  }
  return curve;
}

}  // namespace diaulos

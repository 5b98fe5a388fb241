#include <fmt/format.h>

#include <algorithm>
#include <diaulos/edit/evaluate.hpp>
#include <limits>
#include <set>

#include "centrality/measures/resolution.hpp"
#include "centrality/series/frechet_entries.hpp"
#include "centrality/series/low_rank_update.hpp"
#include "core/region.hpp"
#include "edit/amounts.hpp"

namespace diaulos {
namespace {

/// The solves of one evaluation, under one cap on their products.
class Evaluator {
 public:
  Evaluator(const Graph& graph, const std::vector<Edit>& edits, const ScoreOptions& options,
            std::int64_t max_total_products)
      : graph_(graph),
        edits_(edits),
        amounts_(amounts_of(graph, edits)),
        options_(options),
        budget_(max_total_products) {}

  Evaluation run() {
    Graph changed = graph_;
    changed.edit(edits_);
    result_.changes.resize(edits_.size());
    result_.before = totals(graph_, budget_.left() / 2);
    result_.after = totals(changed, budget_.left());
    by_series(by_low_rank_updates());

    Report& report = result_.report;
    report.products = budget_.used();
    const auto missing = static_cast<std::int64_t>(edits_.size()) - done_;
    if (missing > 0) {
      report.stop = Stop::iteration_limit;
      report.error_estimate = 1;
      report.warn(fmt::format("{} of the {} edits were not evaluated, and show no change: {}",
                              missing, edits_.size(), budget_.cap_notice()));
    }
    return result_;
  }

 private:
  ScoreOptions within(std::int64_t products) const {
    ScoreOptions options = options_;
    options.max_products = std::min(options.max_products, products);
    options.progress = nullptr;
    return options;
  }

  /// Adds the report of a solve that was limited to `products`. If that limit stopped the solve,
  /// its warnings are replaced by one that names the caller's cap.
  void record(Report part, std::int64_t products) {
    if (part.stop == Stop::iteration_limit && products < options_.max_products)
      part.warnings = {"the results may miss the tolerance: " + budget_.cap_notice()};
    budget_.charge(part.products);
    result_.report.absorb(part);
  }

  Totals totals(const Graph& graph, std::int64_t products) {
    const auto result = total_communicability(graph, within(products));
    record(result.report, products);
    return result.totals;
  }

  FrechetEntries series_at(const Graph& graph, const std::vector<Edge>& edges) {
    const auto products = budget_.left();
    FrechetEntries terms(graph, ends_of(edges), Walks::alternating, within(products));
    record(terms.report(), products);
    return terms;
  }

  void set_change(std::size_t k, const Totals& change) {
    result_.changes[k] = change;
    ++done_;
    if (options_.progress)
      options_.progress({"edits", done_, static_cast<std::int64_t>(edits_.size())});
  }

  /// Returns the edits whose changes are too small for this method.
  std::vector<std::size_t> by_low_rank_updates() {
    if (budget_.spent()) return {};
    // An update is checked against the scores, so they get a digit more, as far as rounding allows.
    ScoreOptions finer = within(budget_.left());
    finer.tolerance = std::min(options_.tolerance, std::max(options_.tolerance / 10, 1e-11));
    const WalkSums sums = alternating_walks(graph_, finer);
    budget_.charge(sums.report.products);

    std::vector<std::size_t> tiny;
    for (std::size_t k = 0; k < edits_.size() && !budget_.spent(); ++k) {
      Report work;
      const auto change =
          low_rank_update(graph_, sums, edits_[k].edge, amounts_[k], within(budget_.left()), work);
      budget_.charge(work.products);
      change ? set_change(k, *change) : tiny.push_back(k);
    }
    return tiny;
  }

  void by_series(const std::vector<std::size_t>& tiny) {
    if (tiny.empty() || budget_.spent()) return;
    std::vector<Edge> edges;
    edges.reserve(tiny.size());
    for (const std::size_t k : tiny) edges.push_back(edits_[k].edge);
    const FrechetEntries without = series_at(graph_, edges);
    for (const std::size_t k : tiny) {
      if (budget_.spent()) return;
      Graph changed = graph_;
      changed.edit({edits_[k]});
      const FrechetEntries with = series_at(changed, {edits_[k].edge});
      const auto change = [&](const PerSide<Scaled>& slopes) {
        const auto factors = alternating_factors(slopes);
        return (with.pairings({edits_[k].edge}, without, factors)[0] +
                without.pairings({edits_[k].edge}, with, factors)[0]) *
               (options_.beta * amounts_[k]);
      };
      set_change(k, {change({1, 0}), change({0, 1})});
    }
  }

  const Graph& graph_;
  const std::vector<Edit>& edits_;
  std::vector<double> amounts_;
  const ScoreOptions& options_;
  ProductBudget budget_;
  Evaluation result_;
  std::int64_t done_ = 0;
};

}  // namespace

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
    const Labels& labels = graph.labels();
    if (adding && labels.two_mode() &&
        labels.may_be(Side::left, edges[k].source) == labels.may_be(Side::left, edges[k].target))
      refuse("does not join the two modes");
    if (adding && !(edits[k].weight > 0)) refuse("needs a positive weight");
    amounts[k] = adding ? edits[k].weight : -amounts[k];
  }
  return amounts;
}

Evaluation evaluate_edits(const Graph& graph, const std::vector<Edit>& edits,
                          const ScoreOptions& options) {
  return evaluate_edits(graph, edits, options, std::numeric_limits<std::int64_t>::max());
}

Evaluation evaluate_edits(const Graph& graph, const std::vector<Edit>& edits,
                          const ScoreOptions& options, std::int64_t max_total_products) {
  check_scorable(graph, options.beta, options.tolerance);
  const Region region("diaulos::evaluate_edits");
  return Evaluator(graph, edits, options, max_total_products).run();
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

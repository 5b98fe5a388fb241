#include <fmt/format.h>

#include <array>
#include <diaulos/centrality/scores.hpp>

#include "centrality/measures/eigenvectors.hpp"
#include "centrality/measures/measures.hpp"
#include "centrality/measures/resolution.hpp"
#include "centrality/series/bipartite_exponential.hpp"
#include "centrality/series/logarithms.hpp"
#include "centrality/series/walk_sums.hpp"
#include "centrality/subgraph/subgraph.hpp"
#include "core/names.hpp"
#include "core/region.hpp"
#include "graph/matrix/node_order_operator.hpp"
#include "krylov/svd/leading_pair.hpp"

namespace diaulos {
namespace {

/// In the order of Measure.
constexpr std::array<std::string_view, 9> measure_names{
    "gTC", "HITS", "TC", "eig", "b:TC", "degree", "katz", "subgraph", "estrada"};

Scores alternating(const Graph& graph, const ScoreOptions& options, bool with_even_walks,
                   ProductBudget& budget) {
  auto sums = alternating_walks(graph, options, with_even_walks, budget);
  if (with_even_walks) sums.odd = {sums.both(Side::left), sums.both(Side::right)};
  return {std::move(sums.odd.left), std::move(sums.odd.right), sums.totals, sums.unresolved_nodes,
          sums.report};
}

Scores by_strength(const Graph& graph, double beta, ProductBudget& budget) {
  auto [out, in] = strengths(graph, beta);
  Scores scores;
  scores.log_hub = logarithms(std::move(out));
  scores.log_authority = logarithms(std::move(in));
  budget.charge(2);
  return scores;
}

/// Leaves the count of the products to the caller.
Scores measured(const Graph& graph, Measure measure, const ScoreOptions& options,
                ProductBudget& budget) {
  switch (measure) {
    case Measure::gtc:
    case Measure::bipartite_tc:
      return alternating(graph, options, measure == Measure::bipartite_tc, budget);
    case Measure::hits:
      return hits(graph, options, budget);
    case Measure::tc:
      return directed_walks(graph, options, budget);
    case Measure::eig:
      return eigenvector_centrality(graph, options, budget);
    case Measure::degree:
      return by_strength(graph, options.beta, budget);
    case Measure::katz:
      return katz(graph, options, budget);
    case Measure::subgraph:
      return subgraph_centrality(graph, options, budget);
    case Measure::estrada:
      return estrada_centrality(graph, options, budget);
  }
  throw InvalidArgument(fmt::format("there is no measure number {}", static_cast<int>(measure)));
}

/// The error to which the totals are taken. Four more digits cost only a few steps, and differences
/// of totals need them.
double totals_target(const ScoreOptions& options) {
  return std::max(1e-4 * options.tolerance, 1e-15);
}

TotalsResult finish_totals(BipartiteExponential& expansion, const ScoreOptions& options,
                           ProductBudget& budget) {
  expansion.refine_totals(totals_target(options), budget);
  Report report{Stop::tolerance_met, expansion.totals_error(), expansion.products() / 2,
                expansion.products()};
  if (report.error_estimate > options.tolerance) {
    report.stop = budget.spent() ? Stop::iteration_limit : Stop::precision_limit;
    report.warn(fmt::format(
        "the totals, about exp({:.6g}), may miss the tolerance: {}", expansion.totals().sum().log(),
        budget.spent() ? with_cap(budget) : "a smaller --beta or a larger tolerance would help"));
  }
  return {expansion.totals(), report};
}

}  // namespace

Measure parse_measure(std::string_view name) {
  return static_cast<Measure>(find_name("measure", measure_names, name));
}

std::string_view to_string(Measure measure) {
  return measure_names.at(static_cast<std::size_t>(measure));
}

PerSide<std::vector<double>> strengths(const Graph& graph, double beta) {
  const NodeOrderOperator a(graph);
  const auto betas = filled("diaulos::centrality::ones", a.local_size(Side::left), beta);
  const auto sums = uninitialized("diaulos::centrality::degrees", betas.size());
  PerSide<std::vector<double>> both;
  for (const Side side : both_sides) {
    a.multiply(side, betas, sums);
    both[side] = to_host(sums);
  }
  return both;
}

Scores node_scores(const Graph& graph, Measure measure, const ScoreOptions& options) {
  const Region region("diaulos::score");
  const std::int64_t cap =
      measure == Measure::subgraph ? subgraph_product_cap(options) : options.max_products;
  // Krylov–Schur reports no progress of its own, and a caller may be waiting to stop it.
  ProductBudget budget(cap, [&] {
    if (measure == Measure::eig && options.progress) options.progress({"eig"});
  });
  Scores scores = measured(graph, measure, options, budget);
  scores.report.products = budget.used();
  return scores;
}

Scores score(const Graph& graph, Measure measure, const ScoreOptions& options) {
  check_scorable(graph, options.beta, options.tolerance);
  if (measure == Measure::gtc || measure == Measure::bipartite_tc || measure == Measure::subgraph)
    return node_scores(graph, measure, options);

  // The totals are sure of a quarter of the products, and go on with any that the measure leaves.
  const Region region("diaulos::score");
  ProductBudget budget(options.max_products, [&] {
    // The Krylov phases report no progress of their own, and a caller may be waiting to stop them.
    if (options.progress) options.progress({"scores"});
  });
  ProductBudget quarter(budget, options.max_products / 4);
  BipartiteExponential expansion(graph, options.beta, KeptVectors::last);
  expansion.refine_totals(totals_target(options), quarter);
  Scores scores = measured(graph, measure, options, budget);
  const auto [totals, report] = finish_totals(expansion, options, budget);
  scores.totals = totals;
  scores.report.absorb(report);
  scores.report.products = budget.used();
  return scores;
}

double beta_for(const Graph& graph, double relative_beta) {
  if (!(relative_beta > 0) || !std::isfinite(relative_beta))
    throw InvalidArgument(fmt::format("the relative beta must be positive, not {}", relative_beta));
  check_scorable(graph, 1, default_tolerance);
  if (graph.edges() == 0) return relative_beta;
  // The value's error is about the square of the residual. Rounding it keeps the last digits, which
  // differ with the number of ranks, out of a checkpoint.
  constexpr double residual = 1e-8;
  ProductBudget budget(default_max_products);
  const double beta = relative_beta / leading_pair(graph.packed(), residual, budget).value;
  const double unit = std::pow(10, std::floor(std::log10(beta)) - 9);
  return std::round(beta / unit) * unit;
}

TotalsResult total_communicability(const Graph& graph, const ScoreOptions& options) {
  check_scorable(graph, options.beta, options.tolerance);
  const Region region("diaulos::totals");
  ProductBudget budget(options.max_products);
  BipartiteExponential expansion(graph, options.beta, KeptVectors::last);
  return finish_totals(expansion, options, budget);
}

}  // namespace diaulos

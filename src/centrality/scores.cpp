#include <fmt/format.h>

#include <array>
#include <diaulos/centrality/scores.hpp>

#include "centrality/eigenvectors.hpp"
#include "centrality/expansion.hpp"
#include "centrality/logarithms.hpp"
#include "centrality/measures.hpp"
#include "centrality/resolution.hpp"
#include "centrality/walk_sums.hpp"
#include "core/names.hpp"
#include "graph/unpacked_map.hpp"

namespace diaulos {
namespace {

/// In the order of Measure.
constexpr std::array<std::string_view, 7> measure_names{"gTC",  "HITS",   "TC",  "eig",
                                                        "b:TC", "degree", "katz"};

Scores alternating(const Graph& graph, const ScoreOptions& options, bool with_even_walks) {
  auto sums = alternating_walks(graph, options, with_even_walks);
  if (with_even_walks) sums.odd = {sums.both(Side::left), sums.both(Side::right)};
  return {std::move(sums.odd.left), std::move(sums.odd.right), sums.totals, sums.unresolved_nodes,
          sums.report};
}

Scores by_strength(const Graph& graph, double beta) {
  auto [out, in] = strengths(graph, beta);
  Scores scores;
  scores.log_hub = logarithms(std::move(out));
  scores.log_authority = logarithms(std::move(in));
  scores.report.products = 2;
  return scores;
}

}  // namespace

Measure parse_measure(std::string_view name) {
  return static_cast<Measure>(find_name("measure", measure_names, name));
}

std::string_view to_string(Measure measure) {
  return measure_names.at(static_cast<std::size_t>(measure));
}

PerSide<std::vector<double>> strengths(const Graph& graph, double beta) {
  const UnpackedMap a(graph);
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
  switch (measure) {
    case Measure::gtc:
    case Measure::bipartite_tc:
      return alternating(graph, options, measure == Measure::bipartite_tc);
    case Measure::hits:
      return hits(graph, options);
    case Measure::tc:
      return directed_walks(graph, options);
    case Measure::eig:
      return eigenvector_centrality(graph, options);
    case Measure::degree:
      return by_strength(graph, options.beta);
    case Measure::katz:
      return katz(graph, options);
  }
  throw InvalidArgument(fmt::format("there is no measure number {}", static_cast<int>(measure)));
}

Scores score(const Graph& graph, Measure measure, const ScoreOptions& options) {
  check_scorable(graph, options.beta, options.tolerance);
  Scores scores = node_scores(graph, measure, options);
  if (measure != Measure::gtc && measure != Measure::bipartite_tc) {
    const auto [totals, report] = total_communicability(graph, options);
    scores.totals = totals;
    scores.report.absorb(report);
  }
  return scores;
}

TotalsResult total_communicability(const Graph& graph, const ScoreOptions& options) {
  check_scorable(graph, options.beta, options.tolerance);
  Expansion expansion(graph, options.beta);
  // A few more steps give four more digits, which differences of totals need.
  expansion.refine_totals(std::max(1e-4 * options.tolerance, 1e-15), options.max_products);
  Report report{Stop::tolerance_met, expansion.totals_error(), expansion.products() / 2,
                expansion.products()};
  if (report.error_estimate > options.tolerance) {
    report.stop = expansion.products() >= options.max_products ? Stop::iteration_limit
                                                               : Stop::precision_limit;
    report.warn(
        fmt::format("the totals, about exp({:.6g}), may miss the tolerance; a smaller --beta or a "
                    "larger tolerance would help",
                    expansion.totals().sum().log()));
  }
  return {expansion.totals(), report};
}

}  // namespace diaulos

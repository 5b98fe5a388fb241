#include "edit/criteria/gradient.hpp"

#include <fmt/format.h>

#include <map>

#include "centrality/measures/measures.hpp"
#include "centrality/series/walk_sums.hpp"

namespace diaulos {
namespace {

/// A shortlist starts at this length, and grows by this factor until it holds the chosen edges.
constexpr std::size_t shortest_list = 32;
constexpr std::size_t list_growth = 8;
/// Past this many edges beyond those wanted, the separated series is cheaper than the shortlist.
constexpr std::size_t long_list = 2048;
/// Every rank holds the shortlist, so the ranking gives up here.
constexpr std::size_t longest_list = std::size_t{1} << 18U;

/// The separated series starts with enough terms for a growth of 8. They double up to this many.
constexpr int fewest_terms = 40;
constexpr int most_terms_separated = 320;
/// The terms that a rank holds for one side have at most this many entries (512 MiB).
constexpr double most_term_entries = 1 << 26;
/// A smaller entry of the separated series may have lost digits to underflow.
constexpr double log_of_smallest_product = -600;

/// A rank spends at most about a minute's operations on pairing long series for scores.
constexpr double most_pairing_work = 3e10;

std::vector<double> shifted(std::vector<double> logs, const Scaled& factor) {
  const double shift = factor.log();
  for (double& log : logs) log += shift;
  return logs;
}

}  // namespace

std::optional<LowRank> GradientRanker::approximate(double accuracy, Order order) {
  // If the error in norm hid the lowest scores in an earlier ranking, it will in this one too.
  if (order == Order::lowest && passed_over_) return std::nullopt;
  return objective_.gradient(std::min(accuracy, objective_.guiding_accuracy()));
}

EdgeForm GradientRanker::bounds(const PairedSeries& series, Order order) {
  const Graph& graph = workspace().graph();
  const auto options = workspace().score_options();
  const ParityFactors& factors = series.factors;
  if (order == Order::lowest) {
    Report report;
    auto [sources, targets] = integrated_scores(graph, series.walks, options, report);
    workspace().record(report);
    // Both integrals of directed walks have the pairing of the two first terms, which is 1.
    for (double& log : targets)
      log = series.walks == Walks::directed ? log + std::log(-std::expm1(-log)) : log;
    return EdgeForm::sum(shifted(std::move(sources), factors[1][0]),
                         shifted(std::move(targets), factors[0][1]));
  }
  // Both factors of the integrand grow with time, so it is at most their product at the end.
  const Scaled steepest = std::max(factors[0][1], factors[1][0]);
  if (series.walks == Walks::directed) {
    auto scores = node_scores(graph, Measure::tc, options);
    workspace().record(scores.report);
    return EdgeForm::product(shifted(std::move(scores.log_authority), steepest),
                             std::move(scores.log_hub));
  }
  const auto sums = alternating_walks(graph, options);
  workspace().record(sums.report);
  return EdgeForm::product(shifted(sums.both(Side::left), steepest), sums.both(Side::right));
}

// The ranks share out the edges, and each follows the series at the ends of its own.
std::vector<Scaled> GradientRanker::summed(const PairedSeries& series,
                                           const std::vector<Edge>& edges) {
  const Graph& graph = workspace().graph();
  const Communicator& comm = graph.comm();
  const std::size_t ways = workspace().options().symmetric ? 2 : 1;
  const double most_nodes = most_term_entries / series_length(series.growth);
  const std::size_t per_pass =
      static_cast<double>(graph.nodes()) <= most_nodes
          ? edges.size()
          : comm.size() * (1 + static_cast<std::size_t>(most_nodes) / ways);
  std::vector<Scaled> scores;
  for (std::size_t first = 0; first < edges.size(); first += per_pass) {
    workspace().poll();
    const std::size_t count = std::min(per_pass, edges.size() - first);
    std::vector<Edge> own;
    for (auto k = count * comm.rank() / comm.size(); k < count * (comm.rank() + 1) / comm.size();
         ++k) {
      own.push_back(edges[first + k]);
      if (ways == 2) own.push_back(edges[first + k].reversed());
    }
    const FrechetEntries terms(graph, ends_of(own), series.walks, workspace().score_options());
    workspace().record(terms.report());
    const auto entries = comm.gather_all(terms.pairings(own, terms, series.factors));
    for (std::size_t k = 0; k < entries.size(); k += ways)
      scores.push_back(ways == 2 ? entries[k] + entries[k + 1] : entries[k]);
  }
  return scores;
}

std::vector<Scaled> GradientRanker::weighted(std::vector<Scaled> scores,
                                             const std::vector<Edge>& edges, const Pricing& pricing,
                                             Order order) const {
  const auto factors = workspace().factors(edges, by_weight(), pricing, order);
  for (std::size_t k = 0; k < factors.size(); ++k) scores[k] = scores[k] * factors[k];
  return scores;
}

// Scores that are right at every node cost far more than those in norm, so only the edges that the
// error in norm hides get them.
GradientRanker::EdgeScores GradientRanker::scores(const std::vector<Edge>& edges) {
  const Graph& graph = workspace().graph();
  const double tolerance = workspace().options().tolerance;
  std::vector<Scaled> values(edges.size());
  std::vector<std::size_t> open(edges.size());
  std::iota(open.begin(), open.end(), 0);
  std::vector<Edge> hidden = edges;
  const auto take_from = [&](const EdgeForm& form) {
    const Keys keys(form, Order::highest, 0);
    const auto found = keyed(graph, form, keys, std::exchange(hidden, {}));
    const auto places = std::exchange(open, {});
    for (std::size_t k = 0; k < found.size(); ++k) {
      values[places[k]] = keys.score(found[k].key);
      if (form.matrix.noise == 0 || form.matrix.noise <= tolerance * found[k].key) continue;
      open.push_back(places[k]);
      hidden.push_back(found[k].item);
    }
  };

  const auto in_norm = [&](double accuracy) {
    if (!open.empty()) take_from(for_edits({objective_.gradient(accuracy)}));
  };
  // A long list is sure to have some faint edges.
  if (edges.size() <= long_list) in_norm(std::max(fine_accuracy(), finest_accuracy));
  if (auto form = open.empty() ? std::nullopt : objective_.exact_gradient())
    take_from(for_edits(std::move(*form)));
  in_norm(finest_accuracy);
  if (const auto series = open.empty() ? std::nullopt : objective_.series()) {
    const double length = series_length(series->growth);
    const double work = static_cast<double>(open.size()) * length * length / graph.comm().size();
    if (length <= FrechetEntries::longest_in_doubles || work <= most_pairing_work) {
      objective_.forget();
      const auto sums = summed(*series, hidden);
      for (std::size_t k = 0; k < sums.size(); ++k) values[open[k]] = sums[k];
      open.clear();
    }
  }
  for (const auto place : open) values[place] = std::max(values[place], Scaled());
  return {weighted(std::move(values), edges), open.size()};
}

// A series that was cut short gives lower bounds. If they are tight at the lowest edges, then no
// other edge can be lower.
std::optional<std::vector<RankedEdge>> GradientRanker::rank_separated(const PairedSeries& series,
                                                                      const Request& request) {
  const Graph& graph = workspace().graph();
  const EditOptions& options = workspace().options();
  objective_.forget();
  const auto nodes = graph.local_nodes();
  for (;; terms_ *= 2) {
    workspace().poll();
    FrechetEntries terms(graph, {nodes, nodes}, series.walks, workspace().score_options(), terms_);
    workspace().record(terms.report());
    const bool complete = terms.complete();
    if (complete || request.order == Order::lowest) {
      auto ranked = search(for_edits({std::move(terms).separated(series.factors)}), request);
      const bool underflows = std::any_of(ranked.begin(), ranked.end(), [](const auto& entry) {
        return entry.score.log() < log_of_smallest_product;
      });
      if (complete && (!underflows || workspace().of_nodes())) return ranked;

      const auto edges = edges_of(ranked);
      const auto exact = weighted(summed(series, edges), edges, request.pricing, request.order);
      const auto tight = [&](const RankedEdge& bound, const Scaled& score) {
        return !(bound.score * (1 + options.tolerance / 4) < score);
      };
      if (std::equal(ranked.begin(), ranked.end(), exact.begin(), tight)) return ranked;
    }
    if (complete || 2 * terms_ > most_terms_separated ||
        terms_ * static_cast<double>(graph.nodes()) > most_term_entries * graph.comm().size())
      return std::nullopt;
  }
}

std::vector<RankedEdge> GradientRanker::rank_exactly(const Request& request) {
  const auto& exact = exact_.get(workspace(), [&] {
    auto form = objective_.exact_gradient();
    return form ? std::optional(for_edits(std::move(*form))) : form;
  });
  if (exact) return search(*exact, request);

  const auto series = objective_.series();
  if (series && workspace().of_nodes()) {
    terms_ = std::max(terms_, fewest_terms);
    if (auto ranked = rank_separated(*series, request)) return std::move(*ranked);
  }
  if (!series || workspace().of_nodes()) {
    workspace().record({Stop::precision_limit,
                        0,
                        0,
                        0,
                        {"these gradients are too small beside the largest to be told apart"}});
    return search(for_edits({objective_.gradient(finest_accuracy)}), request);
  }
  if (route_ == Route::untried) {
    const auto limit = long_list + list_growth * request.count;
    if (auto ranked = rank_by_shortlist(*series, request, limit, false)) return std::move(*ranked);
    route_ = Route::separated;
    terms_ = fewest_terms;
  }
  if (route_ == Route::separated) {
    if (auto ranked = rank_separated(*series, request)) return std::move(*ranked);
    route_ = Route::shortlist;
  }
  return *rank_by_shortlist(*series, request, longest_list, true);
}

std::optional<std::vector<RankedEdge>> GradientRanker::rank_by_shortlist(const PairedSeries& series,
                                                                         const Request& request,
                                                                         std::size_t limit,
                                                                         bool must_answer) {
  const EdgeForm form = for_edits(bounds(series, request.order));
  const Ties ties{workspace().options().tolerance};
  const double sign = request.order == Order::highest ? 1 : -1;
  std::map<Edge, Scaled> known;
  for (auto length = std::max(shortest_list, 2 * request.count + passed_over_.value_or(0));;
       length *= list_growth) {
    Request longer = request;
    longer.count = length + 1;
    auto listed = search(form, longer);
    std::optional<Keyed<Edge>> next;
    if (listed.size() > length) {
      next = {sign * listed.back().score.log(), listed.back().edge};
      listed.pop_back();
    }
    std::vector<Edge> fresh;
    for (const auto& entry : listed) {
      if (known.count(entry.edge) == 0) fresh.push_back(entry.edge);
    }
    const auto values = weighted(summed(series, fresh), fresh, request.pricing, request.order);
    for (std::size_t k = 0; k < fresh.size(); ++k) known[fresh[k]] = values[k];

    std::vector<Keyed<Edge>> sorted;
    sorted.reserve(known.size());
    for (const auto& [edge, score] : known) sorted.push_back({sign * score.log(), edge});
    ties.sort(sorted);
    sorted.resize(std::min(sorted.size(), request.count));
    const bool certain = !next || ties.before(sorted.back(), *next);
    if (!certain && !must_answer && length * list_growth > limit) {
      passed_over_ = 0;
      return std::nullopt;
    }
    if (!certain && length < limit) continue;

    const auto within_reach = [&](const RankedEdge& entry) {
      return !ties.above(sorted.back().key, sign * entry.score.log());
    };
    // The next shortlist starts a quarter longer than this one had to be.
    passed_over_ = std::count_if(listed.begin(), listed.end(), within_reach) * 5 / 4;

    if (!certain) {
      workspace().record(
          {Stop::precision_limit,
           0,
           0,
           0,
           {fmt::format(
               "more than {} edges have gradients too close to tell apart by their bounds; "
               "these are the first among them",
               length)}});
    }
    std::vector<RankedEdge> ranked;
    ranked.reserve(sorted.size());
    for (const auto& entry : sorted) ranked.push_back({entry.item, known[entry.item]});
    return ranked;
  }
}

}  // namespace diaulos

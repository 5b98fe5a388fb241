#include "edit/gradient.hpp"

#include <fmt/format.h>

#include "centrality/walk_sums.hpp"
#include "centrality/walk_terms.hpp"
#include "edit/objective.hpp"

namespace diaulos {
namespace {

constexpr std::size_t shortest_list = 32;
constexpr std::size_t longest_list = std::size_t{1} << 18U;

/// One pass of the series follows the ends of this many edges.
constexpr std::size_t edges_per_pass = 1 << 14;

}  // namespace

Expansion& GradientRanker::expansion() {
  return expansion_.get(workspace(),
                        [&] { return Expansion(workspace().graph(), workspace().options().beta); });
}

Totals GradientRanker::totals() {
  workspace().report().products +=
      expansion().refine_totals(1e-12, workspace().score_options().max_products);
  return expansion().totals();
}

std::optional<LowRank> GradientRanker::approximate(double accuracy, Order order) {
  // Once the lowest scores were lost in the noise, they will be again.
  if (order == Order::lowest && passed_over_) return std::nullopt;
  workspace().report().products +=
      expansion().refine(from_scratch(accuracy), workspace().score_options().max_products);
  return expansion().gradient(slopes_of(workspace().options().objective, expansion().totals()));
}

EdgeForm GradientRanker::bounds(Order order) {
  const auto slopes = slopes_of(workspace().options().objective, totals());
  const double log_of_2_beta = std::log(2 * workspace().options().beta);
  const auto shifted = [](std::vector<double> logs, double shift) {
    for (double& log : logs) log += shift;
    return logs;
  };
  if (order == Order::highest) {
    // x(s) and y(s) grow with s, so the integrand is at most x(1) y(1).
    const auto sums = alternating_walks(workspace().graph(), workspace().score_options());
    workspace().record(sums.report);
    return EdgeForm::product(
        shifted(sums.both(Side::left), log_of_2_beta + std::max(slopes.left, slopes.right).log()),
        sums.both(Side::right));
  }
  Report report;
  auto [hub, authority] =
      integrated_scores(workspace().graph(), workspace().score_options(), report);
  workspace().record(report);
  return EdgeForm::sum(shifted(std::move(hub), log_of_2_beta + slopes.right.log()),
                       shifted(std::move(authority), log_of_2_beta + slopes.left.log()));
}

std::vector<Scaled> GradientRanker::exact_scores(const std::vector<Edge>& edges) {
  const EditOptions& options = workspace().options();
  const auto slopes = slopes_of(options.objective, totals());
  std::vector<Scaled> scores;
  for (std::size_t first = 0; first < edges.size(); first += edges_per_pass) {
    std::vector<Move> batch;
    for (auto k = first; k < std::min(edges.size(), first + edges_per_pass); ++k)
      batch.push_back({Action::add, edges[k]});
    std::vector<Edge> directions;
    for (const Edit& edit : workspace().directed(batch)) directions.push_back(edit.edge);
    const WalkTerms terms(workspace().graph(), directions, workspace().score_options());
    workspace().record(terms.report());

    scores.resize(first + batch.size());
    for (std::size_t k = 0; k < directions.size(); ++k) {
      const Totals half = terms.pairing(directions[k], terms);
      Scaled& score = scores[first + k * batch.size() / directions.size()];
      score = score + (slopes.left * half.hub + slopes.right * half.authority) * (2 * options.beta);
    }
  }
  return weighted(std::move(scores), edges);
}

std::vector<Scaled> GradientRanker::weighted(std::vector<Scaled> scores,
                                             const std::vector<Edge>& edges) const {
  if (!by_weight()) return scores;
  const auto weights = mean_weights(workspace().original(), edges, workspace().options().symmetric);
  for (std::size_t k = 0; k < edges.size(); ++k)
    scores[k] = scores[k] * (weights[k] > 0 ? weights[k] : 1);
  return scores;
}

std::optional<std::vector<Scaled>> GradientRanker::scores_in_norm(const std::vector<Edge>& edges,
                                                                  double accuracy) {
  const double tolerance = workspace().options().tolerance;
  const EdgeForm form = for_edits({*approximate(accuracy, Order::highest)});
  const Keys keys(form, Order::highest, tolerance);
  std::vector<Scaled> values;
  for (const auto& [key, edge] : keyed(workspace().graph(), form, keys, edges)) {
    if (form.matrix.noise > tolerance * key) return std::nullopt;
    values.push_back(keys.score(key));
  }
  return weighted(std::move(values), edges);
}

// The exact scores sum whole series, which for a large σ₁ costs a hundred times more.
std::vector<Scaled> GradientRanker::scores(const std::vector<Edge>& edges) {
  std::optional<std::vector<Scaled>> values;
  if (fine_accuracy() > Expansion::finest_error) values = scores_in_norm(edges, fine_accuracy());
  if (!values) values = scores_in_norm(edges, Expansion::finest_error);
  return values ? std::move(*values) : exact_scores(edges);
}

std::vector<RankedEdge> GradientRanker::rank_exactly(const Request& request) {
  // Evaluate the candidates in the order of their bounds, until no bound can beat the chosen ones.
  const EdgeForm form = for_edits(bounds(request.order));
  const Ties ties{workspace().options().tolerance};
  const double sign = request.order == Order::highest ? 1 : -1;
  std::map<Edge, Scaled> known;
  for (auto length = std::max(shortest_list, 2 * request.count + passed_over_.value_or(0));;
       length *= 8) {
    auto listed = search(form, {request.candidates, request.order, length + 1, request.excluded});
    std::optional<Keyed<Edge>> next;
    if (listed.size() > length) {
      next = {sign * listed.back().score.log(), listed.back().edge};
      listed.pop_back();
    }
    std::vector<Edge> fresh;
    for (const auto& entry : listed) {
      if (known.count(entry.edge) == 0) fresh.push_back(entry.edge);
    }
    const auto values = exact_scores(fresh);
    for (std::size_t k = 0; k < fresh.size(); ++k) known[fresh[k]] = values[k];

    std::vector<Keyed<Edge>> sorted;
    sorted.reserve(known.size());
    for (const auto& [edge, score] : known) sorted.push_back({sign * score.log(), edge});
    ties.sort(sorted);
    sorted.resize(std::min(sorted.size(), request.count));
    const bool certain = !next || ties.before(sorted.back(), *next);
    if (!certain && length < longest_list) continue;

    const auto within_reach = [&](const RankedEdge& entry) {
      return !ties.above(sorted.back().key, sign * entry.score.log());
    };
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

#include "edit/criteria/ranker.hpp"

#include "edit/objectives/objective_function.hpp"
#include "edit/search/node_moves.hpp"

namespace diaulos {
namespace {

/// The error in norm of the first try. It separates the best edge from the next in over half the
/// steps of a greedy search, and a resumable solve loses nothing where it does not.
constexpr double rough_accuracy = 5e-4;

/// The error in norm that separates the two in most steps.
constexpr double safe_accuracy = 2e-5;

/// A second try aims at this share of the error that the first try's leads allow, as they may
/// shrink.
constexpr double margin = 0.75;

/// A longer list is likely to hold a near-tie, so that a rough ranking would be in vain.
constexpr std::size_t longest_rough_list = 64;

/// A rough ranking lists this many edges beyond those wanted. If the last is clearly behind, a
/// second try need only rate the others again.
constexpr std::size_t runners_up = 4;

/// The least lead of each of the first `count` keys over the next.
double least_lead(const std::vector<Keyed<Edge>>& found, std::size_t count) {
  double lead = HUGE_VAL;
  for (std::size_t k = 1; k <= count && k < found.size(); ++k)
    lead = std::min(lead, found[k - 1].key - found[k].key);
  return lead;
}

std::vector<RankedEdge> scored(const std::vector<Keyed<Edge>>& found, const Keys& keys,
                               std::size_t count) {
  std::vector<RankedEdge> ranked;
  ranked.reserve(std::min(count, found.size()));
  for (std::size_t k = 0; k < std::min(count, found.size()); ++k)
    ranked.push_back({found[k].item, keys.score(found[k].key)});
  return ranked;
}

}  // namespace

// A dense cluster of a few nodes has a share of only about 1 / √n in a constant start vector, so a
// solve with a larger error may not have found it yet.
double FormRanker::from_scratch(double accuracy) const {
  const auto nodes = static_cast<double>(workspace().graph().nodes() + 1);
  return std::min({accuracy, safe_accuracy, 0.1 / std::sqrt(nodes)});
}

// A chosen score is typically a hundredth of the norm, and must be right to a quarter of the
// tolerance within which scores tie.
double FormRanker::fine_accuracy() const {
  return workspace().options().tolerance / 400;
}

EdgeForm FormRanker::for_edits(EdgeForm form) const {
  if (workspace().of_nodes()) return summed_at_nodes(workspace().graph(), form);
  form.by_weight = by_weight_;
  return workspace().options().symmetric ? form.two_way() : std::move(form);
}

std::vector<RankedEdge> FormRanker::search(const EdgeForm& form, const Request& request) const {
  const Keys keys(form, request.order, workspace().options().tolerance);
  return scored(request.candidates.best(form, keys, request), keys, request.count);
}

FixedRanker::FixedRanker(Workspace& workspace, EdgeForm form, bool by_weight)
    : FormRanker(workspace, by_weight), form_(for_edits(std::move(form))) {}

std::vector<RankedEdge> FormRanker::rank(const Request& request) {
  const EditOptions& options = workspace().options();
  const bool choice_only = request.count <= longest_rough_list && !options.exact_scores;
  Request longer = request;
  longer.count += choice_only ? runners_up : 0;

  std::vector<Edge> contenders;
  double accuracy = std::min(rough_accuracy, choice_only ? 1 : fine_accuracy());
  while (auto matrix = approximate(accuracy, request.order)) {
    const EdgeForm form = for_edits({std::move(*matrix)});
    const Keys keys(form, request.order, options.tolerance);
    auto found = contenders.empty() ? request.candidates.best(form, keys, longer)
                                    : keyed(workspace().graph(), form, keys, contenders);
    if (found.empty()) return {};
    if (!contenders.empty()) keys.ties().sort(found);

    // The ranking stands if the noise is below a quarter of the tolerance, or below every lead.
    const double first = std::abs(found[0].key);
    const double last = found[std::min(request.count, found.size()) - 1].key;
    const auto borne_by = [&](double lead) {
      return (lead - 2 * options.tolerance * first) / form.matrix.spread;
    };
    double bearable = options.tolerance / 4 * std::min(first, std::abs(last));
    if (choice_only && found.size() > 1)
      bearable = std::max(bearable, borne_by(least_lead(found, request.count)));
    const double noise = form.matrix.noise * request.candidates.largest_factor(request) *
                         (by_weight_ ? request.candidates.heaviest() : 1);
    if (noise <= bearable) return scored(found, keys, request.count);

    if (!by_weight_ && !request.pricing.applies() && noise < borne_by(last - found.back().key))
      contenders = items_of(found);
    accuracy = std::min(accuracy, form.matrix.error);
    if (accuracy <= finest_accuracy) break;
    accuracy = std::max(finest_accuracy, accuracy * bearable / noise * margin);
  }
  return rank_exactly(request);
}

}  // namespace diaulos

#include "edit/guarantee/guarantee.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "core/region.hpp"
#include "edit/criteria/gradient.hpp"
#include "edit/guarantee/floor.hpp"
#include "edit/guarantee/mixture.hpp"
#include "edit/search/node_moves.hpp"

namespace diaulos {
namespace {

/// The prefixes, in sixteenths of the set. Short ones matter most where the removals hardly
/// overlap, and middling ones where they do.
constexpr std::array<std::size_t, 10> prefix_sixteenths{0, 16, 2, 6, 10, 1, 4, 8, 12, 3};

/// More prefixes are not worth their solves once this share is proven.
constexpr double ample_share = 0.96;
/// The prefixes together pass over about this many edges and edits, but are no fewer than this.
constexpr double work_on_prefixes = 4e6;
constexpr double work_per_removal = 1500;
constexpr double fewest_prefixes = 3;

/// Beyond the budget, each prefix lists this many edges for each edit, within these limits. An edge
/// further down is bounded by the last one listed.
constexpr std::size_t surplus_per_edit = 6;
constexpr std::size_t least_surplus = 256;
constexpr std::size_t most_surplus = 20'000;

/// On a regular graph a gradient is 1 / n of the norm, and should still have four digits.
constexpr double accuracy_times_nodes = 1e-5;

/// Where the errors in norm make up more than this share of a bound, the series is summed too.
constexpr double bearable_error = 1e-3;

struct Enclosure {
  Scaled low;
  Scaled high;
};

/// An edge that ties with the last of a list may be above it by this share.
double tie_slack(const EditOptions& options) {
  return 4 * options.tolerance;
}

/// The largest ratio of an edge's weight to the mean weight of its two-way pair, by which pairs are
/// ranked.
double unevenness(const Workspace& workspace) {
  return workspace.options().symmetric && workspace.original().weighted() ? 2 : 1;
}

double lightest_weight(const Graph& graph) {
  if (!graph.weighted()) return 1;
  double lightest = HUGE_VAL;
  graph.for_each_local_edge(
      [&](const Edge& /*edge*/, double weight) { lightest = std::min(lightest, weight); });
  return graph.comm().min(lightest);
}

/// Bounds on the losses of one sum over walks, as shares of its value at the original graph.
class LossBounds {
 public:
  LossBounds(Workspace& workspace, ObjectiveFunction& objective, std::size_t budget)
      : workspace_(workspace),
        objective_(objective),
        budget_(budget),
        lightest_(lightest_weight(workspace.original())),
        pricing_(workspace.budget_rules() ? workspace.limits().per_unit_of_cost() : Pricing()) {}

  /// Adds the bound for the workspace's removals; the first call must be for none. Returns false if
  /// the solve fails.
  bool add(double accuracy) {
    EdgeForm gradient{objective_.gradient(accuracy)};
    if (workspace_.of_nodes()) gradient = summed_at_nodes(workspace_.graph(), gradient);
    const auto [total, error] = objective_.value(accuracy);
    if (!(gradient.matrix.error < bearable_error && error < bearable_error)) return false;
    if (bounds_.empty()) {
      original_ = total;
      original_error_ = error;
    }
    if (original_ == 0) return false;
    const double loss = 1 - (total / original_).value();
    const double doubt = bounds_.empty() ? 0 : error + original_error_;
    bounds_.push_back(marginal_losses(gradient));
    bounds_.back().constant = loss + doubt;
    own_loss_ = std::max(own_loss_, loss - doubt);
    own_doubt_ = std::max(own_doubt_, doubt);
    return true;
  }

  /// The loss from the longest prefix so far, and the greatest possible loss.
  Enclosure losses() const {
    auto capacity = static_cast<double>(budget_);
    auto sizes = workspace_.factors(listed_, false, pricing_, Order::lowest);
    if (pricing_.applies())
      capacity = (capacity + 1) * pricing_.offset + workspace_.options().budget.value_or(0);
    return {own_loss_,
            std::min(1.0, greatest_loss(bounds_, capacity, sizes) * (1 + original_error_))};
  }

  /// How much of each of the losses() may be mere error.
  Enclosure doubts() const { return {own_doubt_, noise_ * static_cast<double>(budget_)}; }

 private:
  LossBound marginal_losses(const EdgeForm& gradient) {
    const Graph& graph = workspace_.graph();
    const double unit = (gradient.matrix.scale / original_).value();
    EdgeForm backtracking;
    const auto turns =
        workspace_.of_nodes() ? std::nullopt : objective_.turning_weights(gradient.matrix.scale);
    if (turns) backtracking.matrix = with_node_terms({}, *turns, 1);
    if (bounds_.empty())
      noise_ = unit * gradient.matrix.noise * workspace_.candidates(Action::remove).heaviest();

    LossBound bound;
    bound.other_marginals =
        unit * list_leading(turns ? EdgeForm{with_node_terms(gradient.matrix, *turns, -lightest_)}
                                  : gradient);
    bound.marginals.resize(listed_.size());
    auto edges = listed_;
    const bool two_way = workspace_.options().symmetric;
    for (int direction = 0; direction < (two_way ? 2 : 1); ++direction) {
      const auto weights = graph.weighted() && !workspace_.of_nodes()
                               ? graph.weights(edges)
                               : std::vector<double>(edges.size(), 1);
      const auto first = keyed(graph, gradient, Keys(gradient, Order::highest, 0), edges);
      const auto second = keyed(graph, backtracking, Keys(backtracking, Order::highest, 0), edges);
      for (std::size_t k = 0; k < edges.size(); ++k) {
        const double runs = first[k].key + gradient.matrix.noise - weights[k] * second[k].key;
        if (!workspace_.excluded().contains(listed_[k]))
          bound.marginals[k] += unit * weights[k] * std::max(0.0, runs);
        edges[k] = edges[k].reversed();
      }
    }
    return bound;
  }

  /// Lists the candidates that may lose most, and returns a bound on the loss from any other. It
  /// ranks by w (G − w₀ (P(i) + P(j))) for the lightest weight w₀, which can be searched as a form.
  double list_leading(EdgeForm form) {
    const EditOptions& options = workspace_.options();
    form.by_weight = true;
    if (options.symmetric) form = form.two_way();

    Candidates& candidates = workspace_.candidates(Action::remove);
    const auto length =
        budget_ + std::clamp(surplus_per_edit * budget_, least_surplus, most_surplus);
    const Request request{candidates, Order::highest, length, workspace_.excluded(), pricing_};
    const auto leading =
        candidates.best(form, Keys(form, Order::highest, options.tolerance), request);
    for (const auto& entry : leading) {
      if (is_listed_.insert(entry.item)) listed_.push_back(entry.item);
    }
    if (leading.size() < length) return 0;
    return unevenness(workspace_) *
           (std::max(0.0, leading.back().key) * (1 + tie_slack(options)) +
            form.matrix.noise * candidates.heaviest() * candidates.largest_factor(request));
  }

  Workspace& workspace_;
  ObjectiveFunction& objective_;
  std::size_t budget_;
  double lightest_;
  Pricing pricing_;  ///< Under a budget, a candidate's size is its cost.
  Scaled original_;
  double original_error_ = 0;
  double own_loss_ = 0;
  double own_doubt_ = 0;
  double noise_ = 0;  ///< Of one marginal loss at the original graph.
  std::vector<Edge> listed_;
  EdgeSet is_listed_;
  std::vector<LossBound> bounds_;
};

/// The share that a product loses if its factors lose these shares.
Enclosure loss_of_product(const Enclosure& a, const Enclosure& b) {
  return {a.low + b.low - a.low * b.low, a.high + b.high - a.high * b.high};
}

/// The objective is a polynomial in the weights with positive coefficients, so the removed edges'
/// weights times their gradients at the edited graph add up to no more than the loss.
Scaled least_loss_by_series(Workspace& workspace, ObjectiveFunction& objective,
                            const std::vector<Move>& set) {
  workspace.reset(set);
  const auto edges = edges_of(set);
  const auto [scores, unresolved] = GradientRanker(workspace, objective).scores(edges);
  if (unresolved > 0) return 0;
  const auto [forward, backward] =
      weights_both_ways(workspace.original(), edges, workspace.options().symmetric);
  Scaled loss;
  for (std::size_t k = 0; k < edges.size(); ++k)
    loss = loss + scores[k] * std::min(forward[k], backward[k]);
  return loss * (1 - workspace.options().tolerance);
}

/// The largest weights times gradients at the original graph add up to no less than any loss.
std::optional<Scaled> greatest_loss_by_series(Workspace& workspace, ObjectiveFunction& objective,
                                              std::size_t budget) {
  workspace.reset();
  GradientRanker ranker(workspace, objective, true);
  const auto [scores, unresolved] = ranker.scores(
      edges_of(ranker.rank({workspace.candidates(Action::remove), Order::highest, budget, {}})));
  if (unresolved > 0) return std::nullopt;
  return std::accumulate(scores.begin(), scores.end(), Scaled()) * unevenness(workspace) *
         (1 + tie_slack(workspace.options()));
}

/// Counts the bridges too, as another set might have left them free to go.
bool has_candidates_left(Workspace& workspace) {
  workspace.lift_bars();
  Candidates& candidates = workspace.candidates(Action::remove);
  return workspace.original().comm().sum(static_cast<std::int64_t>(candidates.local_count())) >
         static_cast<std::int64_t>(workspace.moves().size());
}

/// Narrows the loss from the set and the greatest loss, as shares of the objective `original`.
/// Returns false if a solve fails.
bool narrow_by_prefixes(Workspace& workspace, ObjectiveFunction& objective,
                        const std::vector<Move>& set, std::size_t budget, const Scaled& original,
                        Enclosure& known) {
  // The product of T_hC and T_aC is not a sum over walks, but each of its factors is.
  std::vector<LossBounds> parts;
  for (ObjectiveFunction* part : objective.walk_sums())
    parts.emplace_back(workspace, *part, budget);
  if (parts.empty()) return true;
  const auto narrow = [&] {
    Enclosure losses;
    for (const LossBounds& part : parts) losses = loss_of_product(losses, part.losses());
    known = {std::max(known.low, losses.low), std::min(known.high, losses.high)};
  };

  const Graph& graph = workspace.original();
  const double accuracy =
      std::max(finest_accuracy, accuracy_times_nodes / static_cast<double>(graph.nodes()));
  const double work =
      static_cast<double>(graph.edges()) + work_per_removal * static_cast<double>(budget);
  const auto prefixes = static_cast<std::size_t>(
      std::clamp<double>(workspace.options().effort * work_on_prefixes / work, fewest_prefixes,
                         prefix_sixteenths.size()));
  std::set<std::size_t> lengths;
  for (std::size_t k = 0; k < prefixes && (k < 2 || !workspace.out_of_time()); ++k) {
    const auto length = (set.size() * prefix_sixteenths[k] + 8) / 16;
    if (!lengths.insert(length).second) continue;
    workspace.poll();
    workspace.show(
        {"guarantee", static_cast<std::int64_t>(k), static_cast<std::int64_t>(prefixes)});
    workspace.reset({set.data(), set.data() + length});
    for (LossBounds& part : parts) {
      if (!part.add(accuracy)) return false;
    }
    if (length != set.size()) continue;
    narrow();
    if (known.high * ample_share < known.low || known.low * bearable_error < parts[0].doubts().low)
      break;
  }
  narrow();

  if (workspace.of_nodes()) return true;

  // A loss that is faint beside the objective is hidden by its error.
  const Report before = workspace.report();
  if (known.low * bearable_error < parts[0].doubts().low)
    known.low = std::max(known.low, least_loss_by_series(workspace, objective, set) / original);
  if (known.high * bearable_error < parts[0].doubts().high) {
    if (const auto loss = greatest_loss_by_series(workspace, objective, budget))
      known.high = std::min(known.high, *loss / original);
  }
  const bool converged = workspace.report().converged();
  workspace.restore_outcome(before);
  return converged;
}

}  // namespace

std::optional<DamageProof> prove_damage(Workspace& workspace, ObjectiveFunction& objective,
                                        const ObjectiveValues& values, std::size_t budget) {
  const Region region("diaulos::edit::guarantee");
  const double tolerance = workspace.options().tolerance;
  const auto set = workspace.moves();
  if (set.empty() || values.before == 0) return std::nullopt;
  // A caller's own objective need not fall with every edge that goes.
  if (workspace.options().custom_objective && objective.walk_sums().empty()) return std::nullopt;
  if (values.after == 0 || !has_candidates_left(workspace))
    return DamageProof{1, values.after * (1 - tolerance)};

  const Scaled floor = objective.least_value(spectral_floor(workspace, budget));
  Enclosure known{std::max<Scaled>(0, 1 - values.after / values.before * (1 + 2 * tolerance)),
                  1 - floor / values.before * (1 - tolerance)};
  if (known.low < known.high * ample_share) {
    Enclosure narrowed = known;
    if (narrow_by_prefixes(workspace, objective, set, budget, values.before, narrowed))
      known = narrowed;
  }
  const Communicator& comm = workspace.original().comm();
  Scaled least = std::max(floor, values.before * (1 - tolerance) * (1 - known.high - 1e-15));
  comm.broadcast(least);
  const double share = 0 < known.high ? (known.low / known.high).value() : 1;
  return DamageProof{comm.min(std::min(1.0, share)), least};
}

}  // namespace diaulos

#include "edit/criteria/products/enclosure.hpp"

#include <diaulos/core/hash.hpp>

#include "centrality/measures/measures.hpp"
#include "core/region.hpp"

namespace diaulos {
namespace {

/// How many likely edits an enclosure is made for. The number doubles after one that has paid.
constexpr std::size_t shortest_look_ahead = 16;
constexpr std::size_t longest_look_ahead = 512;

/// If the likely removals take this fraction of a candidate's score, the candidate may be removed
/// next, so it is added to them. The list is widened like that a few times, up to a limit.
constexpr double strong_coupling = 0.1;
constexpr int most_widenings = 3;
constexpr std::size_t most_open_edges = 2048;

/// The walks that LocalGains misses are, for each candidate, a polynomial in the weights of the
/// likely edits. If two candidates' polynomials agree to d at the full weights and at random ones,
/// as those of twins do, they are assumed to agree to this many times d for any subset of the
/// edits.
constexpr double probe_margin = 20;

}  // namespace

bool LookAhead::suits(const Workspace& workspace, Measure measure) {
  // The scores that do most move with every edit, and are cheaper from the dominant pair.
  const bool faint = workspace.order(workspace.action()) == Order::lowest;
  const bool alternating = measure == Measure::gtc || measure == Measure::bipartite_tc;
  return workspace.action() != Action::rewire && !workspace.of_nodes() &&
         !workspace.limits().any() && (measure == Measure::tc || (alternating && faint));
}

std::optional<std::vector<RankedEdge>> LookAhead::rank(const Request& request) {
  if (gains_ && !follow()) close();
  if (!gains_ || request.count > shortest_look_ahead) return std::nullopt;
  const EditOptions& options = workspace_.options();
  const Ties ties{options.tolerance};
  const double sign = request.order == Order::highest ? 1 : -1;
  std::vector<std::size_t> rest;
  for (std::size_t k = 0; k < listed_.size(); ++k) {
    if (!request.excluded.contains(listed_[k])) rest.push_back(k);
  }

  std::vector<RankedEdge> ranked;
  for (bool certain = true; certain && ranked.size() < request.count && !rest.empty();) {
    const auto best = std::min_element(rest.begin(), rest.end(), [&](auto a, auto b) {
      return ties.before<Edge>({ratings_[a].key, listed_[a]}, {ratings_[b].key, listed_[b]});
    });
    const std::size_t first = *best;
    rest.erase(best);
    const auto [key, width, probe] = ratings_[first];
    certain =
        std::isfinite(key + width) && (!options.exact_scores || width <= options.tolerance) &&
        (!horizon_ || ties.before({key - width, listed_[first]}, *horizon_)) &&
        std::all_of(rest.begin(), rest.end(), [&](auto k) { return surely_before(first, k); });
    if (certain) ranked.push_back({listed_[first], Scaled::from_log(sign * key)});
  }
  if (workspace_.graph().comm().any(ranked.size() < request.count)) return std::nullopt;
  debt_ -= solve_;
  return ranked;
}

bool LookAhead::surely_before(std::size_t first, std::size_t second) const {
  const Rating& a = ratings_[first];
  const Rating& b = ratings_[second];
  double doubt = std::max(a.width, b.width);
  if (!probe_slack_.empty())
    doubt =
        std::min(doubt, probe_margin * (std::abs(a.width - b.width) + std::abs(a.probe - b.probe)));
  return std::isfinite(b.key + b.width) &&
         Ties{workspace_.options().tolerance}.before<Edge>({a.key - doubt, listed_[first]},
                                                           {b.key, listed_[second]});
}

bool LookAhead::follow() {
  const auto made = mark_.since(workspace_, workspace_.action());
  if (!made) return false;
  mark_.set(workspace_);
  for (const Move& move : *made) {
    const std::size_t place =
        std::find(listed_.data(), listed_.data() + open_, move.edge) - listed_.data();
    if (place == open_) return false;
    for (auto k = place * ways(); k < (place + 1) * ways(); ++k)
      gains_->set_weight(k, adding() ? weights_[k] : 0);
    for (auto k = place * ways(); k < (place + 1) * ways(); ++k) {
      for (const auto edge : gains_->joined_to(k)) rate(edge / ways());
    }
  }
  return true;
}

void LookAhead::rate(std::size_t candidate) {
  long double low = 0;
  long double high = 0;
  long double probed = 0;
  for (auto k = candidate * ways(); k < (candidate + 1) * ways(); ++k) {
    const auto gains = gains_->at(k);
    const auto score = [&](const PerSide<long double>& more) {
      return (lower_[k].left + gains.left + more.left) *
             (lower_[k].right + gains.right + more.right);
    };
    low += score({});
    high += score(slack_[k]);
    probed += score(probe_slack_.empty() ? slack_[k] : probe_slack_[k]);
  }
  const auto logarithm = [](long double x) { return static_cast<double>(std::log(x)); };
  const double sign = workspace_.order(workspace_.action()) == Order::highest ? 1 : -1;
  ratings_[candidate] = {sign * logarithm(low), logarithm(high / low), logarithm(probed / low)};
}

void LookAhead::close() {
  const bool paid = debt_ < 0;
  length_ =
      paid ? std::min(2 * length_, longest_look_ahead) : std::max(length_ / 2, shortest_look_ahead);
  patience_ = paid ? 1 : 2 * patience_;
  pause_ = paid ? 0 : 2 * patience_ * (1 + debt_ / solve_);
  gains_.reset();
}

void LookAhead::prepare(const EdgeForm& now, const Request& request, std::int64_t products) {
  if (gains_ || products == 0 || pause_-- > 0 ||
      workspace_.steps_left() < request.count + shortest_look_ahead)
    return;
  const Region region("diaulos::edit::enclosure");
  if (length_ == 0)
    length_ = request.order == Order::lowest ? longest_look_ahead : shortest_look_ahead;
  solve_ = static_cast<double>(products);
  const auto before = workspace_.report().products;
  const bool useful = enclose(now, request);
  debt_ = static_cast<double>(workspace_.report().products - before);
  if (!useful) close();
}

bool LookAhead::enclose(const EdgeForm& now, const Request& request) {
  failed_ = !workspace_.report().converged();
  const NodeLogs near{now.matrix.factors.left[0], now.matrix.factors.right[0]};
  const NodeLogs far = list_edges(near, request);
  const NodeLogs& lower = adding() ? near : far;
  const NodeLogs& upper = adding() ? far : near;
  const auto outside =
      first_outside(request.order == Order::highest ? upper : lower, request.order, 1, request);
  horizon_ = outside.empty() ? std::nullopt : std::optional(outside[0]);

  lower_ = at_ends(lower);
  const Keys keys(now, request.order, workspace_.options().tolerance);
  const auto likely =
      keyed(workspace_.graph(), now, keys, {listed_.data(), listed_.data() + open_});
  const auto reached = std::min<std::size_t>(
      workspace_.steps_left(),
      std::count_if(likely.begin(), likely.end(), [&](const Keyed<Edge>& entry) {
        return !horizon_ || keys.ties().before(entry, *horizon_);
      }));
  if (failed_ || 2 * reached < shortest_look_ahead) return false;
  // Only candidates that are joined to the rest of the graph need the long series and the probe.
  const double growth = workspace_.graph().comm().max(range_of(upper.left).second);
  const auto joined = [&](const PerSide<long double>& ends) {
    return std::max(ends.left, ends.right) > (measure_ == Measure::gtc ? 0 : 1);
  };
  const bool probing = std::any_of(lower_.begin(), lower_.end(), joined);
  if (probing && static_cast<double>(reached) * solve_ < 4 * series_length(growth)) return false;

  auto open = workspace_.directed(moves_on(open_, Action::add));
  weights_ = adding() ? std::vector(open.size(), workspace_.options().edge_weight)
                      : workspace_.graph().weights(edges_of(open));
  for (std::size_t k = 0; k < open.size(); ++k) open[k].weight = weights_[k];
  Graph bare = workspace_.graph();
  if (!adding()) bare.edit(workspace_.directed(moves_on(open_, Action::remove)));
  gains_.emplace(bare, edges_of(workspace_.directed(moves_on(listed_.size(), Action::add))),
                 measure_, workspace_.score_options(), probing ? 0 : 2, workspace_.report());
  const AtEnds full = at_ends(upper);
  probe_slack_.clear();
  if (probing) {
    auto lighter = open;
    for (std::size_t k = 0; k < open.size(); ++k)
      lighter[k].weight *= 0.5 + 0.5 * unit_interval(mix(open.size(), k));
    bare.edit(lighter);
    const AtEnds probed = at_ends(scores_of(bare));
    probe_slack_ = missed(probed, lighter);
    // As shares of the scores, in which the weight of a node's only edge cancels.
    for (std::size_t k = 0; k < probed.size(); ++k) {
      for (const Side side : both_sides)
        probe_slack_[k][side] *= probed[k][side] > 0 ? full[k][side] / probed[k][side] : 0;
    }
  }
  slack_ = missed(full, open);
  for (std::size_t k = 0; adding() && k < open.size(); ++k) gains_->set_weight(k, 0);
  ratings_.resize(listed_.size());
  for (std::size_t k = 0; k < listed_.size(); ++k) rate(k);
  mark_.set(workspace_);
  return !failed_;
}

LookAhead::NodeLogs LookAhead::list_edges(const NodeLogs& near, const Request& request) {
  listed_.clear();
  const auto wanted = std::min(length_, workspace_.steps_left() * 5 / 4 + shortest_look_ahead);
  listed_ = items_of(first_outside(near, request.order, wanted, request));
  for (int widening = 0;; ++widening) {
    open_ = listed_.size();
    Graph later = workspace_.graph();
    later.edit(workspace_.directed(moves_on(open_, workspace_.action())));
    NodeLogs far = scores_of(later);
    if (adding() || request.order == Order::highest) return far;

    NodeLogs falls = near;
    for (const Side side : both_sides) {
      for (std::size_t i = 0; i < falls[side].size(); ++i)
        falls[side][i] = far[side][i] == log_of_zero ? 0 : near[side][i] - far[side][i];
    }
    for (const auto& [key, edge] : first_outside(falls, Order::highest, 2 * open_, request)) {
      if (key > std::log(static_cast<double>(ways()) + strong_coupling)) listed_.push_back(edge);
    }
    if (listed_.size() == open_ || listed_.size() > most_open_edges || widening == most_widenings)
      return far;
  }
}

std::vector<Keyed<Edge>> LookAhead::first_outside(const NodeLogs& logs, Order order,
                                                  std::size_t count, const Request& request) const {
  EdgeSet passed = request.excluded;
  for (const Edge& edge : listed_) passed.insert(edge);
  EdgeForm form = EdgeForm::product(logs.left, logs.right);
  if (workspace_.options().symmetric) form = form.two_way();
  return request.candidates.best(form, Keys(form, order, workspace_.options().tolerance),
                                 {request.candidates, order, count, passed});
}

std::vector<Move> LookAhead::moves_on(std::size_t count, Action kind) const {
  std::vector<Move> moves;
  for (std::size_t k = 0; k < count; ++k) moves.push_back(workspace_.move(kind, {listed_[k], 0}));
  return moves;
}

LookAhead::NodeLogs LookAhead::scores_of(const Graph& graph) {
  Scores scores = node_scores(graph, measure_, workspace_.score_options());
  workspace_.report().products += scores.report.products;
  failed_ = failed_ || !scores.report.converged();
  return {std::move(scores.log_hub), std::move(scores.log_authority)};
}

LookAhead::AtEnds LookAhead::at_ends(const NodeLogs& logs) const {
  const auto ends = ends_of(edges_of(workspace_.directed(moves_on(listed_.size(), Action::add))));
  const EdgeForm form = EdgeForm::product(logs.left, logs.right);
  AtEnds values(ends.left.size());
  for (const Side side : both_sides) {
    const auto found = shared_factors_at(workspace_.graph(), form, side, ends[side]);
    for (std::size_t k = 0; k < found.size(); ++k)
      values[k][side] = std::exp(static_cast<long double>(found[k]));
  }
  return values;
}

LookAhead::AtEnds LookAhead::missed(const AtEnds& scores, const std::vector<Edit>& open) {
  const double error = workspace_.score_options().tolerance;
  for (std::size_t k = 0; k < open.size(); ++k) gains_->set_weight(k, open[k].weight);
  AtEnds rest(scores.size());
  for (std::size_t k = 0; k < scores.size(); ++k) {
    if (gains_->whole(k)) continue;
    const auto gains = gains_->at(k);
    for (const Side side : both_sides)
      rest[k][side] = std::max(0.0L, scores[k][side] * (1 + error) - lower_[k][side] - gains[side]);
  }
  return rest;
}

}  // namespace diaulos

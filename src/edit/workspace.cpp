#include "edit/workspace.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "centrality/measures/measures.hpp"
#include "centrality/measures/resolution.hpp"
#include "core/region.hpp"
#include "edit/search/node_moves.hpp"
#include "edit/search/top_share.hpp"

namespace diaulos {
namespace {

void check(const Graph& graph, const EditOptions& options) {
  check_scorable(graph, options.beta, options.tolerance);
  const auto require = [](bool holds, std::string_view rule, double value) {
    if (!holds || !std::isfinite(value))
      throw InvalidArgument(fmt::format("{}, not {}", rule, value));
  };
  require(options.edge_weight > 0, "the weight of a new edge must be positive",
          options.edge_weight);
  require(options.effort > 0, "the effort must be positive", options.effort);
  require(options.time_limit >= 0, "the time limit must not be negative", options.time_limit);
  require(options.top_share > 0 && options.top_share <= 1,
          "the share of the nodes must be above 0 and at most 1", options.top_share);
}

}  // namespace

Workspace::Workspace(const Graph& original, const EditOptions& options, Action action,
                     std::size_t steps, Subject subject)
    : original_(original),
      options_(options),
      action_(action),
      steps_(steps),
      subject_(subject),
      limits_(original, options, subject == Subject::nodes),
      graph_(original) {
  check(original, options);
  if (options.budget && subject != Subject::given) fit_to_budget();
}

void Workspace::fit_to_budget() {
  polling_ = false;
  const std::size_t wanted = steps_;
  double dearest_step = 0;
  for (const Action kind : {Action::remove, Action::add}) {
    if (action_ != kind && action_ != Action::rewire) continue;
    dearest_step += candidates(kind).dearest();
    steps_ = candidates(kind).most_affordable(steps_);
  }
  if (!limits_.affords(dearest_step * static_cast<double>(steps_)))
    pricing_ = limits_.per_unit_of_cost();
  budget_rules_ = pricing_.applies() && steps_ < wanted;
  polling_ = true;
}

std::vector<double> Workspace::factors(const std::vector<Edge>& edges, bool by_weight,
                                       const Pricing& pricing, Order order) const {
  const bool weighs = by_weight && original_.weighted() && !of_nodes();
  if (!weighs && !pricing.applies()) return {};
  auto factors = weighs ? mean_weights(original_, edges, options_.symmetric)
                        : std::vector<double>(edges.size());
  for (std::size_t k = 0; k < edges.size(); ++k) {
    if (factors[k] == 0) factors[k] = 1;
    if (pricing.applies()) factors[k] *= pricing.factor(limits_.cost(edges[k]), order);
  }
  return factors;
}

void Workspace::reserve(const Move& move) {
  reserved_.push_back(move);
  limits_.take(move.edge);
  excluded_.insert(move.edge);
}

void Workspace::release(std::size_t kept) {
  for (; reserved_.size() > kept; reserved_.pop_back()) {
    limits_.give_back();
    excluded_.erase(reserved_.back().edge);
  }
}

const std::vector<char>& Workspace::allowed_nodes() {
  if (allowed_nodes_) return *allowed_nodes_;
  const Communicator& comm = original_.comm();
  if (options_.top_share == 1)
    return allowed_nodes_.emplace(original_.layout().local_count(comm.rank(), original_.nodes()),
                                  1);

  auto scores = node_scores(original_, Measure::hits, score_options());
  record(scores.report);
  auto& better = scores.log_hub;
  for (std::size_t i = 0; i < better.size(); ++i)
    better[i] = std::max(better[i], scores.log_authority[i]);
  // 0.07 · 100 is just above 7 in binary, and must not be rounded up to 8.
  constexpr double rounding = 1 - 1e-12;
  const auto count = std::llround(
      std::ceil(rounding * options_.top_share * static_cast<double>(original_.nodes())));
  return allowed_nodes_.emplace(mark_top_nodes(original_, better, count, options_.tolerance));
}

ScoreOptions Workspace::score_options() const {
  // Comparing two edges compares two products of two node scores, so each score gets a quarter of
  // the tolerance. A tolerance below the default is kept, as a quarter of it might be out of reach.
  ScoreOptions scoring;
  scoring.tolerance =
      options_.tolerance >= default_tolerance ? options_.tolerance / 4 : options_.tolerance;
  scoring.beta = options_.beta;
  scoring.max_products = products_per_solve_;
  if (options_.stop_requested) scoring.progress = [this](const Progress& /*progress*/) { poll(); };
  return scoring;
}

void Workspace::poll() const {
  if (polling_ && options_.stop_requested && original_.comm().any(options_.stop_requested()))
    throw Interruption{};
}

bool Workspace::out_of_time() const {
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
  return options_.time_limit > 0 && original_.comm().any(elapsed.count() >= options_.time_limit);
}

void Workspace::show(const Progress& progress) const {
  if (options_.progress) options_.progress(progress);
}

Totals Workspace::totals() {
  if (totals_) return *totals_;
  const Region region("diaulos::edit::totals");
  ScoreOptions scoring;
  scoring.tolerance = options_.tolerance;
  scoring.beta = options_.beta;
  const auto result = total_communicability(graph_, scoring);
  record(result.report);
  return totals_.emplace(result.totals);
}

void Workspace::make(const std::vector<Move>& moves) {
  if (moves.empty()) return;
  const Region region("diaulos::edit::apply");
  for (std::size_t k = 0; k < moves.size() && limits_.any() && subject_ != Subject::given; ++k) {
    if (!limits_.allows(moves[k].edge))
      throw InvalidArgument("the state to resume from has an edit that these limits rule out");
    limits_.take(moves[k].edge);
  }
  if (of_nodes() || options_.symmetric) {
    graph_.edit(of_nodes() ? edges_at_nodes(graph_, moves) : directed(moves));
  } else {
    graph_.edit(moves);
  }
  ++version_;
  totals_.reset();
  for (const Move& move : moves) {
    if (move.action == Action::add) lift_bars();
    contraction_.note(move);
  }
  moves_.insert(moves_.end(), moves.begin(), moves.end());
}

const EdgeSet& Workspace::excluded() {
  excluded_.reserve(moves_.size());
  while (moves_excluded_ < moves_.size()) excluded_.insert(moves_[moves_excluded_++].edge);
  return excluded_;
}

void Workspace::reset(const std::vector<Move>& moves) {
  release(0);
  lift_bars();
  const auto same = [](const Move& a, const Move& b) { return a.edge == b.edge; };
  if (std::equal(moves.begin(), moves.end(), moves_.begin(), moves_.end(), same)) {
    moves_ = moves;
    return;
  }
  graph_ = original_;
  ++version_;
  ++resets_;
  totals_.reset();
  moves_.clear();
  limits_.clear();
  excluded_ = {};
  moves_excluded_ = 0;
  contraction_ = {};
  make(moves);
}

Candidates& Workspace::candidates(Action action) {
  const bool adding = action == Action::add;
  auto& held = adding ? additions_ : removals_;
  if (held) return *held;
  const Region region("diaulos::edit::candidates");
  return held.emplace(original_, adding ? EdgeKind::absent : EdgeKind::existing, options_, limits_,
                      allowed_nodes(), of_nodes());
}

Order Workspace::order(Action action) const {
  return (action == Action::add) != options_.minimize ? Order::highest : Order::lowest;
}

void Workspace::bar(const std::vector<Edge>& edges) {
  barred_.insert(barred_.end(), edges.begin(), edges.end());
  for (const Edge& edge : edges) excluded_.insert(edge);
}

void Workspace::lift_bars() {
  for (const Edge& edge : barred_) excluded_.erase(edge);
  barred_.clear();
}

std::vector<Edit> Workspace::directed(const std::vector<Move>& moves) const {
  if (!options_.symmetric) return moves;
  std::vector<Edit> edits;
  for (const Move& move : moves) {
    edits.push_back(move);
    edits.push_back(move);
    edits.back().edge = move.edge.reversed();
  }
  return edits;
}

std::vector<Edit> Workspace::edits(const std::vector<Move>& moves, Action action,
                                   std::size_t earlier) const {
  auto edits = directed(moves);
  const bool weighs = original_.weighted() &&
                      std::any_of(moves.begin(), moves.end(),
                                  [](const Move& move) { return move.action == Action::remove; });
  const auto weights = weighs ? original_.weights(edges_of(edits)) : std::vector<double>();
  const std::size_t per_step = (options_.symmetric ? 2 : 1) * (action == Action::rewire ? 2 : 1);
  for (std::size_t k = 0; k < edits.size(); ++k) {
    if (edits[k].action == Action::remove) edits[k].weight = weighs ? weights[k] : 1;
    edits[k].step = static_cast<std::int64_t>((earlier + k) / per_step) + 1;
  }
  return edits;
}

std::vector<Move> Workspace::moves_of(const std::vector<Edit>& edits) const {
  std::vector<Move> moves;
  for (std::size_t k = 0; k < edits.size(); k += options_.symmetric ? 2 : 1)
    moves.push_back(edits[k]);
  return moves;
}

Move Workspace::move(Action action, const RankedEdge& choice) const {
  return {action, choice.edge, options_.edge_weight, choice.score};
}

void Workspace::record(Report part) {
  if (!report_.converged() && !part.converged()) part.warnings.clear();
  report_.absorb(part);
}

void Workspace::restore_outcome(const Report& earlier) {
  report_.stop = earlier.stop;
  report_.error_estimate = earlier.error_estimate;
  report_.warnings = earlier.warnings;
}

}  // namespace diaulos

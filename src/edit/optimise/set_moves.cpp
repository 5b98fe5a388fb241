#include "edit/optimise/set_moves.hpp"

#include <algorithm>
#include <diaulos/core/hash.hpp>

#include "centrality/measures/measures.hpp"
#include "edit/search/greedy.hpp"

namespace diaulos {
namespace {

/// A batch should lose about this share of its effect by being chosen on one ranking.
constexpr double bearable_regret = 3e-3;

/// Keeps the errors of the small entries from deciding where the rays of a star end.
constexpr double least_share_of_score = 1e-3;

Scaled sum_of_scores(const std::vector<Scaled>& scores) {
  return std::accumulate(scores.begin(), scores.end(), Scaled());
}

}  // namespace

bool same_edges(const std::vector<Move>& a, const std::vector<Move>& b) {
  const EdgeSet edges(edges_of(a));
  return a.size() == b.size() && std::all_of(b.begin(), b.end(), [&](const Move& move) {
           return edges.contains(move.edge);
         });
}

std::size_t SetMoves::room_for(const std::vector<Move>& set) const {
  return workspace_.limits().any() && workspace_.action() != Action::rewire ? workspace_.steps()
                                                                            : set.size();
}

void SetMoves::pair_up() {
  if (workspace_.action() != Action::rewire) return;
  auto removals = only(Action::remove, workspace_.moves());
  auto additions = only(Action::add, workspace_.moves());
  removals.resize(std::min(removals.size(), additions.size()));
  additions.resize(removals.size());
  workspace_.reset(interleaved(removals, additions));
}

void SetMoves::replace(std::vector<Move> set, Action kind, Ranker& ranker) {
  const auto count = room_for(set);
  set = only(other_kind(kind), set);
  workspace_.reset(set);
  workspace_.make(choose(workspace_, ranker, kind, count - set.size()));
  pair_up();
}

// Each ranking lists a second batch, which is not made. Beside the next ranking's own first edges,
// it shows what a batch of twice the size would have lost.
void SetMoves::choose_in_batches(const std::vector<Move>& set, Action kind, std::size_t rankings) {
  workspace_.reset(only(other_kind(kind), set));
  std::vector<Edge> runners_up;
  for (std::size_t batch = 0, made = 0; (made = workspace_.moves().size()) < room_for(set);) {
    const std::size_t missing = room_for(set) - made;
    const std::size_t expected = std::max(set.size(), made + 1) - made;
    const std::size_t least =
        rankings == 1 || workspace_.out_of_time() ? missing : (expected + rankings - 1) / rankings;
    rankings -= rankings > 1 ? 1 : 0;
    auto moves = choose(workspace_, *guide_.ranker(), kind,
                        std::min(missing, 2 * std::max(least, 2 * batch)));
    if (moves.empty()) break;

    if (!runners_up.empty() && runners_up.size() <= moves.size()) {
      Scaled fresh;
      for (std::size_t k = 0; k < runners_up.size(); ++k) fresh = fresh + moves[k].score;
      const Scaled stale = sum_of_scores(guide_.scores(runners_up));
      const double regret = fresh == 0 ? 0 : std::abs((stale / fresh).value() - 1);
      if (regret < bearable_regret) batch *= 2;
      if (regret > 4 * bearable_regret) batch /= 2;
    }
    batch = std::min(std::max(batch, least), moves.size());
    runners_up = edges_of(
        std::vector(moves.data() + batch, moves.data() + std::min(2 * batch, moves.size())));
    moves.resize(batch);
    workspace_.make(moves);
  }
  pair_up();
}

void SetMoves::prepare_stars() {
  if (log_scores_) return;
  const Graph& graph = workspace_.original();
  workspace_.reset();
  const LowRank gradient = guide_.gradient();
  log_scores_.emplace();
  for (const Side side : both_sides) {
    auto& sums = (*log_scores_)[side] = node_sums(graph, gradient, side);
    const double peak = graph.comm().max(range_of(sums).second);
    for (double& sum : sums) sum = std::log((sum > 0 ? sum / peak : 0) + least_share_of_score);
  }
}

void SetMoves::plant(const std::vector<Move>& set, const Star& star) {
  prepare_stars();
  // A factor of e^100 on the centres puts all their allowed edges ahead of every other edge.
  constexpr double lift = 100;
  const Graph& graph = workspace_.original();
  guide_.forget_solves();
  const auto top = [&](const std::vector<double>& logs) {
    return top_nodes(graph, logs, static_cast<std::int64_t>(star.skipped + star.centres),
                     workspace_.options().tolerance);
  };
  const auto top_by_degree = [&] {
    const auto degrees = node_scores(graph, Measure::degree, workspace_.score_options());
    return top(star.side == Side::left ? degrees.log_hub : degrees.log_authority);
  };
  const auto centres = star.by_degree ? top_by_degree() : top(log_scores_.value()[star.side]);
  auto logs = log_scores_.value();
  for (std::size_t k = star.skipped; k < centres.size(); ++k) {
    const auto place = graph.layout().place(centres[k].node);
    if (place.rank == graph.comm().rank()) logs[star.side][place.index] = lift;
  }
  FixedRanker ranker(workspace_, EdgeForm::product(std::move(logs.left), std::move(logs.right)));
  replace(set, Action::add, ranker);
}

void SetMoves::take_back(const std::vector<Move>& set, const std::vector<Edge>& edges) {
  const EdgeSet going(edges);
  std::vector<Move> kept;
  std::copy_if(set.begin(), set.end(), std::back_inserter(kept),
               [&](const Move& move) { return !going.contains(move.edge); });
  workspace_.reset(kept);
}

SetMoves::Exchange SetMoves::plan_exchange(Action kind, std::size_t most) {
  const auto made = edges_of(only(kind, workspace_.moves()));
  const auto [ranker, undoing] = guide_.effects(kind, made);
  std::vector<Keyed<Edge>> order;
  for (std::size_t k = 0; k < made.size(); ++k)
    order.push_back({0 < undoing[k] ? -undoing[k].log() : HUGE_VAL, made[k]});
  const Ties ties{workspace_.options().tolerance};
  ties.sort(order);
  const auto rivals = ranker->rank({workspace_.candidates(kind), Order::highest,
                                    std::min(most, made.size()), workspace_.excluded()});
  std::size_t count = 0;
  while (count < rivals.size() && 0 < rivals[count].score &&
         ties.above(rivals[count].score.log(), -order[count].key))
    ++count;
  order.resize(workspace_.graph().comm().min<std::uint64_t>(count));
  return {items_of(order), ranker};
}

void SetMoves::exchange(const std::vector<Move>& set, Action kind, const Exchange& plan,
                        std::size_t count) {
  const std::vector<Edge> leaving(plan.leaving.data(), plan.leaving.data() + count);
  take_back(set, leaving);
  workspace_.bar(leaving);
  const auto entering = choose(workspace_, *plan.ranker, kind, count);
  workspace_.lift_bars();
  workspace_.make(entering);
  pair_up();
}

void SetMoves::rebuild(const std::vector<Move>& set, Action kind, std::size_t count,
                       std::size_t batches, std::uint64_t shuffle) {
  const double sign = workspace_.order(kind) == Order::highest ? -1 : 1;
  std::vector<Keyed<Edge>> order;
  for (const Move& move : set) {
    if (move.action == kind) order.push_back({sign * move.score.log(), move.edge});
  }
  Ties{workspace_.options().tolerance}.sort(order);
  if (shuffle != 0) {
    // Random keys that fall slowly with the position, so that the least useful still tend to come
    // first.
    for (std::size_t k = 0; k < order.size(); ++k)
      order[k].key = unit_interval(mix(shuffle, k)) / std::pow(static_cast<double>(k + 3), 0.3);
    Ties{}.sort(order);
  }
  order.resize(count);
  const auto doomed = items_of(order);
  take_back(set, doomed);

  for (bool first = true; batches > 0; --batches, first = false) {
    if (shuffle != 0 && first) workspace_.bar(doomed);
    const std::size_t made = workspace_.moves().size();
    const std::size_t missing = (batches == 1 ? room_for(set) : set.size()) - made;
    workspace_.make(choose(workspace_, *guide_.ranker(), kind, (missing + batches - 1) / batches));
    workspace_.lift_bars();
  }
  pair_up();
}

}  // namespace diaulos

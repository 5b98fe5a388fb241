#include "edit/criteria/brute_force.hpp"

#include <fmt/format.h>

#include <diaulos/core/error.hpp>
#include <numeric>

#include "edit/objectives/series_model.hpp"
#include "edit/search/connectivity.hpp"
#include "edit/search/greedy.hpp"

namespace diaulos {
namespace {

/// One ranking sums a series for each of the n² candidates, which at these limits takes minutes.
constexpr std::int64_t most_nodes = 300;
constexpr std::int64_t most_edges = 3000;

/// Sets are not even counted on a graph with more nodes than this.
constexpr std::int64_t most_nodes_for_sets = 100;

/// The operations that trying a set takes besides its series.
constexpr double overhead_per_set = 100;

class BruteForceRanker : public Ranker {
 public:
  BruteForceRanker(Workspace& workspace, Objective objective)
      : Ranker(workspace), objective_(objective) {
    const Graph& graph = workspace.original();
    if (graph.nodes() > most_nodes || graph.edges() > most_edges) {
      throw InvalidArgument(
          fmt::format("opt-sum and opt-prod try every candidate, so they take at most {} nodes and "
                      "{} edges, and this graph has {} and {}; use gradient or best",
                      most_nodes, most_edges, graph.nodes(), graph.edges()));
    }
  }

  std::vector<RankedEdge> rank(const Request& request) override {
    const EditOptions& options = workspace().options();
    const auto model = series_model(SmallEntries(workspace().graph()), options.beta, {objective_});
    if (!model) {
      throw InvalidArgument(
          "the weights are too large for opt-sum and opt-prod; use a smaller --beta");
    }
    request.candidates.list_all();
    const Action action =
        request.candidates.kind() == EdgeKind::absent ? Action::add : Action::remove;
    const double sign = request.order == Order::highest ? 1 : -1;
    // One ranking may take minutes, so each rank watches for a stop by itself.
    bool stopping = false;
    const auto key = [&](const Edge& edge) {
      stopping = stopping || (options.stop_requested && options.stop_requested());
      if (stopping) return 0.0;
      return sign *
             model->change(workspace().directed({workspace().move(action, {edge, 0})})).log();
    };
    std::vector<RankedEdge> ranked;
    for (const auto& entry : request.candidates.best(key, {options.tolerance}, request)) {
      ranked.push_back({entry.item, Scaled::from_log(sign * entry.key)});
    }
    if (options.stop_requested && workspace().graph().comm().any(stopping)) throw Interruption{};
    return ranked;
  }

 private:
  Objective objective_;
};

/// The subsets of one size of a list of moves, in lexical order.
class Subsets {
 public:
  Subsets(std::vector<Move> all, std::size_t size) : all_(std::move(all)), chosen_(size) {
    restart();
  }

  double count() const {
    double ways = chosen_.size() <= all_.size() ? 1 : 0;
    for (std::size_t k = 0; k < chosen_.size() && ways > 0; ++k)
      ways *= static_cast<double>(all_.size() - k) / static_cast<double>(k + 1);
    return ways;
  }

  std::vector<Move> current() const {
    std::vector<Move> moves;
    moves.reserve(chosen_.size());
    for (const auto index : chosen_) moves.push_back(all_[index]);
    return moves;
  }

  /// Goes to the next subset, or returns false and goes back to the first.
  bool advance() {
    for (auto k = chosen_.size(); k-- > 0;) {
      if (chosen_[k] + chosen_.size() - k < all_.size()) {
        std::iota(chosen_.begin() + static_cast<std::ptrdiff_t>(k), chosen_.end(), chosen_[k] + 1);
        return true;
      }
    }
    restart();
    return false;
  }

 private:
  void restart() { std::iota(chosen_.begin(), chosen_.end(), 0); }

  std::vector<Move> all_;
  std::vector<std::size_t> chosen_;
};

Subsets subsets_of(Workspace& workspace, Action kind, Action action, std::size_t steps) {
  if (action != kind && action != Action::rewire) return {{}, 0};
  const auto edges = all_candidates(workspace, kind);
  std::vector<Move> moves;
  moves.reserve(edges.size());
  for (const Edge& edge : edges) moves.push_back(workspace.move(kind, {edge, 0}));
  return {std::move(moves), steps};
}

}  // namespace

std::unique_ptr<Ranker> brute_force_ranker(Workspace& workspace, Objective objective) {
  return std::make_unique<BruteForceRanker>(workspace, objective);
}

std::vector<Edge> all_candidates(Workspace& workspace, Action kind) {
  Candidates candidates = workspace.candidates(kind);
  candidates.list_all();
  auto edges = workspace.original().comm().gather_all(candidates.local_list());
  std::sort(edges.begin(), edges.end());
  return edges;
}

std::optional<BestSet> best_of_all_sets(Workspace& workspace, ObjectiveFunction& objective,
                                        const std::vector<Move>& incumbent, double budget) {
  const Action action = workspace.action();
  const std::size_t steps = steps_made(incumbent, action);
  const Graph& original = workspace.original();
  const EditOptions& options = workspace.options();
  if (original.nodes() > most_nodes_for_sets) return std::nullopt;
  auto removals = subsets_of(workspace, Action::remove, action, steps);
  auto additions = subsets_of(workspace, Action::add, action, steps);
  const double sets = removals.count() * additions.count();
  if (sets == 0 || sets * overhead_per_set > budget) return std::nullopt;
  const auto model = objective.small_model(SmallEntries(original));
  if (!model || sets * (model->cost() + overhead_per_set) > budget) return std::nullopt;

  const auto gain_of = [&](const std::vector<Edit>& edits) {
    return model->change(edits) * (options.minimize ? -1 : 1);
  };
  const auto tie_at = [&](const Scaled& gain) {
    return gain * (gain < 0 ? -options.tolerance : options.tolerance);
  };
  auto best = incumbent;
  Scaled best_gain = gain_of(workspace.directed(best));
  do {
    const auto moves = interleaved(removals.current(), additions.current());
    const auto edits = workspace.directed(moves);
    const Scaled gain = gain_of(edits);
    // The ranks' own arithmetic may differ in its last digits, and they must stay in step.
    bool better = best_gain + tie_at(best_gain) + model->resolution() < gain;
    if (options.keep_connected)
      better = original.comm().all(better) && keeps_components(original, edits);
    if (better) {
      best = moves;
      best_gain = gain;
    }
  } while (additions.advance() || removals.advance());
  original.comm().broadcast(best);
  return BestSet{best, original.comm().all(!(tie_at(best_gain) < model->resolution()))};
}

}  // namespace diaulos

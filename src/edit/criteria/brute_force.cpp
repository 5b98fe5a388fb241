#include "edit/criteria/brute_force.hpp"

#include <fmt/format.h>

#include <diaulos/core/error.hpp>

#include "edit/objectives/series_model.hpp"

namespace diaulos {
namespace {

/// One ranking sums a series for each of the n² candidates, which at these limits takes minutes.
constexpr std::int64_t most_nodes = 300;
constexpr std::int64_t most_edges = 3000;

class BruteForceRanker : public Ranker {
 public:
  BruteForceRanker(Workspace& workspace, Objective objective)
      : Ranker(workspace), objective_(objective) {
    const Graph& graph = workspace.original();
    if (workspace.of_nodes())
      throw InvalidArgument("opt-sum and opt-prod choose edges; for nodes use gradient or best");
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
      const Move move = workspace().move(action, {edge, 0});
      const double cost = request.pricing.applies() ? workspace().limits().cost(edge) : 0;
      return sign * (model->change(workspace().directed({move})) *
                     request.pricing.factor(cost, request.order))
                        .log();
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

}  // namespace

std::unique_ptr<Ranker> brute_force_ranker(Workspace& workspace, Objective objective) {
  return std::make_unique<BruteForceRanker>(workspace, objective);
}

}  // namespace diaulos

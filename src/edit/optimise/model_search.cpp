#include "edit/optimise/model_search.hpp"

#include <diaulos/core/error.hpp>
#include <diaulos/core/hash.hpp>
#include <map>

#include "edit/optimise/all_sets.hpp"
#include "edit/optimise/local/local_search.hpp"
#include "edit/optimise/local/quadratic_trial.hpp"
#include "edit/optimise/set_moves.hpp"
#include "edit/search/greedy.hpp"

namespace diaulos {
namespace {

/// At these limits a chain's work pays for about one descent, as each step rates all n² pairs.
constexpr std::int64_t most_nodes_to_copy = 500;
constexpr std::int64_t most_edges_to_copy = 10'000;

constexpr std::size_t chains_per_round = 4;
/// About a twentieth of a second.
constexpr double work_per_chain = 7e7;
/// A kick is a random change that leaves a local optimum. A set of few edits has few local optima,
/// and so has a graph of few nodes. So there are this many kicks for each edit, and at most one for
/// each node.
constexpr std::size_t kicks_per_edit = 3;

/// The quadratic model chooses among this many edges for each one of the set.
constexpr std::size_t pool_per_edit = 4;
/// For each edit its chain may make this many operations, which is enough for a few dozen kicks.
constexpr double model_work_per_edit = 1e5;

/// Merits this close count as those of one set, or of its mirror image.
constexpr double same_merit = 1e-9;

CandidateList places_in(const CandidatePool& pool, const std::vector<Move>& moves) {
  const Edge* const edges = pool.edges.data();
  CandidateList places;
  for (const Move& move : moves) {
    const auto [begin, end] = pool.range(move.action);
    const Edge* const found = std::lower_bound(edges + begin, edges + end, move.edge);
    if (found == edges + end || *found != move.edge)
      throw InvalidArgument("the state to resume from has an edit that these options rule out");
    places.push_back(found - edges);
  }
  return places;
}

ChainsOutcome run_chains(const Workspace& workspace, const CandidatePool& pool,
                         const std::vector<Move>& start, const std::vector<ChainPlan>& plans,
                         const std::function<std::unique_ptr<TrialSet>()>& make_set) {
  workspace.poll();
  // For each chain its merit and then its members, which doubles hold exactly.
  const std::size_t width = 1 + start.size();
  std::vector<double> results(plans.size() * width);
  const Communicator& comm = workspace.original().comm();
  comm.agree([&] {
    for (std::size_t chain = comm.rank(); chain < plans.size(); chain += comm.size()) {
      const auto found =
          local_search(*make_set(), workspace.options(), places_in(pool, start), plans[chain]);
      results[chain * width] = found.merit;
      std::copy(found.members.begin(), found.members.end(), &results[chain * width + 1]);
    }
  });
  comm.sum(results.data(), results.size());

  const double* best = results.data();
  double lowest = *best;
  for (std::size_t chain = 1; chain < plans.size(); ++chain) {
    const double* const result = &results[chain * width];
    if (*result > *best + same_merit) best = result;
    lowest = std::min(lowest, *result);
  }
  if (!std::isfinite(*best)) return {start, true};

  std::vector<Move> moves;
  for (std::size_t k = 1; k < width; ++k) {
    const auto member = static_cast<std::size_t>(best[k]);
    moves.push_back(workspace.move(pool.kind_of(member), {pool.edges[member], 0}));
  }
  return {interleaved(only(Action::remove, moves), only(Action::add, moves)),
          lowest > *best - same_merit};
}

}  // namespace

bool SmallSearch::suits(const Graph& graph) {
  return graph.nodes() <= most_nodes_to_copy && graph.edges() <= most_edges_to_copy;
}

SmallSearch::SmallSearch(Workspace& workspace, const ObjectiveFunction& objective)
    : workspace_(workspace),
      objective_(objective),
      entries_(workspace.original()),
      has_model_(objective.trial_set(pool_, entries_) != nullptr) {
  if (!has_model_) return;
  const Action action = workspace.action();
  if (action != Action::add) pool_.edges = all_candidates(workspace, Action::remove);
  pool_.removals = pool_.edges.size();
  if (action == Action::remove) return;
  const auto absent = all_candidates(workspace, Action::add);
  pool_.edges.insert(pool_.edges.end(), absent.begin(), absent.end());
}

ChainsOutcome SmallSearch::run(const std::vector<Move>& incumbent, std::size_t round) const {
  if (!has_model_) return {incumbent, true};
  const auto kicks =
      std::min<std::size_t>(kicks_per_edit * incumbent.size(), workspace_.original().nodes());
  // Rounds take turns: most chains start afresh in one, and half go on from the incumbent in the
  // next.
  std::vector<ChainPlan> plans;
  for (std::size_t chain = 0; chain < chains_per_round; ++chain) {
    plans.push_back({mix(round, chain), chain > round % 2, kicks, work_per_chain});
  }

  return run_chains(workspace_, pool_, incumbent, plans,
                    [&] { return objective_.trial_set(pool_, entries_); });
}

std::vector<Move> search_quadratic_model(Workspace& workspace, ObjectiveFunction& objective,
                                         Guide& guide, std::size_t round) {
  const auto& moves = workspace.moves();
  const EditOptions& options = workspace.options();
  const Scaled unit = Scaled::from_log(guide.merit().value);
  auto turns = objective.turning_weights(unit);
  if (!turns) return moves;
  CandidatePool pool{edges_of(moves)};
  for (const Move& move :
       choose(workspace, *guide.ranker(), Action::add, pool_per_edit * moves.size()))
    pool.edges.push_back(move.edge);
  std::sort(pool.edges.begin(), pool.edges.end());

  QuadraticModel model;
  model.made = places_in(pool, moves);
  for (const Scaled& slope : guide.scores(pool.edges))
    model.slopes.push_back((slope / unit).value() * options.edge_weight);
  model.directions = options.symmetric ? 2 : 1;
  model.entries.resize(model.directions * pool.edges.size());
  const EdgeForm weights{{{{std::move(turns->left)}, {std::move(turns->right)}}}};
  for (const Side side : both_sides) {
    std::vector<NodeId> ends;
    for (const Edge& edge : pool.edges) {
      ends.push_back(side == Side::left ? edge.source : edge.target);
      if (options.symmetric) ends.push_back(side == Side::left ? edge.target : edge.source);
    }
    const auto values = shared_factors_at(workspace.graph(), weights, side, ends);
    std::map<NodeId, std::size_t> numbers;
    for (std::size_t k = 0; k < ends.size(); ++k) {
      model.entries[k].ends[side] = numbers.try_emplace(ends[k], numbers.size()).first->second;
      model.entries[k].roots[side] = options.edge_weight * std::sqrt(values[k]);
    }
    model.nodes[side] = numbers.size();
  }

  const double work =
      std::min(work_per_chain, model_work_per_edit * static_cast<double>(moves.size()));
  return run_chains(workspace, pool, moves,
                    {{mix(round), false, kicks_per_edit * moves.size(), work}},
                    [&] { return std::make_unique<QuadraticTrial>(pool, model); })
      .moves;
}

}  // namespace diaulos

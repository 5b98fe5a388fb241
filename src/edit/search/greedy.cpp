#include "edit/search/greedy.hpp"

#include "core/region.hpp"
#include "edit/search/connectivity.hpp"

namespace diaulos {
namespace {

/// The components are found for at least this many candidates at once, which then serve many steps.
constexpr std::size_t fewest_contracted = 256;
constexpr std::size_t forest_list_growth = 4;

std::vector<RankedEdge> rank_keeping_components(Workspace& workspace, Ranker& ranker,
                                                std::size_t count) {
  const auto first = [&](std::size_t size) {
    workspace.poll();
    return ranker.rank({workspace.candidates(Action::remove), workspace.order(Action::remove), size,
                        workspace.excluded()});
  };
  // A forest has fewer edges than the graph has nodes.
  const std::size_t nodes = workspace.original().nodes();
  for (std::size_t size = count + std::min(count - 1, nodes);; size *= forest_list_growth) {
    const auto ranked = first(size);
    const auto edges = edges_of(ranked);
    const bool two_way = workspace.options().symmetric;
    Contraction& contraction = workspace.contraction();
    if (size < fewest_contracted && !contraction.covers(edges)) {
      auto covered = edges;
      EdgeSet listed(edges);
      for (const RankedEdge& entry : first(fewest_contracted)) {
        if (listed.insert(entry.edge)) covered.push_back(entry.edge);
      }
      contraction = Contraction(workspace.graph(), covered, two_way);
    }

    const auto removable = size < fewest_contracted
                               ? contraction.removable_in_turn(edges)
                               : removable_in_turn(workspace.graph(), edges, two_way);
    std::vector<RankedEdge> chosen;
    for (std::size_t k = 0; k < edges.size() && chosen.size() < count; ++k) {
      if (removable[k]) chosen.push_back(ranked[k]);
      // A bridge of the graph as it is stays one through all later removals.
      if (chosen.empty()) workspace.bar({edges[k]});
    }
    if (chosen.size() == count || ranked.size() < size) return chosen;
  }
}

/// Makes up to `count` rewirings. With `in_turn` the count is 1, and the addition is ranked on the
/// graph that the removal leaves.
void rewire(Workspace& workspace, Ranker& ranker, std::size_t count, bool in_turn) {
  auto removals = choose(workspace, ranker, Action::remove, count);
  if (removals.empty()) return;
  if (!in_turn) {
    const auto additions = choose(workspace, ranker, Action::add, removals.size());
    removals.resize(additions.size());
    return workspace.make(interleaved(removals, additions));
  }

  workspace.make(removals);
  workspace.make(choose(workspace, ranker, Action::add, 1));
}

SearchEnd make_steps(Workspace& workspace, Ranker& ranker, std::size_t steps, bool rerank) {
  const EditOptions& options = workspace.options();
  const Action action = workspace.action();
  SearchState state;
  auto end = SearchEnd::finished;
  for (std::size_t made = 0; (made = steps_made(workspace, action)) < steps;) {
    if (rerank && steps - made > 1 && workspace.out_of_time()) end = SearchEnd::timed_out;
    const bool in_turn = rerank && end == SearchEnd::finished;
    const std::size_t count = in_turn ? 1 : steps - made;
    action == Action::rewire ? rewire(workspace, ranker, count, in_turn)
                             : workspace.make(choose(workspace, ranker, action, count));
    const auto now = steps_made(workspace, action);
    if (now < made + count || end == SearchEnd::timed_out) break;

    workspace.show({"edits", static_cast<std::int64_t>(now), static_cast<std::int64_t>(steps)});
    if (!options.checkpoint) continue;
    const auto& moves = workspace.moves();
    const auto saved = state.edits.size() / (options.symmetric ? 2 : 1);
    const auto fresh = workspace.edits({moves.data() + saved, moves.data() + moves.size()}, action,
                                       state.edits.size());
    state.edits.insert(state.edits.end(), fresh.begin(), fresh.end());
    state.report = workspace.report();
    if (!options.checkpoint(state)) return SearchEnd::stopped;
  }
  return end;
}

}  // namespace

std::vector<Move> interleaved(const std::vector<Move>& removals,
                              const std::vector<Move>& additions) {
  std::vector<Move> moves;
  for (std::size_t k = 0; k < std::max(removals.size(), additions.size()); ++k) {
    if (k < removals.size()) moves.push_back(removals[k]);
    if (k < additions.size()) moves.push_back(additions[k]);
  }
  return moves;
}

std::vector<Move> choose(Workspace& workspace, Ranker& ranker, Action action, std::size_t count) {
  if (count == 0) return {};
  const Region region("diaulos::edit::rank");
  workspace.poll();
  const auto ranked = action == Action::remove && workspace.options().keep_connected
                          ? rank_keeping_components(workspace, ranker, count)
                          : ranker.rank({workspace.candidates(action), workspace.order(action),
                                         count, workspace.excluded()});
  std::vector<Move> moves;
  moves.reserve(ranked.size());
  for (const auto& choice : ranked) moves.push_back(workspace.move(action, choice));
  return moves;
}

SearchEnd run_greedy(Workspace& workspace, Ranker& ranker, std::size_t steps, bool rerank) {
  const Region region("diaulos::edit::greedy");
  workspace.reset(workspace.moves_of(workspace.options().resume.edits));
  if (!rerank && !workspace.moves().empty()) return SearchEnd::finished;
  auto end = SearchEnd::stopped;
  try {
    end = make_steps(workspace, ranker, steps, rerank);
  } catch (const Interruption&) {
    end = SearchEnd::stopped;
  }
  // A rewiring may have been left without its addition.
  if (workspace.action() == Action::rewire && workspace.moves().size() % 2 == 1)
    workspace.reset({workspace.moves().begin(), workspace.moves().end() - 1});
  return end;
}

}  // namespace diaulos

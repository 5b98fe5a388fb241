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
    return ranker.rank(workspace.request(Action::remove, size));
  };
  const bool two_way = workspace.options().symmetric;
  const auto going = edges_of(only(Action::remove, workspace.reserved()));
  // A forest has fewer edges than the graph has nodes.
  const std::size_t nodes = workspace.original().nodes();
  for (std::size_t size = count + std::min(count - 1, nodes);; size *= forest_list_growth) {
    const auto ranked = first(size);
    auto edges = going;
    edges.reserve(going.size() + ranked.size());
    for (const RankedEdge& entry : ranked) edges.push_back(entry.edge);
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
    chosen.reserve(std::min(count, ranked.size()));
    for (std::size_t k = 0; k < ranked.size() && chosen.size() < count; ++k) {
      if (removable[going.size() + k]) chosen.push_back(ranked[k]);
      // A bridge of the graph as it is stays one through all later removals.
      if (chosen.empty() && going.empty()) workspace.bar({ranked[k].edge});
    }
    if (chosen.size() == count || ranked.size() < size) return chosen;
  }
}

/// The first candidates that the limits allow one by one.
std::vector<Move> first_moves(Workspace& workspace, Ranker& ranker, Action action,
                              std::size_t count) {
  workspace.poll();
  const auto ranked = action == Action::remove && workspace.options().keep_connected
                          ? rank_keeping_components(workspace, ranker, count)
                          : ranker.rank(workspace.request(action, count));
  std::vector<Move> moves;
  moves.reserve(ranked.size());
  for (const auto& choice : ranked) moves.push_back(workspace.move(action, choice));
  return moves;
}

/// Returns the reserved moves from `first` on, and releases them.
std::vector<Move> released(Workspace& workspace, std::size_t first) {
  const auto& reserved = workspace.reserved();
  std::vector<Move> moves(reserved.data() + first, reserved.data() + reserved.size());
  workspace.release(first);
  return moves;
}

/// One rewiring, whose addition is ranked on the graph that the removal leaves.
void rewire_in_turn(Workspace& workspace, Ranker& ranker) {
  const auto removal = choose(workspace, ranker, Action::remove, 1);
  if (removal.empty()) return;
  workspace.make(removal);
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
    if (action != Action::rewire) {
      workspace.make(choose(workspace, ranker, action, count));
    } else if (in_turn) {
      rewire_in_turn(workspace, ranker);
    } else {
      workspace.make(choose_rewirings(workspace, ranker, ranker, count));
    }
    const auto now = steps_made(workspace, action);
    if (now == made || end == SearchEnd::timed_out) break;

    workspace.show({"edits", static_cast<std::int64_t>(now), static_cast<std::int64_t>(steps)});
    if (!in_turn) steps = now;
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

std::vector<Move> only(Action kind, const std::vector<Move>& moves) {
  std::vector<Move> some;
  std::copy_if(moves.begin(), moves.end(), std::back_inserter(some),
               [&](const Move& move) { return move.action == kind; });
  return some;
}

// Under limits, a list's first edges may leave no room for its later ones. The next list then has
// none at a node that is full, or above what is left of the budget.
std::vector<Move> choose(Workspace& workspace, Ranker& ranker, Action action, std::size_t count) {
  if (count == 0) return {};
  const Region region("diaulos::edit::rank");
  if (!workspace.limits().any() || count == 1) return first_moves(workspace, ranker, action, count);
  const std::size_t first = workspace.reserved().size();
  for (bool skipped = true; skipped;) {
    skipped = false;
    const std::size_t missing = first + count - workspace.reserved().size();
    for (const Move& move : first_moves(workspace, ranker, action, missing)) {
      if (workspace.limits().allows(move.edge)) {
        workspace.reserve(move);
      } else {
        skipped = true;
      }
    }
  }
  return released(workspace, first);
}

std::vector<Move> choose_rewirings(Workspace& workspace, Ranker& for_removals,
                                   Ranker& for_additions, std::size_t count) {
  if (!workspace.limits().any()) {
    auto removals = choose(workspace, for_removals, Action::remove, count);
    const auto additions = choose(workspace, for_additions, Action::add, removals.size());
    removals.resize(additions.size());
    return interleaved(removals, additions);
  }
  // The two kinds share the limits, so they take turns.
  for (std::size_t k = 0; k < 2 * count; ++k) {
    const auto next = k % 2 == 0 ? choose(workspace, for_removals, Action::remove, 1)
                                 : choose(workspace, for_additions, Action::add, 1);
    if (next.empty()) break;
    workspace.reserve(next[0]);
  }
  auto moves = released(workspace, 0);
  moves.resize(moves.size() / 2 * 2);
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
    workspace.release(0);
    end = SearchEnd::stopped;
  }
  // A rewiring may have been left without its addition.
  if (workspace.action() == Action::rewire && workspace.moves().size() % 2 == 1)
    workspace.reset({workspace.moves().begin(), workspace.moves().end() - 1});
  return end;
}

}  // namespace diaulos

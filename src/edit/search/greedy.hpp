/// @file
/// The greedy loop that serves every criterion. All calls are collective.
#pragma once

#include <vector>

#include "edit/criteria/ranker.hpp"

namespace diaulos {

/// A removal, an addition, a removal, …; or the one list that is not empty.
std::vector<Move> interleaved(const std::vector<Move>& removals,
                              const std::vector<Move>& additions);

/// The moves of one kind, in order.
std::vector<Move> only(Action kind, const std::vector<Move>& moves);

/// The first `count` additions or removals by the ranker that can all be made.
std::vector<Move> choose(Workspace& workspace, Ranker& ranker, Action action, std::size_t count);

/// The same for rewirings, from one ranking of each kind.
std::vector<Move> choose_rewirings(Workspace& workspace, Ranker& for_removals,
                                   Ranker& for_additions, std::size_t count);

inline std::size_t steps_made(const std::vector<Move>& moves, Action action) {
  return moves.size() / (action == Action::rewire ? 2 : 1);
}
inline std::size_t steps_made(const Workspace& workspace, Action action) {
  return steps_made(workspace.moves(), action);
}

enum class SearchEnd {
  stopped,  ///< By the caller.
  timed_out,
  finished,
  optimal,  ///< Every set was tried.
};

/// Goes on from EditOptions::resume until the workspace has made the steps, or no move is left.
/// With `rerank` it ranks again after each step, until the time limit.
SearchEnd run_greedy(Workspace& workspace, Ranker& ranker, std::size_t steps, bool rerank);

}  // namespace diaulos

/// @file
/// Trying every allowed set of edits on a small graph.
#pragma once

#include <optional>

#include "edit/objectives/objective_function.hpp"

namespace diaulos {

/// Whether a set with more edits beats one with fewer, whatever their objectives. Without this
/// rule, the empty set would win whenever the edits are meant to change the objective least.
inline bool more_edits_win(const Workspace& workspace) {
  return !workspace.limits().any() || workspace.action() == Action::rewire ||
         workspace.order(workspace.action()) == Order::lowest;
}

/// Every edge that may be added, or removed, sorted and on every rank. Collective.
std::vector<Edge> all_candidates(Workspace& workspace, Action kind);

struct BestSet {
  std::vector<Move> moves;
  /// Whether its change is large enough for the model to tell it from those of the others.
  bool distinct;
};

/// The best of all allowed sets, where `incumbent` wins a tie; or nothing if trying them all would
/// take more than `operations`. Collective.
std::optional<BestSet> best_of_all_sets(Workspace& workspace, ObjectiveFunction& objective,
                                        const std::vector<Move>& incumbent, double operations);

}  // namespace diaulos

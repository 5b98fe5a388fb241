/// @file
/// Trying every candidate, or every set of them, on a small graph.
#pragma once

#include <optional>

#include "edit/criteria/ranker.hpp"
#include "edit/objectives/objective_function.hpp"

namespace diaulos {

/// Scores each candidate by the true change of the objective. Throws InvalidArgument, stating the
/// limits, for a graph that is too large.
std::unique_ptr<Ranker> brute_force_ranker(Workspace& workspace, Objective objective);

/// Every edge that may be added, or removed, sorted and on every rank. Collective.
std::vector<Edge> all_candidates(Workspace& workspace, Action kind);

struct BestSet {
  std::vector<Move> moves;
  /// Whether its change is large enough for the model to tell it from those of the others.
  bool distinct;
};

/// The best of all sets of as many moves as `incumbent`, which wins a tie; or nothing if trying
/// them all would take more than `budget` operations. Collective.
std::optional<BestSet> best_of_all_sets(Workspace& workspace, ObjectiveFunction& objective,
                                        const std::vector<Move>& incumbent, double budget);

}  // namespace diaulos

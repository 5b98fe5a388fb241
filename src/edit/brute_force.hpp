/// @file
/// Trying every candidate, or every set of them, on a small graph.
#pragma once

#include <optional>

#include "edit/ranker.hpp"

namespace diaulos {

/// Scores each candidate by the true change of the objective. Throws InvalidArgument, stating the
/// limits, for a graph that is too large.
std::unique_ptr<Ranker> brute_force_ranker(Workspace& workspace, Objective objective);

/// The best of all sets of `steps` moves from the original graph, if there is one and trying them
/// all takes at most `budget` operations. Collective.
std::optional<std::vector<Move>> best_of_all_sets(Workspace& workspace, Action action,
                                                  std::size_t steps, double budget);

}  // namespace diaulos

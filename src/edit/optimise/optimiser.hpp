/// @file
/// The method "best": an anytime search over whole sets of edits.
///
/// It runs a list of stages, of which the first gives a complete set. Each later one proposes a
/// set, which replaces the incumbent only if its objective is better. A stage depends on the
/// SearchState alone, so a run can be resumed between any two and is the same on any number of
/// ranks.
#pragma once

#include "edit/objectives/objective_function.hpp"
#include "edit/search/greedy.hpp"

namespace diaulos {

/// Leaves the best set that it finds in the workspace. Collective.
SearchEnd optimise(Workspace& workspace, ObjectiveFunction& objective, std::size_t steps);

}  // namespace diaulos

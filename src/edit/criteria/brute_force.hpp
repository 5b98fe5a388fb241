#pragma once

#include "edit/criteria/ranker.hpp"

namespace diaulos {

/// Scores each candidate by the true change of the objective. Throws InvalidArgument, stating the
/// limits, for a graph that is too large.
std::unique_ptr<Ranker> brute_force_ranker(Workspace& workspace, Objective objective);

}  // namespace diaulos

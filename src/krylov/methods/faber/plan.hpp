#pragma once

#include "krylov/methods/faber/stepping.hpp"

namespace diaulos {

/// A proven bound on the growth of exp(sA) for s between 0 and this time, if it is likely to be
/// near the true growth. Local.
std::optional<GrowthBound> tight_growth_bound(const Task& task, double time);

/// For M = unit · A up to the time `end` in that unit, from the known limits and else from a probe.
/// If `forced`, the ellipse holds the eigenvalue 0 of the forcing. Collective.
Stepping plan_stepping(const Task& task, double unit, double end, bool forced,
                       const std::optional<GrowthBound>& bound, const Goal& goal);

}  // namespace diaulos

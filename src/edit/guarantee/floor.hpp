/// @file
/// What no set of removals can take from a graph. For any non-negative u and v, removing an edge
/// takes u(i) A(i, j) v(j) from uᵀAv, so no K edges take more than the K largest such terms. That
/// needs no solve to be accurate: a poor choice of u and v only gives a lower floor.
#pragma once

#include "edit/objectives/objective_function.hpp"

namespace diaulos {

/// For any `budget` of the workspace's candidates. The vectors come from the singular vectors of
/// its graph as edited, in which no few edges stand out. Collective.
SpectralFloor spectral_floor(Workspace& workspace, std::size_t budget);

}  // namespace diaulos

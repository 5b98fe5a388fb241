#pragma once

#include <diaulos/centrality/scores.hpp>
#include <vector>

namespace diaulos {

/// Counts the nodes whose hub or authority error exceeds the tolerance, and reports them.
/// `remedy` is for when the iteration stopped short. Collective.
void assess(const Graph& graph, const PerSide<std::vector<double>>& errors, double tolerance,
            std::string_view remedy, Scores& scores);

/// Scales both vectors so that the chosen norm is 1, unless they are zero. Collective.
void normalise(const Graph& graph, Scaling scaling, Scores& scores);

}  // namespace diaulos

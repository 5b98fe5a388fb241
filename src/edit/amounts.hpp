#pragma once

#include <diaulos/graph/graph.hpp>
#include <vector>

namespace diaulos {

/// What each edit adds to its entry. Throws InvalidArgument, naming the edge, unless each is
/// possible by itself. Collective.
std::vector<double> amounts_of(const Graph& graph, const std::vector<Edit>& edits);

}  // namespace diaulos

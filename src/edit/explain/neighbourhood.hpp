#pragma once

#include <diaulos/edit/explain.hpp>

namespace diaulos {

/// Sets the explanation's drawn edits, nodes and edges, from its shares. Collective.
void choose_drawing(const Graph& graph, const EditPlan& plan, Explanation& explanation);

}  // namespace diaulos

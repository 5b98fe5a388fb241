#pragma once

#include "core/views.hpp"
#include "edit/objectives/objective_function.hpp"

namespace diaulos {

inline LocalVector ones_at_nodes(const Graph& graph) {
  return filled("diaulos::edit::ones",
                graph.layout().local_count(graph.comm().rank(), graph.nodes()), 1.0);
}

/// An objective that is one sum over walks.
class WalkSum : public ObjectiveFunction {
 public:
  using ObjectiveFunction::ObjectiveFunction;
  std::vector<ObjectiveFunction*> walk_sums() override { return {this}; }

 protected:
  double nodes() const { return static_cast<double>(graph().nodes()); }
};

}  // namespace diaulos

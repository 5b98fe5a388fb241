/// @file
/// What the calls that choose, rank and explain edits share.
#pragma once

#include <diaulos/edit/nodes.hpp>

#include "call.hpp"

namespace diaulos::python {

struct Search {
  EditOptions options;
  NodeLimits nodes;

  /// `task` is add, remove, rewire or remove_nodes.
  EditPlan plan(const Graph& graph, const std::string& task, std::int64_t steps,
                const EditOptions& varied) const;
};

/// The call must outlive the result, and both must end with the interpreter lock held.
Search search_of(Keywords keywords, Call& call);

nb::dict plan_fields(const EditPlan& found);

}  // namespace diaulos::python

/// @file
/// What modify, compare, edges and evaluate share.
#pragma once

#include <diaulos/edit/nodes.hpp>
#include <string>
#include <vector>

#include "session.hpp"

namespace diaulos::cli {

/// The options that need no graph. Throws InvalidArgument for a name that means nothing.
EditOptions edit_options(Session& session);
/// The task's count, which may be a share of the graph's edges or nodes.
std::int64_t steps_of(const EditArguments& edit, const Graph& graph);

inline Json to_json(const ObjectiveValues& objective) {
  return Json::object({{"name", objective.name},
                       {"log_before", objective.before.log()},
                       {"log_after", objective.after.log()}});
}
/// One line, for an objective that the table of totals does not show.
std::string describe(const ObjectiveValues& objective);

/// The options that say what was asked, such as "--add 25 --symmetric".
std::string describe_task(const Arguments& arguments);

/// The graph's file, and the further files that the options name.
std::vector<std::string> input_files(const Arguments& arguments);
/// Sets the options that need the graph: β, and the limits and the focus from their files. Those
/// that list nodes to remove are returned.
NodeLimits read_limits(Session& session, const Graph& graph, EditOptions& options);
/// For the task that the arguments give.
EditPlan make_plan(const EditArguments& edit, const Graph& graph, const EditOptions& options,
                   const NodeLimits& nodes);

/// Collective, with one list on all ranks.
std::vector<NamedEdit> with_labels(const Graph& graph, const std::vector<Edit>& edits);

}  // namespace diaulos::cli

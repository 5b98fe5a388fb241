/// @file
/// What modify, compare, edges and evaluate share.
#pragma once

#include <diaulos/edit/modify.hpp>
#include <string>
#include <vector>

#include "session.hpp"

namespace diaulos::cli {

/// The options that need no graph. Throws InvalidArgument for a name that means nothing.
EditOptions edit_options(Session& session);
/// The count of --add, --remove or --rewire, which may be a share of the graph's edges.
std::int64_t steps_of(const EditArguments& edit, const Graph& graph);

inline Json to_json(const ObjectiveValues& objective) {
  return Json::object({{"name", objective.name},
                       {"log_before", objective.before.log()},
                       {"log_after", objective.after.log()}});
}
/// One line, for an objective that the table of totals does not show.
std::string describe(const ObjectiveValues& objective);

/// The graph's file, and those that --candidates and --protect name.
std::vector<std::string> input_files(const Arguments& arguments);
/// Reads the latter two into `options`.
void read_limits(Session& session, const Graph& graph, EditOptions& options);

/// Collective, with one list on all ranks.
std::vector<NamedEdit> with_labels(const Graph& graph, const std::vector<Edit>& edits);

}  // namespace diaulos::cli

/// @file
/// What modify says about a plan, beyond the plan itself. All calls are collective.
#pragma once

#include <diaulos/edit/modify.hpp>
#include <diaulos/io/vectors.hpp>

#include "session.hpp"

namespace diaulos::cli {

/// The x and the y of the local nodes, from --coordinates; or no columns.
LocalColumns read_coordinates(Session& session, const Graph& graph);

/// Writes the page of --report, and returns the report of its solves.
Report write_explanation(Session& session, const Graph& graph, const EditPlan& plan,
                         const EditOptions& options, const LocalColumns& coordinates);

/// Notes it if the default β lets the leading singular vectors alone decide.
void note_large_beta(Session& session, const Graph& graph, const EditPlan& plan,
                     const EditOptions& options);

}  // namespace diaulos::cli

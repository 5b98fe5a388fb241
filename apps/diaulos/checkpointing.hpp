#pragma once

#include <diaulos/edit/nodes.hpp>

#include "session.hpp"

namespace diaulos::cli {

/// Plans the edits that the command line asks for, resuming from --checkpoint and saving to it.
/// A signal ends the search within the running solve, with Stop::interrupted. Collective.
EditPlan plan_with_checkpoints(Session& session, const Graph& graph, EditOptions options,
                               const NodeLimits& nodes);

}  // namespace diaulos::cli

#pragma once

#include "edit/workspace.hpp"

namespace diaulos {

/// Tells the caller's callbacks how far a search has come. Returns whether it may go on.
inline bool announce(Workspace& workspace, Action action, const Progress& progress,
                     std::int64_t stage = 0, const std::vector<Move>& running = {},
                     const std::vector<Move>& incumbent = {}) {
  const EditOptions& options = workspace.options();
  if (options.progress) options.progress(progress);
  return !options.checkpoint ||
         options.checkpoint({stage, workspace.edits(running, action),
                             workspace.edits(incumbent, action), workspace.report()});
}

}  // namespace diaulos

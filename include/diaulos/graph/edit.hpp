#pragma once

#include <cstdint>
#include <diaulos/core/report.hpp>
#include <diaulos/core/scaled.hpp>
#include <diaulos/graph/edge.hpp>
#include <vector>

namespace diaulos {

/// What to do to a graph. A rewiring is one removal and then one addition.
enum class Action { add, remove, rewire };

/// A change to one directed edge.
struct Edit {
  Action action = Action::add;  ///< add or remove.
  Edge edge;
  double weight = 1;      ///< Of the edge that is added, or that was removed.
  Scaled score{};         ///< What the criterion gave the edge when it was chosen.
  std::int64_t step = 0;  ///< From 1. The edits of a rewiring or a two-way pair share a step.
};

/// All that is needed to go on with an interrupted search for edits.
struct SearchState {
  std::int64_t stage = 0;       ///< How many of the optimiser's stages have ended.
  std::vector<Edit> edits;      ///< The edits made so far in the running stage.
  std::vector<Edit> incumbent;  ///< The best complete set from the stages that have ended.
  Report report;                ///< Of the work so far.
  /// How many rankings the optimiser has made, and had made at its last clear gain. Both are 0 in a
  /// state from release 1.1 or earlier, of which only the incumbent then counts.
  std::int64_t rankings = 0;
  std::int64_t rankings_at_gain = 0;
};

inline std::vector<Edge> edges_of(const std::vector<Edit>& edits) {
  std::vector<Edge> edges;
  edges.reserve(edits.size());
  for (const Edit& edit : edits) edges.push_back(edit.edge);
  return edges;
}

}  // namespace diaulos

#pragma once

#include <diaulos/centrality/scores.hpp>

namespace diaulos {

/// score() without its checks, and with the totals only where they come for free. Collective.
Scores node_scores(const Graph& graph, Measure measure, const ScoreOptions& options);

}  // namespace diaulos

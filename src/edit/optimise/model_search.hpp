/// @file
/// Local search under a model of the objective that one rank holds. The ranks share out a few
/// chains, and the result does not depend on their number. All calls are collective.
#pragma once

#include "edit/optimise/guide.hpp"

namespace diaulos {

struct ChainsOutcome {
  std::vector<Move> moves;
  /// Whether all chains ended equally high, so that more of them would be in vain.
  bool unanimous;
};

/// The true objective, on a small graph of which every rank takes a copy.
class SmallSearch {
 public:
  /// Whether the graph is small enough. Local.
  static bool suits(const Graph& graph);

  SmallSearch(Workspace& workspace, const ObjectiveFunction& objective);

  /// Some chains start from the incumbent, and some from random centres.
  ChainsOutcome run(const std::vector<Move>& incumbent, std::size_t round) const;

 private:
  Workspace& workspace_;
  const ObjectiveFunction& objective_;
  SmallEntries entries_;
  CandidatePool pool_;
  bool has_model_;
};

/// A quadratic model around the workspace's additions, among them and the next by the gradient. If
/// the objective has no such model, it returns them as they are.
std::vector<Move> search_quadratic_model(Workspace& workspace, ObjectiveFunction& objective,
                                         Guide& guide, std::size_t round);

}  // namespace diaulos

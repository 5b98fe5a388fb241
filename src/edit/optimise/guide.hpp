#pragma once

#include "edit/criteria/ranker.hpp"
#include "edit/objectives/objective_function.hpp"

namespace diaulos {

/// The objective as a search sees it: one solve for each graph, at one accuracy. That gives the
/// value and a ranking that is good enough to steer by, and makes both depend on the graph alone.
/// All calls are collective.
class Guide {
 public:
  /// The logarithm of the objective, signed so that higher is better.
  struct Merit {
    double value = 0;
    double error = 0;

    bool beats(const Merit& other) const { return value > other.value + error + other.error; }
  };

  /// `count` is told of the work in rankings: 1 before each new graph is solved, and more after a
  /// solve that was slow.
  Guide(Workspace& workspace, ObjectiveFunction& objective,
        std::function<void(std::int64_t)> count);

  /// Whether the edits are meant to change the objective as little as they can.
  bool least_change() const { return least_change_; }

  Merit merit();
  LowRank gradient();
  /// Frees the memory of the last solve, which must not be needed again.
  void forget_solves() {
    ranker_.forget();
    objective_.forget();
  }
  /// Ranks by the gradient at the graph as it is now, times the weight of an edge that exists.
  std::shared_ptr<FixedRanker> ranker();
  /// The scores of any edges by ranker().
  std::vector<Scaled> scores(const std::vector<Edge>& edges);

  /// The gradient at an edge that has been added includes the walks that use the edge twice, and so
  /// overrates it. These rate each edit's whole effect instead, to second order if the objective
  /// gives that term.
  struct Effects {
    std::shared_ptr<FixedRanker> making;  ///< Of the edits that have not been made.
    std::vector<Scaled> undoing;          ///< Of those in `made`.
  };
  Effects effects(Action kind, const std::vector<Edge>& made);

 private:
  void note_graph();
  template <class Solve>
  auto counted(const Solve& solve);
  std::vector<Scaled> scores_by(const EdgeForm& form, const std::vector<Edge>& edges) const;

  Workspace& workspace_;
  ObjectiveFunction& objective_;
  std::function<void(std::int64_t)> count_;
  bool least_change_;
  bool broad_;
  double accuracy_;
  std::int64_t version_ = -1;
  PerVersion<Merit> merit_;
  PerVersion<std::shared_ptr<FixedRanker>> ranker_;
};

}  // namespace diaulos

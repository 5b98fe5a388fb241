/// @file
/// Additions to a graph of any size. Around a set that has been made, a change D of the entries
/// adds about
///
///     Σ D(i, j) G(i, j) + ‖D p‖² + ‖Dᵀq‖²
///
/// to the objective. G is the gradient, and p² and q² are the weights of the walks that turn back
/// at a target and at a source. The squares are how edges with a common end reinforce each other.
/// They are right to second order if one singular triplet rules.
#pragma once

#include <diaulos/core/side.hpp>

#include "edit/optimise/local/trial_set.hpp"

namespace diaulos {

/// All in the unit of the objective.
struct QuadraticModel {
  /// One direction of a candidate, with its ends numbered from 0 on each side.
  struct Entry {
    PerSide<std::size_t> ends;
    PerSide<double> roots;  ///< q at the source and p at the target, times the weight.
  };

  std::size_t directions = 1;  ///< Entries for each candidate.
  std::vector<Entry> entries;
  std::vector<double> slopes;  ///< G for each candidate, times the weight.
  PerSide<std::size_t> nodes;  ///< How many ends each side has.
  CandidateList made;          ///< The set around which the model holds.
};

/// The merit is relative to that of QuadraticModel::made.
class QuadraticTrial : public TrialSet {
 public:
  /// The pool has only additions. It and the model must outlive this.
  QuadraticTrial(const CandidatePool& pool, const QuadraticModel& model);

 protected:
  double evaluate() override;
  void rate(std::vector<float>& gains) override;

 private:
  /// Adds `sign` times the candidates to D, and returns the change in its linear term.
  double accumulate(const CandidateList& candidates, double sign);

  const QuadraticModel& model_;
  PerSide<std::vector<double>> images_;        ///< D v and Dᵀu.
  PerSide<std::vector<double>> empty_images_;  ///< Those of the empty set.
  double empty_slope_ = 0;
};

}  // namespace diaulos

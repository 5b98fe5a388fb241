#pragma once

#include <array>
#include <diaulos/edit/modify.hpp>

#include "centrality/series/walk_model.hpp"
#include "edit/objectives/series_model.hpp"
#include "edit/optimise/local/trial_set.hpp"

namespace diaulos {

/// Edits of a small graph that this rank holds whole. The merit is the true one.
class SeriesTrial : public TrialSet {
 public:
  /// The pool and the options must outlive this.
  SeriesTrial(const CandidatePool& pool, const SmallEntries& entries, const EditOptions& options,
              const BlendOfTotals& blend);

 protected:
  double evaluate() override;
  void rate(std::vector<float>& gains) override;
  bool restricts(Action kind) const override;
  bool allows(std::size_t candidate) override;

 private:
  /// The entries of the edited graph, in which a removed edge has the weight 0.
  std::vector<WeightedEdge> edited(bool with_additions) const;

  int nodes_;
  std::vector<WeightedEdge> entries_;  ///< Of βA, sorted.
  const EditOptions& options_;
  BlendOfTotals blend_;
  WalkModel model_;
  /// Where the two directions of each removal are in the entries; one place twice if it is one-way.
  std::vector<std::array<std::size_t, 2>> places_;
};

}  // namespace diaulos

#pragma once

#include <diaulos/centrality/totals.hpp>
#include <diaulos/edit/objective.hpp>

#include "edit/objectives/small_model.hpp"

namespace diaulos {

/// One of the four objectives that are made of T_hC and T_aC.
struct BlendOfTotals {
  Objective which;

  Scaled value(const Totals& totals) const;
  /// The derivatives by T_hC (left) and T_aC (right).
  PerSide<Scaled> slopes(const Totals& totals) const;
};

/// A model in which a change is right however small it is. Nothing, if βσ₁ is in the thousands.
std::unique_ptr<SmallModel> series_model(const SmallEntries& entries, double beta,
                                         const BlendOfTotals& blend);

}  // namespace diaulos

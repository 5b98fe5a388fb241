/// @file
/// y′ = M y + forcing over time steps that are as long as rounding allows: usually one.
#pragma once

#include "krylov/methods/faber/expansion.hpp"
#include "krylov/problem/task.hpp"

namespace diaulos {

struct Stepping {
  /// Where M's spectrum is thought to lie. A poor guess costs shorter steps, and no accuracy.
  dense::Ellipse ellipse;
  /// Where it is known to lie, which limits how far the guess may be corrected.
  dense::Box limits;
  /// If ‖exp(sM)‖ ≤ factor · exp(s · the ellipse's right end) is proven, the factor. The errors are
  /// then bounds.
  std::optional<double> growth_factor{};
};

/// For each equation, y at the times, which are positive and ascend. A solution that the steps do
/// not reach has no entries. Collective.
Solutions integrate(const Task& task, const Equations& equations, const Stepping& stepping,
                    const std::vector<double>& times, const Goal& goal, ProductBudget& steps);

}  // namespace diaulos

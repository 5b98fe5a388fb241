#pragma once

#include <diaulos/graph/graph.hpp>

#include "krylov/product_budget.hpp"

namespace diaulos {

/// Improves a guess at x = (I − αA)⁻¹ b, or the same for Aᵀ if `to` is right, until the residual is
/// at most `tolerance` ‖b‖ or a few hundred products are made. Returns the residual b − (I − αA) x.
/// The vectors are in the order of the local nodes. Collective.
LocalVector refine_walk_sum(const Graph& graph, Side to, double alpha, const ConstLocalVector& b,
                            double tolerance, const LocalVector& x, ProductBudget& budget);

}  // namespace diaulos

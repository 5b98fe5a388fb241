#pragma once

#include <diaulos/centrality/scores.hpp>

#include "krylov/product_budget.hpp"

namespace diaulos {

/// The cap of a call for subgraph centrality: see ScoreOptions::max_products.
std::int64_t subgraph_product_cap(const ScoreOptions& options);

/// The diagonals of cosh(β√(AAᵀ)) and cosh(β√(AᵀA)) at every node, and the totals. The products are
/// counted in the budget alone. Collective.
Scores subgraph_centrality(const Graph& graph, const ScoreOptions& options, ProductBudget& budget);

/// The diagonal of exp(βA), without the totals. Collective.
Scores estrada_centrality(const Graph& graph, const ScoreOptions& options, ProductBudget& budget);

}  // namespace diaulos

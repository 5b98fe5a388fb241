/// @file
/// Operators that are made from another.
#pragma once

#include <diaulos/core/types.hpp>

namespace diaulos {

/// L = D − A, where the diagonal D holds A's row sums: the out-degrees of a graph. A must be
/// square, and must outlive the result unchanged; it is not copied. Collective, with one product.
Teuchos::RCP<const Operator> graph_laplacian(const Operator& a);

/// D^−½ A D^−½, and the identity less that on the nodes that have an edge. For a nonsymmetric A the
/// right D holds the column sums. A must outlive the result, which may keep a copy of its entries.
/// Collective.
Teuchos::RCP<const Operator> normalized_adjacency(const Operator& a);
Teuchos::RCP<const Operator> normalized_laplacian(const Operator& a);

/// Aᵀ, for f(Aᵀ) b. A must outlive the result. Collective.
Teuchos::RCP<const Operator> transposed(const Operator& a);

/// Whether A shows its entries, and they are those of its transpose. Collective.
bool is_symmetric(const Operator& a);

}  // namespace diaulos

/// @file
/// Operators that are made from another, without a copy.
#pragma once

#include <diaulos/core/types.hpp>

namespace diaulos {

/// L = D − A, where the diagonal D holds A's row sums: the out-degrees of a graph. A must be
/// square, and must outlive the result unchanged; it is not copied. Collective, with one product.
Teuchos::RCP<const Operator> graph_laplacian(const Operator& a);

/// Aᵀ, for f(Aᵀ) b. A must outlive the result. Collective.
Teuchos::RCP<const Operator> transposed(const Operator& a);

}  // namespace diaulos

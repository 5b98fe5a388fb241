#pragma once

#include <diaulos/krylov/matrix_function.hpp>

#include "krylov/krylov_space.hpp"
#include "krylov/operator_map.hpp"
#include "krylov/scout.hpp"

namespace diaulos {

/// Grows a Krylov space for each right-hand side until its approximations have converged.
struct FunctionSolver {
  const OperatorMap& map;
  FunctionKind kind;
  const ScalarFunction& f;
  const FunctionOptions& options;
  KrylovSpace& space;
  Scout* scout;  ///< May be null.

  /// Collective.
  FunctionResult solve(const MultiVector& b) const;
};

void check_options(const FunctionOptions& options);

}  // namespace diaulos

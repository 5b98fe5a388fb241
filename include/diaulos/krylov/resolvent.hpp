#pragma once

#include <diaulos/core/report.hpp>
#include <diaulos/core/types.hpp>

namespace diaulos {

struct ResolventOptions {
  double tolerance = default_tolerance;  ///< On each column's true residual, relative to its b.
  bool transpose = false;                ///< Solves with Aᵀ in place of A.
  /// Takes conjugate gradients in place of GMRES. The system and the preconditioner must then be
  /// symmetric and positive definite.
  bool positive_definite = false;
  int max_iterations = 5000;  ///< For one right-hand side.
  int max_basis = 50;         ///< GMRES restarts after this many steps.
  /// An approximate inverse of the matrix of the system, or null.
  Teuchos::RCP<const Operator> preconditioner;
  ProgressCallback progress;
};

struct ResolventResult {
  Teuchos::RCP<MultiVector> values;
  Report report;  ///< Its error estimate is the largest relative residual, recomputed.
};

/// (I − αA)⁻¹ b for each column of b, by Belos. Collective.
ResolventResult resolvent(const Operator& a, double alpha, const MultiVector& b,
                          const ResolventOptions& options = {});

}  // namespace diaulos

/// @file
/// exp(−tL) b for a stiff L: apply_function() by the rational method, with one shift.
#pragma once

#include <diaulos/krylov/matrix_function.hpp>
#include <vector>

namespace diaulos {

struct ShiftInvertOptions {
  double tolerance = default_tolerance;  ///< On the relative error of each vector, in the 2-norm.
  std::vector<double> times{1};  ///< Positive. One basis serves them, best within a factor of 100.
  /// γ. With 0, default_shift(times).
  double shift = 0;
  /// An approximate inverse of I + γL, or null.
  Teuchos::RCP<const Operator> preconditioner;
  /// Solves by conjugate gradients in place of GMRES: see ResolventOptions. Without a
  /// preconditioner, a symmetric L gets them in any case.
  bool positive_definite = false;
  int max_iterations = 200;         ///< The most solves for one right-hand side.
  int max_basis = 100;              ///< The most basis vectors kept, at least 4.
  int max_solve_iterations = 5000;  ///< The most iterations in one solve.
  ProgressCallback progress;
};

/// A good γ for these times, from which to build a preconditioner.
double default_shift(const std::vector<double>& times);

/// exp(−tL) b for each column of b and each t. L's eigenvalues should not have negative real parts.
/// The report counts the solves as iterations. If they fail, the other methods take over.
/// Collective.
FunctionResult shift_invert_exp(const Operator& l, const MultiVector& b,
                                const ShiftInvertOptions& options = {});

}  // namespace diaulos

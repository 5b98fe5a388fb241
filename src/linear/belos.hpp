#pragma once

#include <diaulos/core/types.hpp>

namespace diaulos {

struct BelosOptions {
  Teuchos::RCP<const Operator> preconditioner;
  bool positive_definite = false;  ///< Conjugate gradients in place of GMRES.
  int max_iterations = 0;
  int max_basis = 100;
};

/// Solves for x from zero, to a relative residual by Belos' own recurrence, and returns the number
/// of iterations. Throws NumericalError if the method breaks down. Collective.
int run_belos(const Operator& system, const Vector& b, Vector& x, double tolerance,
              const BelosOptions& options);

}  // namespace diaulos

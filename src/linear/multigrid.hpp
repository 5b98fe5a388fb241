#pragma once

#include <Tpetra_CrsMatrix_fwd.hpp>
#include <diaulos/linear/shifted_solves.hpp>
#include <string>

namespace diaulos {

struct Preconditioner {
  Teuchos::RCP<const Operator> inverse;
  std::string lack;  ///< The package that the build lacks for a better one, if any.
};

/// An approximate inverse of s. `parameters` may be null. Collective.
Preconditioner make_preconditioner(const Teuchos::RCP<Tpetra::CrsMatrix<double>>& s, bool symmetric,
                                   const Teuchos::ParameterList* parameters);

}  // namespace diaulos

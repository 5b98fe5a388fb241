/// @file
/// The one entry of the module that links MueLu and Ifpack2.
#pragma once

#include <Tpetra_CrsMatrix_fwd.hpp>
#include <diaulos/core/types.hpp>

/// Leaves `inverse` null if the module lacks the package. Throws what the package throws.
extern "C" void diaulos_precondition(const Teuchos::RCP<Tpetra::CrsMatrix<double>>& s,
                                     bool symmetric, const Teuchos::ParameterList& parameters,
                                     Teuchos::RCP<const diaulos::Operator>& inverse);

/// @file
/// The wave equation M u″ = −K u, where M is the options' mass matrix or the identity.
#pragma once

#include <diaulos/krylov/matrix_function.hpp>

namespace diaulos {

/// For each time, one column for each column of the start.
struct WaveResult {
  std::vector<Teuchos::RCP<MultiVector>> values;      ///< u(t)
  std::vector<Teuchos::RCP<MultiVector>> velocities;  ///< u′(t)
  Report report;
};

/// From u(0) and u′(0), with one expansion for all the times of the options. The tolerance is on
/// each displacement and each velocity. Throws NumericalError if one overflows. Collective.
WaveResult wave(const Operator& k, const MultiVector& start, const MultiVector& start_velocity,
                const FunctionOptions& options = {});

}  // namespace diaulos

/// @file
/// How the rational method solves its systems (αM + βA) x = b, where M is the mass matrix or I.
#pragma once

#include <diaulos/core/types.hpp>
#include <functional>

namespace Teuchos {
class ParameterList;
}

namespace diaulos {

struct ShiftedSolves {
  enum class Kind {
    automatic,  ///< Direct where the factors fit and pay, and else iterative.
    direct,     ///< A sparse factorisation, on the first rank.
    iterative,  ///< Belos, with MueLu for a symmetric A and Ifpack2 for any other.
  };
  /// Makes an operator for α and β. It is called on every rank, once for each system.
  using Factory = std::function<Teuchos::RCP<const Operator>(double of_mass, double of_matrix)>;

  Kind kind = Kind::automatic;
  /// The caller's own (αM + βA)⁻¹, or else an approximation to it for Belos. Either replaces
  /// `kind`. A FunctionSolver keeps what they make, until its operator changes or it is told so.
  Factory inverse{};
  Factory preconditioner{};
  /// |β| / α for exp and the φ functions. With 0 it is a tenth of the times' geometric mean.
  double shift = 0;
  int max_iterations = 5000;                                ///< In one iterative solve.
  Teuchos::RCP<const Teuchos::ParameterList> parameters{};  ///< For MueLu or Ifpack2.
};

}  // namespace diaulos

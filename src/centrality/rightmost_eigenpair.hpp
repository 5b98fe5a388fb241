#pragma once

#include <diaulos/core/linear_map.hpp>

namespace diaulos {

struct Eigenpair {
  double value = 0;
  LocalVector vector;  ///< Of unit length.
  bool converged = false;
  std::int64_t products = 0;
};

/// The eigenpair of largest real part of a square A (`to` left) or Aᵀ, by Anasazi's Krylov–Schur.
/// For a non-negative matrix that is the Perron pair even if the graph is periodic, when other
/// eigenvalues have the same modulus. Collective.
Eigenpair rightmost_eigenpair(const LinearMap& a, Side to, const ConstLocalVector& start);

}  // namespace diaulos

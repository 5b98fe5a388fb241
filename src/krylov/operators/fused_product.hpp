/// @file
/// Products with a copy of a matrix, each in one pass with the step of a recurrence that it serves.
///
/// Several steps follow each other down the matrix, a bandwidth apart, so that it comes from memory
/// once for them all (Alappat and others, 2023).
#pragma once

#include <complex>

#include "krylov/operators/sliced_matrix.hpp"
#include "krylov/vectors/panel.hpp"

namespace diaulos {

/// Makes factor · A − i · frequency of a matrix A.
struct Turn {
  std::complex<double> factor = 1;
  double frequency = 0;
};

/// If `turn` is set the matrix is complex, and entries 2i and 2i + 1 of a vector are the real and
/// the imaginary part of one number.
struct FusedProduct {
  int parts() const { return turn ? 2 : 1; }

  /// y = A x. Collective.
  void multiply(const double* x, double* y) const;
  /// Makes the steps in order, each from the `next` of the one before and into its `x`. Returns
  /// this rank's squares of each step's columns. Collective.
  std::vector<double> advance(const std::vector<ThreeTermStep>& steps) const;

  std::shared_ptr<const SlicedMatrix> matrix{};
  std::optional<Turn> turn{};
};

}  // namespace diaulos

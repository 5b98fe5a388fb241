/// @file
/// Factorisations of small matrices by LAPACK. All throw NumericalError if LAPACK fails.
#pragma once

#include <diaulos/dense/matrix.hpp>
#include <vector>

namespace diaulos::dense {

struct Eigenpairs {
  std::vector<double> values;  ///< Ascending.
  Matrix vectors;              ///< One orthonormal column for each value.
};

/// The eigenpairs of a symmetric matrix, of which the lower triangle is read.
Eigenpairs symmetric_eigenpairs(Matrix a);
Eigenpairs eigenpairs(Tridiagonal t);
/// Only `count` eigenpairs, from the `first` in ascending order, at O(order) each.
Eigenpairs eigenpairs(Tridiagonal t, int first, int count);

/// A = left · diag(values) · rightᵀ, with as many values as the smaller dimension.
struct Svd {
  std::vector<double> values;  ///< Descending.
  Matrix left;
  Matrix right;
};

Svd svd(Matrix a);

/// A⁻¹ B. Throws NumericalError if A is singular.
Matrix solve(Matrix a, Matrix b);

}  // namespace diaulos::dense

// The functions that follow from the exponential, or from a solve.
#include "dense/functions/first_column.hpp"

#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/dense/decompositions.hpp>

#include "dense/functions/exponential.hpp"

namespace diaulos::dense {
namespace {

ScaledVector mean(const ScaledVector& a, double sign, const ScaledVector& b) {
  ScaledVector sum = combination(a, sign, b);
  sum.scale = sum.scale * 0.5;
  return sum;
}

}  // namespace

// φ_k(H) e₁ heads the last column of the exponential of H bordered by e₁ and a shift (Sidje, 1998).
ScaledVector phi_column(const Matrix& h, int k) {
  const int n = h.rows();
  Matrix bordered = h.resized(n + k, n + k);
  for (int j = 0; j < k; ++j) bordered(j == 0 ? 0 : n + j - 1, n + j) = j + 1;
  Matrix start(n + k, 1);
  start(k == 0 ? 0 : n + k - 1, 0) = 1;
  const auto [column, scale] = exponential_times(bordered, 1, start);
  // The border 1, 2, …, k in place of ones keeps the column near 1, and multiplies it by k!.
  return {column.resized(n, 1).column(0), scale / std::tgamma(k + 1.0)};
}

ScaledVector sinh_column(const Matrix& h) {
  if (h.one_norm() > 1) return mean(phi_column(h, 0), -1, phi_column(-1 * h, 0));
  // sinh x = x (φ₁(x) + φ₁(−x)) / 2 does not cancel near zero.
  const ScaledVector ratio = mean(phi_column(h, 1), 1, phi_column(-1 * h, 1));
  return {(h * Matrix::from_column(ratio.entries)).column(0), ratio.scale};
}

ScaledVector cosh_column(const Matrix& h) {
  return mean(phi_column(h, 0), 1, phi_column(-1 * h, 0));
}

std::optional<ScaledVector> resolvent_column(const Matrix& h) {
  const Matrix identity = Matrix::identity(h.rows());
  try {
    const Matrix x = solve(Matrix(identity).add(-1, h), identity.resized(h.rows(), 1));
    if (!(eigenvalue_resolution * h.one_norm() * x.one_norm() < 1)) return std::nullopt;
    return ScaledVector{x.column(0)};
  } catch (const NumericalError&) {
    return std::nullopt;
  }
}

}  // namespace diaulos::dense

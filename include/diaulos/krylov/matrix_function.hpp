/// @file
/// The action of a matrix function on vectors.
#pragma once

#include <cstdint>
#include <diaulos/core/report.hpp>
#include <diaulos/core/scaled.hpp>
#include <diaulos/core/types.hpp>
#include <diaulos/dense/scalar_function.hpp>
#include <vector>

namespace diaulos {

/// Which matrix is made from f and A = U Σ Vᵀ, where Σ holds the nonzero singular values.
enum class FunctionKind {
  standard,     ///< f(tA) for a square A, by Lanczos or restarted Arnoldi.
  generalized,  ///< f◇(tA) = U f(tΣ) Vᵀ for t > 0, by Golub–Kahan like those below.
  generalized_transpose,  ///< f◇(tAᵀ) = V f(tΣ) Uᵀ
  left_gram,              ///< f(tAAᵀ)
  right_gram,             ///< f(tAᵀA)
};

enum class Symmetry {
  detect,     ///< Decided by two products with random vectors.
  symmetric,  ///< Taken on trust.
  general,
};

struct FunctionOptions {
  double tolerance = default_tolerance;  ///< On the relative error of each vector, in the 2-norm.
  std::vector<double> times{1};          ///< The values of t. One basis serves them all.
  Symmetry symmetry = Symmetry::detect;  ///< Matters for FunctionKind::standard alone.
  /// The most Krylov steps for one right-hand side. A Golub–Kahan step is two products.
  int max_iterations = 2000;
  /// The most basis vectors kept, at least 4. Past it Arnoldi restarts, while Lanczos and
  /// Golub–Kahan make their products a second time.
  int max_basis = 200;
  /// Whether a result beyond the range of a double comes back with a scale. If not, overflow throws
  /// NumericalError.
  bool allow_scaling = false;
  ProgressCallback progress;
};

struct FunctionResult {
  /// For each t, one column for each right-hand side.
  std::vector<Teuchos::RCP<MultiVector>> values;
  /// For each t, the factor by which its values are to be multiplied: 1 unless allow_scaling is set
  /// and they would leave the range of a double.
  std::vector<Scaled> scales;
  Report report;
};

/// F b for each column of b and each t, where F is the matrix that `kind` names. Collective.
///
/// Throws InvalidArgument if b is not on F's domain map, and NumericalError if A gives NaN or f is
/// undefined on the part of the spectrum that b reaches.
FunctionResult apply_function(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                              const MultiVector& b, const FunctionOptions& options = {});

/// f(tA) b.
inline FunctionResult apply_function(const Operator& a, const ScalarFunction& f,
                                     const MultiVector& b, const FunctionOptions& options = {}) {
  return apply_function(a, FunctionKind::standard, f, b, options);
}

}  // namespace diaulos

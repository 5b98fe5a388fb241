/// @file
/// Single numbers from a matrix function F: uᵀ F v, and entries of F. All calls are collective.
///
/// Where F is symmetric (f(tA) for a symmetric A, f(tAAᵀ), f(tAᵀA)) they come from Gauss
/// quadrature, which takes about half the steps of F v and keeps no basis.
#pragma once

#include <cstdint>
#include <diaulos/krylov/matrix_function.hpp>
#include <optional>

namespace diaulos {

struct FormOptions {
  /// Relative. A value that is the difference of far larger terms need only be right to 10⁻¹² of
  /// those terms, and the report then has a warning.
  double tolerance = default_tolerance;
  double time = 1;  ///< t
  Symmetry symmetry = Symmetry::detect;
  int max_iterations = 1'000'000;
  /// Bounds on the eigenvalues of A, or of AAᵀ or AᵀA for those kinds, whose lower one is 0 unless
  /// given. Each is the fixed node of a Gauss–Radau rule.
  std::optional<double> spectrum_min;
  std::optional<double> spectrum_max;
  ProgressCallback progress;
  /// As in FunctionOptions. The form is then uᵀ M f(tM⁻¹A) v, in the inner product of M.
  Teuchos::RCP<const Operator> mass{};
  ShiftedSolves solver{};
};

struct FormResult {
  Scaled value;
  /// Bounds, converged or not, where F is symmetric and the signs of f's derivatives give them.
  /// One side usually needs an end of the spectrum.
  std::optional<Scaled> lower;
  std::optional<Scaled> upper;
  Report report;
};

/// bᵀ F b. The total hub f-communicability is this with FunctionKind::left_gram and b = 1.
FormResult quadratic_form(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                          const Vector& b, const FormOptions& options = {});

/// uᵀ F v.
FormResult bilinear_form(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                         const Vector& u, const Vector& v, const FormOptions& options = {});

/// F(row, column), by global indices.
FormResult function_entry(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                          std::int64_t row, std::int64_t column, const FormOptions& options = {});

}  // namespace diaulos

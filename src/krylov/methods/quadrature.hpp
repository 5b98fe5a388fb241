/// @file
/// xᵀ f(H) x = ‖x‖² ∫ f dμ for a symmetric H. The projection of m steps gives μ's Gauss rule with
/// m nodes (Golub and Meurant, 2010).
#pragma once

#include <diaulos/krylov/forms.hpp>
#include <vector>

#include "krylov/problem/task.hpp"

namespace diaulos {

struct QuadraticTerm {
  Scaled weight;
  ConstLocalVector x;
};

struct QuadratureOptions {
  Goal goal;
  std::int64_t max_steps;
  double time = 1;
  /// The tolerance is relative to at least this, for a form that is a small part of a sum.
  Scaled least_size = 0;
  /// Whether the bounds rest on every proven end of the spectrum, and not only on the caller's.
  bool uses_proven_ends = false;
};

/// A vector's weights on the eigenvalues, as far as its run has shown them.
struct SpectralMeasure {
  Scaled mass = 0;
  dense::Tridiagonal jacobi{};  ///< Its off-diagonal ends with the coupling to the next vector.
};

struct FormEstimate {
  FormResult form;
  Scaled error = 0;           ///< Absolute.
  Scaled terms = 0;           ///< The size of the terms whose sum is the value.
  SpectralMeasure measure{};  ///< Of the first term, if the value is from quadrature.
  Scaled peak = 0;            ///< About the largest eigenvalue of F that the run has met.
};

/// Σ weight · xᵀ F x, for the symmetric F that the task's kind makes of f and t. The report does
/// not count the products. Collective.
FormEstimate gauss_quadrature(Task& task, const ScalarFunction& f,
                              const std::vector<QuadraticTerm>& terms,
                              const QuadratureOptions& options);

/// Adds the warning for a value that has met only the tolerance of smallest_relative().
void warn_of_cancellation(Report& report);

}  // namespace diaulos

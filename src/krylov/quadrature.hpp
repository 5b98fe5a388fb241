/// @file
/// xᵀ f(H) x = ‖x‖² ∫ f dμ for a symmetric H. The projection of m steps gives μ's Gauss rule with
/// m nodes (Golub and Meurant, 2010).
#pragma once

#include <diaulos/krylov/forms.hpp>
#include <vector>

#include "krylov/function_problem.hpp"

namespace diaulos {

struct QuadraticTerm {
  Scaled weight;
  ConstLocalVector x;
};

/// Σ weight · xᵀ F x for a symmetric F. Collective.
FormResult gauss_quadrature(const FunctionProblem& problem, FunctionKind kind,
                            const std::vector<QuadraticTerm>& terms, const FormOptions& options);

}  // namespace diaulos

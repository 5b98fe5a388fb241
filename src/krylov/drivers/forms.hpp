#pragma once

#include <diaulos/krylov/forms.hpp>

#include "krylov/methods/quadrature.hpp"

namespace diaulos {

/// Those for F v, whose result may have a scale.
FunctionOptions as_function_options(const FormOptions& options);

/// uᵀ (F v), for an F that is not symmetric. It overwrites u. Collective.
FormResult form_from_action(FunctionProblem& problem, const ScalarFunction& f, const LocalVector& u,
                            const MultiVector& v, const FormOptions& options);

}  // namespace diaulos

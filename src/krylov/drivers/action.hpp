/// @file
/// The public calls, on a problem that may have been solved before. All are collective.
#pragma once

#include "krylov/problem/complex_problem.hpp"
#include "krylov/problem/task.hpp"

namespace diaulos {

FunctionResult solve_function(FunctionProblem& problem, const ScalarFunction& f,
                              const MultiVector& b, const FunctionOptions& options);
/// The same with a task that was made from these options, but for their tolerance.
FunctionResult solve_function(Task& task, const ScalarFunction& f, const MultiVector& b,
                              const FunctionOptions& options);
FunctionResult solve_phi_sum(FunctionProblem& problem, const MultiVector& b,
                             const FunctionOptions& options);

/// Without f, a sum of φ functions.
FunctionResult solve_complex(ComplexProblem& problem, const ScalarFunction* f, const MultiVector& b,
                             const ComplexTimes& times, const FunctionOptions& options);
FunctionResult solve_imaginary_exp(ComplexProblem& problem, const MultiVector& b,
                                   const FunctionOptions& options);

}  // namespace diaulos

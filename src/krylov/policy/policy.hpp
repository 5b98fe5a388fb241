/// @file
/// Which method solves a request. Each says what it expects to cost, and the cheapest begins. If it
/// takes far longer than it said, or rounding stops it short of the goal, the next has its turn,
/// and the best answer is kept.
#pragma once

#include "krylov/methods/method.hpp"

namespace diaulos {

/// With the rates of this problem. `f` is null for a function that takes any matrix. Collective.
Task make_task(FunctionProblem& problem, const FunctionOptions& options, const ScalarFunction* f);

/// By the method of this name, or by the best for "auto". Throws InvalidArgument if the named
/// one does not apply. Collective.
Solutions solve(Task& task, const FunctionRequest& request, const Goal& goal,
                std::string_view method, ProductBudget& steps);

}  // namespace diaulos

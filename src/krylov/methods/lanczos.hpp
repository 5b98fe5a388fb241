/// @file
/// What the quadrature shares with Lanczos' method for F b.
#pragma once

#include "krylov/problem/task.hpp"

namespace diaulos {

/// The work of checking a symmetric run of this order, over that of a step.
double symmetric_check_cost(const Task& task, int order);

/// F for the task's kind and one time. Collective.
dense::RealFunction real_function(const Task& task, const ScalarFunction& f, double time);

}  // namespace diaulos

#pragma once

#include "krylov/problem/task.hpp"

namespace diaulos {

/// Whether F is defined at every eigenvalue of the task's symmetric H. Where the limits on the
/// spectrum leave that open, a run from a random vector goes on until it has either ruled out the
/// points where F is undefined, or found an eigenvalue among them. It then throws NumericalError.
/// Returns false if so many steps have done neither. Collective.
bool spectrum_is_in_domain(Task& task, const dense::RealFunction& f, std::int64_t most_steps);

}  // namespace diaulos

#pragma once

#include <functional>

#include "dense/tridiagonal/projected_function.hpp"
#include "krylov/problem/task.hpp"

namespace diaulos {

/// Where the eigenvalues of a symmetric H may lie: within the proven limits, and not where the
/// probe has ruled them out. It pays for a probe only when the limits are too wide for the goal.
class Enclosure {
 public:
  explicit Enclosure(Task& task) : task_(task), probe_(task.problem.probe()) {}

  /// The proven limits alone, and within the probe's. The second is finite once settle() has run.
  dense::Interval proven() const { return {task_.limits.field.lower, task_.limits.field.upper}; }
  dense::Interval range() const;

  /// Throws InvalidArgument if the Ritz values show the caller's limits to be wrong. Under
  /// Assurance::residual they and their residuals then stand in for the probe. Local.
  void observe(const dense::Spectrum& spectrum);

  /// Raises the truncation to `weight` times the largest value of the error function on the
  /// enclosure. Local.
  void measure(const dense::ProjectedFunction& projected, const dense::RealFunction& f,
               const Scaled& weight, Errors& errors) const;

  /// Calls the local `measure`, and extends the probe up to `steps` for as long as the errors are
  /// far from the goal. Collective.
  std::vector<Errors> settle(const Goal& goal, int steps,
                             const std::function<std::vector<Errors>()>& measure);

 private:
  Task& task_;
  SpectrumProbe& probe_;
  std::optional<dense::Interval> trusted_;
};

}  // namespace diaulos

/// @file
/// A matrix that shows its entries gives tr A and tr A² for nothing, and the first Lanczos step
/// gives zᵀAz and zᵀA²z. So only f(A) − p(A) need be sampled, for the quadratic p that fits f best
/// on the spectrum. That takes the entries between near neighbours out of the variance.
#pragma once

#include <optional>

#include "dense/tridiagonal/real_function.hpp"
#include "krylov/methods/quadrature.hpp"
#include "krylov/operators/entry_summary.hpp"

namespace diaulos {

/// All calls are local.
class ControlVariate {
 public:
  /// Fits p on the measure of one random probe. `range` is proven to hold the spectrum. Returns
  /// nothing if a few eigenvalues could dominate f − p, since the probe would misjudge those.
  static std::optional<ControlVariate> fit(const dense::RealFunction& f,
                                           const SpectralMeasure& probe,
                                           const EntrySummary& entries, std::int64_t order,
                                           const dense::Interval& range);

  /// xᵀp(A)x for the vector with this measure, and tr p(A), both without p's constant term.
  Scaled form(const SpectralMeasure& measure) const;
  const Scaled& trace() const { return trace_; }
  const Scaled& trace_rounding() const { return trace_rounding_; }

  /// Whether samples with this deviation must be sums of many small terms, and so nearly normal.
  bool proves_spread(const Scaled& deviation) const;

 private:
  // p = constant + linear · y + quadratic · y², for y = (x − centre) / width.
  double centre_ = 0;
  double width_ = 1;
  Scaled linear_;
  Scaled quadratic_;
  Scaled trace_;
  Scaled trace_rounding_;
  Scaled largest_residual_;  ///< Of |f − p| on the range.
};

}  // namespace diaulos

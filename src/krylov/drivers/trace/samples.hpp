#pragma once

#include <diaulos/core/scaled.hpp>
#include <vector>

namespace diaulos {

/// What independent samples say of their expectation.
struct SampleSummary {
  Scaled mean;
  Scaled deviation;   ///< Of one sample.
  Scaled half_width;  ///< Of a 95% interval about the mean.
};

/// Student's interval, widened by the shift that the samples' skewness gives its quantile. There
/// must be at least two.
SampleSummary summarize_samples(const std::vector<Scaled>& samples);

}  // namespace diaulos

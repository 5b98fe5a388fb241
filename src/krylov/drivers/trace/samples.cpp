#include "krylov/drivers/trace/samples.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "dense/scaled_vector.hpp"

namespace diaulos {
namespace {

/// The 97.5% quantile of Student's distribution. Past the table, Fisher's expansion about the
/// normal quantile z is right to 0.3%.
double student_quantile(std::size_t degrees) {
  constexpr std::array<double, 5> table{12.706, 4.303, 3.182, 2.776, 2.571};
  if (degrees <= table.size()) return table[degrees - 1];
  constexpr double z = 1.959964;
  const auto nu = static_cast<double>(degrees);
  return z + z * (z * z + 1) / (4 * nu) + z * ((5 * z * z + 16) * z * z + 3) / (96 * nu * nu);
}

}  // namespace

SampleSummary summarize_samples(const std::vector<Scaled>& samples) {
  const auto count = static_cast<double>(samples.size());
  Scaled mean;
  for (const Scaled& sample : samples) mean = mean + sample / count;
  Scaled scale;
  for (const Scaled& sample : samples) scale = std::max(scale, dense::magnitude(sample - mean));
  if (scale == 0) return {mean, 0, 0};

  double squares = 0;
  double cubes = 0;
  for (const Scaled& sample : samples) {
    const double x = ((sample - mean) / scale).value();
    squares += x * x;
    cubes += x * x * x;
  }
  const Scaled deviation = scale * std::sqrt(squares / (count - 1));
  const double skewness = std::abs(cubes / count) / std::pow(squares / count, 1.5);
  // The first term of the Cornish–Fisher expansion of a studentised mean.
  const double t = student_quantile(samples.size() - 1);
  const double quantile = t + skewness * (2 * t * t + 1) / (6 * std::sqrt(count));
  return {mean, deviation, deviation * (quantile / std::sqrt(count))};
}

}  // namespace diaulos

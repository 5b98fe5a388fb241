#include "dense/functions/partial_fractions.hpp"

#include <diaulos/dense/decompositions.hpp>

#include "dense/scaled_vector.hpp"

namespace diaulos::dense {
namespace {

/// The poles reach this far beyond the interval.
constexpr double overhang = 30;
/// The error swings about once for each pole, so this many points find its peaks within the margin.
constexpr int points_per_pole = 12;
constexpr double peak_margin = 1.25;

PartialFractions fit_poles(std::optional<double> power, const Interval& range, int count) {
  PartialFractions fit{{0}, {}, 0};
  const double span = std::log(range.upper / range.lower);
  for (int j = 0; j < count; ++j)
    fit.poles.push_back(range.lower / overhang *
                        std::exp((span + 2 * std::log(overhang)) * j / (count - 1)));

  // The points crowd towards the ends, where the swings do. Each column is scaled to a peak of 1.
  const int points = points_per_pole * (count + 2), columns = count + 2;
  Matrix terms(points, columns), values(points, 1);
  std::vector<double> peaks(columns);
  for (int i = 0; i < points; ++i) {
    const double x = range.lower * std::exp(span * (1 - std::cos(M_PI * i / (points - 1))) / 2);
    values(i, 0) = power ? 1 : std::log(x);
    for (int j = 0; j < columns; ++j) {
      terms(i, j) = std::pow(x, -power.value_or(0)) / (j <= count ? x + fit.poles[j] : 1);
      peaks[j] = std::max(peaks[j], terms(i, j));
    }
  }
  for (int j = 0; j < columns; ++j) {
    for (int i = 0; i < points; ++i) terms(i, j) /= peaks[j];
  }
  const Svd parts = svd(terms);
  Matrix shares = parts.left.transposed() * values;
  for (int j = 0; j < columns; ++j)
    shares(j, 0) *= parts.values[j] > unit_roundoff * parts.values[0] ? 1 / parts.values[j] : 0;
  const Matrix weights = parts.right * shares;
  for (const double error : (terms * weights).add(-1, values).column(0))
    fit.error = std::max(fit.error, peak_margin * std::abs(error));
  for (int j = 0; j < columns; ++j) fit.weights.push_back(weights(j, 0) / peaks[j]);
  return fit;
}

}  // namespace

// The error falls by about exp(−π² / h) for poles that are h e-folds apart.
PartialFractions partial_fractions(std::optional<double> power, const Interval& range,
                                   double tolerance) {
  if (power == -1) return {{0}, {1, 0}, 0};
  constexpr int step = 4;
  const double per_digit =
      std::log(overhang * overhang * range.upper / range.lower) / (M_PI * M_PI);
  const auto count_for = [&](double error) {
    return step * (1 + static_cast<int>(-std::log(error) * per_digit / step));
  };
  PartialFractions best;
  for (int count = std::max(count_for(std::max(tolerance, unit_roundoff)) / 2 / step * step, step);
       best.error > tolerance && count <= count_for(unit_roundoff); count += step) {
    PartialFractions fit = fit_poles(power, range, count);
    if (fit.error < best.error) best = std::move(fit);
  }
  return best;
}

}  // namespace diaulos::dense

#include "dense/functions/faber.hpp"

#include <algorithm>
#include <cmath>

namespace diaulos::dense {
namespace {

constexpr double negligible_coefficient = 1e-160;
/// The backward recurrence starts where the c_k have fallen by this much more. The error of its
/// start has then fallen by the square.
constexpr double run_up = 1e-10;

/// c_{k−1} / c_k in the tail: the larger root of the recurrence, where reach = hγ.
double tail_ratio(double k, double reach, double q) {
  const double half = k / (2 * reach);
  return half + std::sqrt(std::max(half * half + q, 0.0));
}

}  // namespace

// The c_k are Laurent coefficients of exp(hψ(w)), so k c_k = hγ (c_{k−1} − q c_{k+1}). Run
// backwards from any start, that recurrence settles on them (Miller), and the value at the right
// end, where F_k = 1 + q^k, gives their scale.
FaberSeries faber_series(const Ellipse& ellipse, double h) {
  const long double reach = std::max(h * ellipse.capacity(), negligible_coefficient);
  const double q = ellipse.flatness();
  const auto after_falling = [&](std::size_t k, double by) {
    for (double fall = 1; fall > by; ++k) {
      fall /= std::max(1.0, tail_ratio(static_cast<double>(k), static_cast<double>(reach), q));
    }
    return k + 2;
  };
  const std::size_t last =
      after_falling(static_cast<std::size_t>(h * ellipse.height) + 1, negligible_coefficient);
  const std::size_t start = after_falling(last, run_up);

  std::vector<long double> c(start + 2);
  c[start] = 1;
  for (std::size_t k = start; k > 0; --k) c[k - 1] = k * c[k] / reach + q * c[k + 1];
  long double total = c[0];
  long double power = 1;
  for (std::size_t k = 1; k <= last; ++k) total += c[k] * (1 + (power *= q));

  FaberSeries series{std::vector<double>(last + 1), std::vector<double>(last + 1)};
  for (std::size_t k = 0; k <= last; ++k)
    series.coefficients[k] = static_cast<double>(c[k] / total);
  for (std::size_t k = last - 1; k >= 2 && c[k] > 0 && c[k - 1] > 0; --k) {
    const long double rate = (c[k - 1] + q * c[k + 1]) / c[k] - (1 + q);
    if (!(rate > 0)) break;
    series.rises[k] = static_cast<double>(rate);
  }
  return series;
}

double faber_degree(const Ellipse& ellipse, double h, double tolerance) {
  const double digits = -std::log(tolerance);
  return h * ellipse.height + std::sqrt(2 * digits * h * ellipse.width) + digits / 2;
}

}  // namespace diaulos::dense

#include "dense/functions/chebyshev.hpp"

#include <algorithm>
#include <complex>

namespace diaulos::dense {
namespace {

/// The discrete Fourier transform, for a length that is a power of two.
std::vector<std::complex<double>> fourier(const std::vector<double>& values) {
  const std::size_t n = values.size();
  std::vector<std::complex<double>> x(values.begin(), values.end()), y(n);
  for (std::size_t length = n, stride = 1; length > 1; length /= 2, stride *= 2, x.swap(y)) {
    for (std::size_t p = 0; p < length / 2; ++p) {
      const auto turn =
          std::polar(1.0, -2 * M_PI * static_cast<double>(p) / static_cast<double>(length));
      for (std::size_t q = 0; q < stride; ++q) {
        const std::complex<double> a = x[q + stride * p], b = x[q + stride * p + n / 2];
        y[q + stride * 2 * p] = a + b;
        y[q + stride * (2 * p + 1)] = (a - b) * turn;
      }
    }
  }
  return x;
}

}  // namespace

// The points double until the last quarter of the coefficients is no more than the rounding of F.
ChebyshevSeries chebyshev_series(const RealFunction& f, const Interval& range, double most) {
  for (std::size_t n = 32; static_cast<double>(n) <= 4 * most + 32; n *= 2) {
    std::vector<Scaled> samples;
    ChebyshevSeries series{{}, 0};
    for (std::size_t j = 0; j <= n; ++j) {
      // From the nearer end, where F may be steep.
      const double inward = (range.upper - range.lower) *
                            std::pow(std::sin(M_PI_2 * static_cast<double>(std::min(j, n - j)) /
                                              static_cast<double>(n)),
                                     2);
      const std::optional<Scaled> value =
          f(2 * j < n ? range.upper - inward : range.lower + inward);
      if (!value) return {};
      series.scale = std::max(series.scale, magnitude(samples.emplace_back(*value)));
    }
    if (series.scale == 0) return {{0}};
    std::vector<double> circle(2 * n);
    for (std::size_t j = 0; j < 2 * n; ++j)
      circle[j] = (samples[std::min(j, 2 * n - j)] / series.scale).value();
    const std::vector<std::complex<double>> sums = fourier(circle);
    std::vector<double>& c = series.coefficients;
    for (std::size_t k = 0; k < n; ++k) {
      c.push_back(sums[k].real() / static_cast<double>(k == 0 ? 2 * n : n));
      if (4 * k >= 3 * n) series.noise = std::max(series.noise, 2 * std::abs(c[k]));
    }
    if (series.noise > eigenvalue_resolution * std::sqrt(n)) continue;
    series.noise = std::max(series.noise, unit_roundoff);
    while (c.size() > 1 && std::abs(c.back()) <= series.noise) c.pop_back();
    return series;
  }
  return {};
}

}  // namespace diaulos::dense

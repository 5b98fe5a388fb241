#include "report/ticks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace diaulos::cli {
namespace {

/// mantissa · 10^exponent, where the mantissa has this many decimals.
Tick tick(double mantissa, std::int64_t exponent, int decimals) {
  if (mantissa >= 10) return tick(mantissa / 10, exponent + 1, decimals + 1);
  const double decimal_log = std::log10(mantissa) + exponent;
  constexpr int longest_plain_exponent = 4;
  if (exponent >= 0 && exponent <= longest_plain_exponent) {
    const int left = std::max(0, decimals - static_cast<int>(exponent));
    return {decimal_log, fmt::format("{:.{}f}", mantissa * std::pow(10.0, exponent), left)};
  }
  return {decimal_log, fmt::format("{:.{}f}e{:+}", mantissa, decimals, exponent)};
}

/// Even steps in value, for a span of less than a decade.
std::vector<Tick> even_ticks(double low, double high) {
  const auto exponent = static_cast<std::int64_t>(std::floor(low));
  const double from = std::pow(10.0, low - exponent);
  const double to = std::pow(10.0, high - exponent);
  const double step = round_step(to - from);
  const int decimals = std::max(0, -static_cast<int>(std::floor(std::log10(step) + 0.01)));
  std::vector<Tick> ticks;
  for (auto i = std::llround(std::ceil(from / step)); i * step <= to; ++i) {
    ticks.push_back(tick(i * step, exponent, decimals));
  }
  return ticks;
}

/// Powers of ten, and where those are few their doubles and halves too.
std::vector<Tick> decade_ticks(double low, double high) {
  constexpr double few_decades = 3;
  const auto mantissas = high - low < few_decades ? std::vector{1.0, 2.0, 5.0} : std::vector{1.0};
  const auto step = std::llround(std::max(1.0, round_step(high - low)));
  std::vector<Tick> ticks;
  for (auto power = step * std::llround(std::floor(low / step)); power <= std::llround(high);
       power += step) {
    for (const double mantissa : mantissas) {
      const Tick next = tick(mantissa, power, 0);
      if (low <= next.decimal_log && next.decimal_log <= high) ticks.push_back(next);
    }
  }
  return ticks;
}

}  // namespace

double round_step(double span) {
  const double least = span / 7;
  const double power = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

std::vector<Tick> logarithmic_ticks(double low, double high) {
  return high - low < 1 ? even_ticks(low, high) : decade_ticks(low, high);
}

}  // namespace diaulos::cli

/// @file
/// Round numbers to mark an axis with.
#pragma once

#include <string>
#include <vector>

namespace diaulos::cli {

/// The step of the form 1, 2 or 5 times a power of ten that cuts `span` into about five parts.
double round_step(double span);

struct Tick {
  double decimal_log = 0;
  std::string label;
};

/// Ticks for a logarithmic axis from 10^low to 10^high, where low < high. The values may lie far
/// beyond a double's range, and may differ by many decades or only in their last digits.
std::vector<Tick> logarithmic_ticks(double low, double high);

}  // namespace diaulos::cli

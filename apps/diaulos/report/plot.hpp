#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace diaulos::cli {

/// The text as it must stand in HTML or SVG, to be shown as it is.
std::string escaped(std::string_view text);

struct Series {
  std::string name;
  std::string_view colour;
  bool dashed = false;
  std::vector<double> decimal_logs;  ///< Of the values at step 0, 1, …. Finite, and not empty.
};

/// A line plot on a logarithmic axis, as an SVG element that can also stand alone as a file. Each
/// line is named at its end. There must be at least one.
std::string svg_plot(std::string_view title, std::string_view step_name,
                     const std::vector<Series>& lines);

}  // namespace diaulos::cli

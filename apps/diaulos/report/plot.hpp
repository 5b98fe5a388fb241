#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace diaulos::cli {

struct Series {
  std::string name;
  std::string_view colour;
  bool dashed = false;
  std::vector<double> decimal_logs;  ///< Of the values at step 0, 1, …. Finite, and not empty.
};

/// A line plot on a logarithmic axis. It must have at least one line, and each is named at its end.
struct Panel {
  std::string title;
  std::vector<Series> lines;
};

/// Panels side by side, as an SVG element that can also stand alone as a file. The last panel is
/// the figure's subject: only its value labels have the attribute text-anchor="end", by which
/// scripts find the axis.
std::string svg_figure(const std::vector<Panel>& panels, std::string_view step_name);

}  // namespace diaulos::cli

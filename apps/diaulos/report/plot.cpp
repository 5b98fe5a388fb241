#include "report/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "output/text.hpp"
#include "report/html.hpp"
#include "report/ticks.hpp"

namespace diaulos::cli {
namespace {

// In pixels.
constexpr double width = 620;
constexpr double height = 440;
constexpr double top = 40;
constexpr double bottom = height - 50;
constexpr double room_for_names = 110;
constexpr double line_height = 15;
constexpr double digit_width = 7.7;

/// More points than pixels would only make the file larger.
constexpr std::size_t most_points = 500;
/// In decades. On a finer axis, errors within the usual tolerance would look like changes.
constexpr double least_span = 4e-7;

/// Places steps and values in the picture.
struct Frame {
  Frame(const std::vector<Series>& lines, double offset) : right(offset + width - room_for_names) {
    low = high = lines.front().decimal_logs.front();
    for (const Series& line : lines) {
      steps = std::max(steps, line.decimal_logs.size() - 1);
      for (const double value : line.decimal_logs) {
        low = std::min(low, value);
        high = std::max(high, value);
      }
    }
    const double margin = std::max(0.03 * (high - low), least_span / 2);
    low -= margin;
    high += margin;
    ticks = logarithmic_ticks(low, high);
    for (const Tick& tick : ticks) left = std::max(left, 16 + digit_width * tick.label.size());
    left += offset;
  }

  double x(std::size_t step) const { return left + (right - left) * step / steps; }
  double y(double value) const { return bottom - (bottom - top) * (value - low) / (high - low); }

  std::size_t steps = 1;
  double low = 0;
  double high = 0;
  double left = 40;
  double right;
  std::vector<Tick> ticks;
};

std::string text_at(double x, double y, std::string_view attributes, std::string_view text) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" dy=".35em" {}>{}</text>)", x, y, attributes,
                     escaped(text));
}

std::string axes(const Frame& frame, std::string_view step_name, bool is_subject) {
  std::string svg;
  std::string grid;
  for (const Tick& tick : frame.ticks) {
    const double y = frame.y(tick.decimal_log);
    grid += fmt::format("M{:.1f} {:.1f}H{}", frame.left, y, frame.right);
    svg += text_at(frame.left - 8, y,
                   is_subject ? R"(text-anchor="end")" : R"(style="text-anchor:end")", tick.label);
  }
  const auto stride = static_cast<std::size_t>(std::lround(std::max(1.0, round_step(frame.steps))));
  for (std::size_t step = 0; step <= frame.steps; step += stride) {
    grid += fmt::format("M{:.1f} {}V{}", frame.x(step), top, bottom + 4);
    svg += text_at(frame.x(step), bottom + 15, R"(text-anchor="middle")", grouped(step));
  }
  svg += text_at((frame.left + frame.right) / 2, bottom + 36, R"(text-anchor="middle")", step_name);
  return svg + fmt::format(R"(<path d="{}" stroke="#e6e6e6"/>)", grid) +
         fmt::format(R"(<path d="M{:.1f} {}V{}H{}" fill="none" stroke="#777"/>)", frame.left, top,
                     bottom, frame.right);
}

/// The height of each line's name: near its end, in the order of the ends, and clear of the rest.
std::vector<double> name_heights(const Frame& frame, const std::vector<Series>& lines) {
  std::vector<double> y;
  y.reserve(lines.size());
  for (const Series& line : lines) y.push_back(frame.y(line.decimal_logs.back()));
  std::vector<std::size_t> order(lines.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) { return y[a] < y[b]; });

  double limit = top;
  for (const auto line : order) {
    y[line] = std::max(y[line], limit);
    limit = y[line] + line_height;
  }
  limit = bottom;
  for (auto line = order.rbegin(); line != order.rend(); ++line) {
    y[*line] = std::min(y[*line], limit);
    limit = y[*line] - line_height;
  }
  return y;
}

std::string draw(const Frame& frame, const Series& line, double name_height) {
  const auto& values = line.decimal_logs;
  const auto point = [&](std::size_t step) {
    return fmt::format("{:.1f},{:.1f} ", frame.x(step), frame.y(values[step]));
  };
  const std::size_t last = values.size() - 1;
  std::string points;
  for (std::size_t step = 0; step < last; step += 1 + last / most_points) points += point(step);
  return fmt::format(
      R"(<g class="line" fill="none" stroke="{0}" stroke-width="1.8" stroke-dasharray="{1}">)"
      R"(<polyline points="{2}{3}"/><path d="M{4} {5:.1f}h14"/>)"
      R"(<path d="M{3}L{4} {5:.1f}" stroke-width=".5" stroke-dasharray="1 2"/>{6}</g>)"
      "\n",
      line.colour, line.dashed ? "5 3" : "none", points, point(last), frame.right + 18, name_height,
      text_at(frame.right + 36, name_height, fmt::format(R"(fill="{}" stroke="none")", line.colour),
              line.name));
}

}  // namespace

std::string svg_figure(const std::vector<Panel>& panels, std::string_view step_name) {
  std::string titles;
  std::string body;
  double offset = 0;
  for (const auto& [title, lines] : panels) {
    const Frame frame(lines, offset);
    titles += (titles.empty() ? "" : "; ") + title;
    body += text_at(frame.left, top / 2, R"(font-size="14" font-weight="bold")", title);
    body += axes(frame, step_name, &lines == &panels.back().lines) + '\n';
    const auto heights = name_heights(frame, lines);
    // Backwards, so that the first lines lie on top.
    for (std::size_t i = lines.size(); i-- > 0;) body += draw(frame, lines[i], heights[i]);
    offset += width;
  }
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {}" role="img" aria-label="{}" )"
      R"(class="{}" font-family="sans-serif" font-size="12" fill="#333">)"
      R"(<rect width="100%" height="100%" fill="#fff"/>{}</svg>)"
      "\n",
      offset, height, escaped(titles), panels.size() > 1 ? "wide" : "narrow", body);
}

}  // namespace diaulos::cli

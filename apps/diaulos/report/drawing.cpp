#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "report/explanation.hpp"
#include "report/html.hpp"

namespace diaulos::cli {
namespace {

// In pixels.
constexpr double drawing_width = 800;
constexpr double least_drawing_height = 240;
constexpr double drawing_margin = 36;
constexpr double name_size = 13;
/// A narrow screen shows only the first few names, at this size.
constexpr double large_name_size = 24;
constexpr std::size_t large_names = 5;
constexpr std::size_t most_names = 40;
constexpr std::size_t longest_name = 20;

constexpr std::string_view colour_of_additions = "#0b62c4";
constexpr std::string_view colour_of_removals = "#c4361a";

/// Scales the points into the picture, with y upwards, and returns its height.
double fit(std::vector<Point>& points) {
  Point low{HUGE_VAL, HUGE_VAL};
  Point high{-HUGE_VAL, -HUGE_VAL};
  for (const auto& [x, y] : points) {
    low = {std::min(low.x, x), std::min(low.y, y)};
    high = {std::max(high.x, x), std::max(high.y, y)};
  }
  const double span = std::max(high.x - low.x, high.y - low.y);
  const double scale = span > 0 ? (drawing_width - 2 * drawing_margin) / span : 0;
  const double tall =
      span > 0 ? std::max(least_drawing_height, scale * (high.y - low.y) + 2 * drawing_margin)
               : least_drawing_height;
  for (auto& [x, y] : points) {
    x = drawing_width / 2 + scale * (x - (low.x + high.x) / 2);
    y = tall / 2 - scale * (y - (low.y + high.y) / 2);
  }
  return tall;
}

/// Puts each name beside its node, where it is in the picture and clear of the earlier names.
class NamePlacer {
 public:
  explicit NamePlacer(double tall) : tall_(tall) {}

  std::string text(const std::string& name, const Point& node, double radius) {
    if (boxes_.size() == most_names) return "";
    const std::string shown = shortened(name, longest_name);
    const bool is_large = boxes_.size() < large_names;
    const auto characters = static_cast<double>(std::min(shown.size(), longest_name + 2));
    for (const double rise : {-1.0, 1.0}) {
      for (const double side : {1.0, -1.0}) {
        const Point at{node.x + side * (radius + 2), node.y + rise * (radius + 6)};
        const auto box_at = [&](double size) {
          const double far = at.x + side * 0.6 * size * characters;
          return Box{{std::min(at.x, far), at.y - size / 2},
                     {std::max(at.x, far), at.y + size / 2}};
        };
        if (!is_clear(box_at(name_size), boxes_) ||
            (is_large && !is_clear(box_at(large_name_size), large_boxes_)))
          continue;
        boxes_.push_back(box_at(name_size));
        if (is_large) large_boxes_.push_back(box_at(large_name_size));
        return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" dy=".35em"{}{}>{}</text>)", at.x, at.y,
                           side < 0 ? R"( text-anchor="end")" : "",
                           is_large ? "" : R"( class="minor")", escaped(shown));
      }
    }
    return "";
  }

 private:
  struct Box {
    Point low;
    Point high;
  };

  bool is_clear(const Box& box, const std::vector<Box>& others) const {
    return box.low.x >= 0 && box.low.y >= 0 && box.high.x <= drawing_width && box.high.y <= tall_ &&
           std::none_of(others.begin(), others.end(), [&](const Box& other) {
             return box.low.x < other.high.x && other.low.x < box.high.x &&
                    box.low.y < other.high.y && other.low.y < box.high.y;
           });
  }

  double tall_;
  std::vector<Box> boxes_;
  std::vector<Box> large_boxes_;
};

/// A line that stops at the target's rim, with a head there unless it is `two_way`.
std::string edit_line(const Point& from, const Point& to, double rim, double thickness,
                      Action action, bool two_way, const std::string& title) {
  const auto colour = action == Action::add ? colour_of_additions : colour_of_removals;
  const double length = std::hypot(to.x - from.x, to.y - from.y);
  const Point along =
      length > 0 ? Point{(to.x - from.x) / length, (to.y - from.y) / length} : Point();
  const double head = two_way ? 0 : std::min(5 + 2 * thickness, length / 2);
  const Point tip{to.x - rim * along.x, to.y - rim * along.y};
  const Point base{tip.x - head * along.x, tip.y - head * along.y};
  auto svg = fmt::format(
      R"(<g><title>{}</title><path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="{}" stroke-width="{:.1f}"{}/>)",
      title, from.x, from.y, base.x, base.y, colour, thickness,
      action == Action::add ? "" : R"( stroke-dasharray="6 3")");
  if (head > 0) {
    const Point across{0.4 * head * along.y, -0.4 * head * along.x};
    svg += fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f} {:.1f} {:.1f}z" fill="{}"/>)",
                       tip.x, tip.y, base.x + across.x, base.y + across.y, base.x - across.x,
                       base.y - across.y, colour);
  }
  return svg + "</g>\n";
}

}  // namespace

std::string svg_drawing(const PageSubject& subject, const EditPlan& plan,
                        const Explanation& explanation) {
  const auto& nodes = explanation.drawn_nodes;
  auto names = subject.names(nodes);
  for (auto& name : names) name = shortened(name, 3 * longest_name);
  const auto place_of = [&](NodeId node) -> std::size_t {
    return std::lower_bound(nodes.begin(), nodes.end(), node) - nodes.begin();
  };
  Links links;
  for (const Edge& edge : explanation.drawn_edges)
    links.emplace_back(place_of(edge.source), place_of(edge.target));
  std::set<Edge> edited;
  std::vector<double> touches(nodes.size());
  double largest = 0;
  for (const Edit& edit : explanation.drawn_edits) {
    edited.insert(edit.edge);
    largest = std::max(largest, std::abs(explanation.shares[edit.step - 1]));
    if (edited.count(edit.edge.reversed()) > 0) continue;
    const auto& [source, target] =
        links.emplace_back(place_of(edit.edge.source), place_of(edit.edge.target));
    ++touches[source];
    ++touches[target];
  }
  const std::set<NodeId> removed(plan.nodes.begin(), plan.nodes.end());
  // The removed nodes are the subject, and not the ends of their edges.
  for (std::size_t k = 0; k < nodes.size() && !removed.empty(); ++k)
    touches[k] = removed.count(nodes[k]) > 0 ? 4 : 0;
  const auto radius_of = [&](std::size_t k) {
    return touches[k] == 0 ? 2.5 : std::min(11.0, 3 + 1.3 * std::sqrt(touches[k]));
  };

  auto points = place_nodes(subject.places.empty() ? Places(nodes.size()) : subject.places, links);
  const double tall = fit(points);
  std::string svg = R"(<path stroke="#ccc" d=")";
  for (std::size_t k = 0; k < explanation.drawn_edges.size(); ++k) {
    const Point& a = points[links[k].first];
    const Point& b = points[links[k].second];
    svg += fmt::format("M{:.0f} {:.0f}L{:.0f} {:.0f}", a.x, a.y, b.x, b.y);
  }
  svg += "\"/>\n";
  for (const Edit& edit : explanation.drawn_edits) {
    const bool two_way = edited.count(edit.edge.reversed()) > 0;
    if (two_way && edit.edge.source > edit.edge.target) continue;
    const auto source = place_of(edit.edge.source);
    const auto target = place_of(edit.edge.target);
    const double share = explanation.shares[edit.step - 1];
    const double thickness =
        1 + (largest > 0 && removed.empty() ? 3 * std::abs(share) / largest : 0);
    svg += edit_line(
        points[source], points[target], radius_of(target), thickness, edit.action, two_way,
        escaped(fmt::format("{} {} {}", names[source], two_way ? "↔" : "→", names[target])));
  }

  std::vector<std::size_t> order(nodes.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](auto a, auto b) { return touches[a] > touches[b]; });
  NamePlacer placer(tall);
  std::string texts;
  for (const auto k : order) {
    if (touches[k] > 0 || nodes.size() <= most_names)
      texts += placer.text(names[k], points[k], radius_of(k));
  }
  for (auto k = order.rbegin(); k != order.rend(); ++k) {
    const auto colour = touches[*k] == 0 ? "#999" : removed.empty() ? "#222" : colour_of_removals;
    svg += fmt::format(
        R"(<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}" fill="{}"><title>{}</title></circle>)",
        points[*k].x, points[*k].y, radius_of(*k), colour, escaped(names[*k]));
  }
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {:.0f}" class="drawing" role="img" )"
      R"(aria-label="The edits and their neighbourhood">{}<g font-family="sans-serif" font-size="{}" )"
      R"(fill="#111" stroke="#fff" stroke-width="3" paint-order="stroke" pointer-events="none">{}</g></svg>)"
      "\n",
      drawing_width, tall, svg, name_size, texts);
}

}  // namespace diaulos::cli

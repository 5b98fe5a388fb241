// The comparison as one HTML page.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <diaulos/core/version.hpp>

#include "report/comparison.hpp"
#include "report/html.hpp"
#include "report/plot.hpp"

namespace diaulos::cli {
namespace {

/// One for each built-in method and its ".no" form, all dark enough for text on white.
constexpr std::array<std::string_view, 13> colours{
    "#111111", "#0b62c4", "#d1410c", "#13823b", "#8e3bbd", "#a87400", "#00858f",
    "#cf2f86", "#7a4a25", "#737373", "#6b7d00", "#2c2a8c", "#8f1020"};

/// A function of the totals that the page plots.
struct Quantity {
  Objective objective;
  std::string_view title;
  Scaled (*of)(const CurvePoint&);
};

Scaled own_objective(const CurvePoint& point) {
  return point.objective;
}

constexpr std::array<Quantity, 9> quantities{{
    {Objective::sum, "T_hC + T_aC", [](const CurvePoint& point) { return point.totals.sum(); }},
    {Objective::product, "T_hC · T_aC",
     [](const CurvePoint& point) { return point.totals.hub * point.totals.authority; }},
    {Objective::sigma, "Largest singular value", own_objective},
    {Objective::radius, "Spectral radius", own_objective},
    {Objective::total, "Total communicability", own_objective},
    {Objective::katz, "Total Katz score", own_objective},
    {Objective::estrada, "Estrada index", own_objective},
    {Objective::hub, "Total hub communicability",
     [](const CurvePoint& point) { return point.totals.hub; }},
    {Objective::authority, "Total authority communicability",
     [](const CurvePoint& point) { return point.totals.authority; }},
}};

std::vector<Series> lines(const Comparison& comparison, const Quantity& quantity, bool per_edge) {
  std::vector<std::string> families;
  std::vector<Series> result;
  for (const MethodRun& run : comparison.runs) {
    if (run.curve.empty()) continue;
    const auto family = run.method.substr(0, run.method.find(".no"));
    const std::size_t place =
        std::find(families.begin(), families.end(), family) - families.begin();
    if (place == families.size()) families.push_back(family);
    Series line{run.method, colours[place % colours.size()], family != run.method, {}};
    for (const CurvePoint& point : run.curve) {
      const Scaled divisor = per_edge ? std::max<double>(point.edges, 1) : 1;
      const double logarithm = (quantity.of(point) / divisor).log();
      if (std::isfinite(logarithm)) line.decimal_logs.push_back(logarithm / std::log(10.0));
    }
    if (!line.decimal_logs.empty()) result.push_back(std::move(line));
  }
  return result;
}

/// A figure for each total. An objective that combines the two leads the first figure.
std::string plots(const Comparison& comparison, bool per_edge) {
  std::string figures;
  std::vector<Panel> panels;
  // With a focus, the objective is none of the totals.
  const Quantity focused{comparison.objective, "Walks from the focus", own_objective};
  if (auto series = lines(comparison, focused, per_edge); comparison.focused && !series.empty()) {
    panels.push_back(
        {fmt::format("{} (the objective){}", focused.title, per_edge ? " per edge" : ""),
         std::move(series)});
  }
  for (const Quantity& quantity : quantities) {
    const bool is_objective = quantity.objective == comparison.objective && !comparison.focused;
    const bool is_total =
        quantity.objective == Objective::hub || quantity.objective == Objective::authority;
    auto series = lines(comparison, quantity, per_edge);
    if (series.empty() || !(is_objective || is_total)) continue;
    panels.push_back({fmt::format("{}{}{}", quantity.title, is_objective ? " (the objective)" : "",
                                  per_edge ? " per edge" : ""),
                      std::move(series)});
    if (is_total) figures += svg_figure(std::exchange(panels, {}), "edits");
  }
  return fmt::format("<div class=\"plots {}\">\n{}</div>\n", per_edge ? "per-edge" : "whole",
                     figures);
}

std::string totals_before(const Comparison& comparison) {
  for (const MethodRun& run : comparison.runs) {
    if (!run.refusal.empty()) continue;
    return fmt::format("Before any edit, T_hC is {}, T_aC is {}, and their sum is {}. ",
                       run.before.hub.to_string(7), run.before.authority.to_string(7),
                       run.before.sum().to_string(7));
  }
  return "";
}

std::string glossary(const Comparison& comparison) {
  std::string items;
  for (const MethodRun& run : comparison.runs) {
    items += fmt::format("<dt>{}</dt><dd>{}</dd>\n", escaped(run.method),
                         escaped(describe_method(run.method)));
  }
  return "<h2>The methods</h2>\n<dl>\n" + items + "</dl>\n";
}

std::string remarks(const Comparison& comparison) {
  std::string items;
  const auto add = [&](const MethodRun& run, const std::string& remark) {
    items += fmt::format("<li><b>{}</b>: {}</li>\n", escaped(run.method), escaped(remark));
  };
  for (const MethodRun& run : comparison.runs) {
    if (!run.refusal.empty()) add(run, run.refusal);
    for (const auto& warning : run.report.warnings) add(run, warning);
  }
  return items.empty() ? "" : "<ul>\n" + items + "</ul>\n";
}

std::string overlap(const Comparison& comparison) {
  const auto counts = shared_edits(comparison);
  std::vector<Table::Row> rows{{""}};
  for (std::size_t r = 0; r < counts.size(); ++r) {
    if (!comparison.runs[r].refusal.empty()) continue;
    rows[0].push_back(comparison.runs[r].method);
    rows.push_back({comparison.runs[r].method});
    for (std::size_t c = 0; c < counts.size(); ++c) {
      if (comparison.runs[c].refusal.empty()) rows.back().push_back(grouped(counts[r][c]));
    }
  }
  if (rows.size() < 3) return "";
  return "<h2>Overlap</h2>\n<p>How many edits each two methods have in common.</p>\n" +
         html_table(rows, '<' + std::string(rows.size(), '>'));
}

std::string chosen_edges(const MethodRun& run, bool open) {
  std::vector<Table::Row> rows{{"step", "action", "source", "target", "T_hC", "T_aC"}};
  constexpr std::size_t most_rows = 250;
  for (const NamedEdit& edit : run.edits) {
    if (rows.size() > most_rows) break;
    const Totals& totals = run.curve.at(edit.step).totals;
    rows.push_back({grouped(edit.step), name_of(edit.action), edit.source, edit.target,
                    totals.hub.to_string(8), totals.authority.to_string(8)});
  }
  return fmt::format(
      "<details{}><summary><b>{}</b>, {}</summary>\n{}</details>\n", open ? " open" : "",
      escaped(run.method),
      counted(run.edits.size(), "edit") +
          (run.edits.size() > most_rows ? fmt::format("; the first {}", most_rows) : ""),
      html_table(rows, "><<<>>"));
}

}  // namespace

std::string html_page(const Comparison& comparison, bool per_edge) {
  std::string html(page_head);
  html += fmt::format(
      "<title>{0}: methods compared</title>\n<h1>{0}</h1>\n"
      "<p>{1}, {2}. Methods compared by Diaulos {3} with <code>{4}</code>.</p>\n"
      "<input type=\"checkbox\" id=\"per-edge\"{5}>\n"
      "<label for=\"per-edge\">Divide by the number of edges</label>\n",
      escaped(comparison.file), counted(comparison.nodes, "node"),
      counted(comparison.edges, "edge"), version(), escaped(comparison.task),
      per_edge ? " checked" : "");
  html += plots(comparison, false) + plots(comparison, true);
  html +=
      "<p>The vertical axes are logarithmic. Dashed methods rank the edges only once. "
      "Point at a name to single out its line.</p>\n"
      "<h2>Gain and time</h2>\n";
  html += fmt::format("<p>{}Growth is that of {}.</p>\n", totals_before(comparison),
                      comparison.by_totals() ? "T_hC + T_aC" : "the objective");
  html += html_table(summary_rows(comparison), "<>>>>><") + remarks(comparison);
  html += overlap(comparison) + glossary(comparison) + "<h2>Chosen edges</h2>\n";
  bool first = true;
  for (const MethodRun& run : comparison.runs) {
    if (run.refusal.empty()) html += chosen_edges(run, std::exchange(first, false));
  }
  return html + "</html>\n";
}

}  // namespace diaulos::cli

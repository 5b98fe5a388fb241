// The comparison as one HTML page. It has no scripts, and its policy forbids them.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <diaulos/core/version.hpp>

#include "report/comparison.hpp"
#include "report/plot.hpp"

namespace diaulos::cli {
namespace {

constexpr auto head = R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body { font: 15px/1.5 sans-serif; color: #222; background: #fff; max-width: 1280px;
  margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.5em; margin-bottom: 0; }
h2 { font-size: 1.15em; margin-top: 1.6em; }
h1, li, .text { overflow-wrap: anywhere; }
.plots { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 520px), 1fr)); }
.wide { grid-column: 1 / -1; }
#per-edge:checked ~ .whole, #per-edge:not(:checked) ~ .per-edge { display: none; }
svg:has(.line:hover) .line:not(:hover) { opacity: .15; }
.line:hover { stroke-width: 3; font-weight: bold; cursor: default; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .15em .8em; text-align: right; vertical-align: top; white-space: nowrap; }
th { border-bottom: 1px solid #777; }
tr:nth-child(even) { background: #f4f4f4; }
.text { text-align: left; white-space: pre-wrap; min-width: 5em; max-width: 30em; }
summary { cursor: pointer; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .15em 1.2em; }
dt { font-weight: bold; }
dd { margin: 0; }
</style>
)";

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
  for (const Quantity& quantity : quantities) {
    const bool is_objective = quantity.objective == comparison.objective;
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

/// The first row is the header. `alignment` is as for a Table.
std::string html_table(const std::vector<Table::Row>& rows, std::string_view alignment) {
  std::string html = "<div class=\"table\"><table>\n";
  for (const auto& row : rows) {
    html += "<tr>";
    for (std::size_t c = 0; c < row.size(); ++c) {
      html += fmt::format("<{0}{1}>{2}</{0}>", &row == &rows.front() ? "th" : "td",
                          alignment[c] == '<' ? " class=\"text\"" : "", escaped(row[c]));
    }
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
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

std::string chosen_edges(const MethodRun& run, bool open) {
  std::vector<Table::Row> rows{{"step", "action", "source", "target", "T_hC", "T_aC"}};
  for (const NamedEdit& edit : run.edits) {
    const Totals& totals = run.curve.at(edit.step).totals;
    rows.push_back({grouped(edit.step), name_of(edit.action), edit.source, edit.target,
                    totals.hub.to_string(8), totals.authority.to_string(8)});
  }
  return fmt::format("<details{}><summary><b>{}</b>, {}</summary>\n{}</details>\n",
                     open ? " open" : "", escaped(run.method), counted(run.edits.size(), "edit"),
                     html_table(rows, "><<<>>"));
}

}  // namespace

std::string html_page(const Comparison& comparison, bool per_edge) {
  std::string html = head;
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
                      is_made_of_totals(comparison.objective) ? "T_hC + T_aC" : "the objective");
  html += html_table(summary_rows(comparison), "<>>>>><") + remarks(comparison);
  html += glossary(comparison) + "<h2>Chosen edges</h2>\n";
  bool first = true;
  for (const MethodRun& run : comparison.runs) {
    if (run.refusal.empty()) html += chosen_edges(run, std::exchange(first, false));
  }
  return html + "</html>\n";
}

}  // namespace diaulos::cli

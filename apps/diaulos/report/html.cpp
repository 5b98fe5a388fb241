#include "report/html.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace diaulos::cli {

const std::string_view page_head = R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body { font: 15px/1.5 sans-serif; color: #222; background: #fff; max-width: 1280px;
  margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.5em; margin-bottom: 0; }
h2 { font-size: 1.15em; margin-top: 1.6em; }
h1, li, p, .text { overflow-wrap: anywhere; }
.plots { display: flex; flex-wrap: wrap; overflow-x: auto; }
.plots .wide { flex: none; width: max(100%, 680px); }
.plots .narrow { flex: none; width: max(50%, 340px); }
.drawing { display: block; max-width: 860px; max-height: 90vh; border: 1px solid #ddd; }
@media (max-width: 560px) { .drawing text { font-size: 24px; } .drawing .minor { display: none; } }
.beside { display: flex; flex-wrap: wrap; gap: 1em 3em; }
.beside > * { max-width: 100%; }
.bar { display: inline-block; height: .7em; background: #0b62c4; }
.bar.against { background: #c4361a; }
p { max-width: 58em; }
#per-edge:checked ~ .whole, #per-edge:not(:checked) ~ .per-edge { display: none; }
svg:has(.line:hover) .line:not(:hover) { opacity: .15; }
.line:hover { stroke-width: 3; font-weight: bold; cursor: default; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .15em .8em; text-align: right; vertical-align: top; white-space: nowrap; }
th { border-bottom: 1px solid #777; }
tr:nth-child(even) { background: #f4f4f4; }
.text { text-align: left; white-space: pre-wrap; min-width: 7em; max-width: 30em; }
summary { cursor: pointer; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .15em 1.2em; }
dt { font-weight: bold; }
dd { margin: 0; }
</style>
)";

std::string escaped(std::string_view text) {
  std::string result;
  for (const char c : printable(text)) {
    const bool markup = std::string_view("&<>\"'").find(c) != std::string_view::npos;
    result += markup ? fmt::format("&#{};", int{c}) : std::string(1, c);
  }
  return result;
}

std::string shortened(std::string_view text, std::size_t characters) {
  // A character of UTF-8 has at most four bytes, all but the first of the form 10xxxxxx.
  std::size_t count = 0;
  std::size_t cut = 0;
  for (std::size_t k = 0, start = 0; k < text.size(); ++k) {
    if ((static_cast<unsigned char>(text[k]) & 0xc0U) == 0x80U && k < start + 4) continue;
    start = k;
    if (++count == characters) cut = k;
    if (count > characters) return std::string(text.substr(0, cut)) + "…";
  }
  return std::string(text);
}

std::string html_table(const std::vector<Table::Row>& rows, std::string_view alignment,
                       const std::vector<double>& bars) {
  constexpr std::size_t longest_cell = 120;
  constexpr double longest_bar = 6;
  double largest = 0;
  for (const double bar : bars) largest = std::max(largest, std::abs(bar));
  std::string html = "<div class=\"table\"><table>\n";
  for (std::size_t r = 0; r < rows.size(); ++r) {
    html += "<tr>";
    for (std::size_t c = 0; c < rows[r].size(); ++c) {
      html += fmt::format("<{0}{1}>{2}</{0}>", r == 0 ? "th" : "td",
                          alignment[c] == '<' ? " class=\"text\"" : "",
                          escaped(shortened(rows[r][c], longest_cell)));
    }
    if (largest > 0 && r == 0) html += "<th></th>";
    if (largest > 0 && r > 0) {
      html += fmt::format(
          R"(<td class="text"><span class="bar{}" style="width:{:.2f}em"></span></td>)",
          bars[r - 1] < 0 ? " against" : "", longest_bar * std::abs(bars[r - 1]) / largest);
    }
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
}

}  // namespace diaulos::cli

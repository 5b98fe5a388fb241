#include <array>
#include <diaulos/core/error.hpp>
#include <diaulos/io/format.hpp>

#include "io/limits.hpp"
#include "io/parse_error.hpp"
#include "io/parser.hpp"
#include "io/sample.hpp"
#include "io/text.hpp"

namespace diaulos {
namespace {

struct FormatNames {
  Format format;
  std::string_view name;
  std::string_view long_name;
  std::array<std::string_view, 3> aliases;  ///< These and `name` serve as extensions too.
};

constexpr std::array<FormatNames, 8> formats{{
    {Format::automatic, "auto", "", {}},
    {Format::matrix_market, "mtx", "Matrix Market", {"mm", "matrix-market", "matrixmarket"}},
    {Format::edge_list, "edges", "edge list", {"edgelist", "snap", "konect"}},
    {Format::csv, "csv", "CSV", {}},
    {Format::tsv, "tsv", "TSV", {}},
    {Format::pajek, "pajek", "Pajek", {"net", "paj"}},
    {Format::gml, "gml", "GML", {}},
    {Format::graphml, "graphml", "GraphML", {}},
}};

std::optional<Format> format_named(const std::string& name) {
  for (const auto& known : formats) {
    const bool is_alias =
        std::find(known.aliases.begin(), known.aliases.end(), name) != known.aliases.end();
    if (name == known.name || (is_alias && !name.empty())) return known.format;
  }
  return std::nullopt;
}

}  // namespace

Format parse_format(std::string_view name) {
  if (const auto format = format_named(io::lower_case(name))) return *format;
  std::string choices;
  for (const auto& known : formats) choices += fmt::format(" {}", known.name);
  throw InvalidArgument(
      fmt::format("there is no format {}; choose from{}", io::shown(name), choices));
}

std::string_view to_string(Format format) {
  return formats.at(static_cast<std::size_t>(format)).name;
}

namespace io {
namespace {

/// Whether a first row "n n entries" stands above rows of two fields.
bool starts_with_size_line(std::string_view text) {
  const auto rows = sample_rows(text, 1, {});
  if (rows.size() < 2) return false;
  const auto is_pair = [](const SampleRow& row) {
    return row.width() == 2 && row.has_integer_ends();
  };
  const SampleRow& first = rows[0];
  return first.width() == 3 && first.has_integer_ends() && first.fields[0] == first.fields[1] &&
         to_integer(first.fields[2]) >= static_cast<std::int64_t>(rows.size()) - 1 &&
         std::all_of(rows.begin() + 1, rows.end(), is_pair);
}

/// Whether the text opens with the key "graph" and a list, after a few keys such as "Creator".
bool starts_like_gml(std::string_view text) {
  constexpr std::size_t near_the_start = 4096;
  const auto start = lower_case(text.substr(0, near_the_start));
  const auto bracket = start.find('[');
  if (bracket == std::string::npos || bracket == 0) return false;
  const auto before = start.substr(0, start.find_last_not_of(" \t\r\n", bracket - 1) + 1);
  return before == "graph" || ends_with(before, "\ngraph") || ends_with(before, "\rgraph") ||
         (starts_with(before, "creator") && ends_with(before, " graph"));
}

/// The format that the start of the text gives away, or Format::automatic.
Format format_by_content(std::string_view text) {
  while (!text.empty()) {
    const auto from_here = text;
    const auto line = lower_case(trim(take_line(text)));
    if (line.empty()) continue;
    if (starts_with(from_here, edge_list_comment)) return Format::edge_list;
    if (line[0] == '%' || line[0] == '#') {
      const auto first = line.find_first_not_of("% ");
      if (first != std::string::npos && starts_with(line.substr(first), "matrixmarket")) {
        return Format::matrix_market;
      }
      continue;
    }
    const auto begins = [&](auto... starts) { return (starts_with(line, starts) || ...); };
    if (begins("<?xml", "<graphml", "<!--", "<!doctype", "<html", "<gexf")) return Format::graphml;
    if (begins("*vertices", "*network", "*partition", "*vector")) return Format::pajek;
    if (starts_like_gml(from_here)) return Format::gml;
    if (begins("digraph ", "strict digraph ", "graph {", "{\"") || line == "{") {
      fail(0,
           "it looks like DOT or JSON, which Diaulos does not read; save it as an edge list, "
           "CSV, Matrix Market, Pajek, GML or GraphML");
    }
    break;
  }
  return Format::automatic;
}

Format find_format(std::string_view text, std::string_view name, const Request& request) {
  if (request.purpose == Request::Purpose::vector) return Format::matrix_market;
  if (request.format != Format::automatic) return request.format;
  if (const auto format = format_by_content(text); format != Format::automatic) return format;
  const auto named = format_by_name(name);
  // Pajek's first line would have shown, and other programs write edge lists as .net.
  if (named != Format::automatic && named != Format::pajek) return named;
  return !request.header && starts_with_size_line(text) ? Format::matrix_market : Format::automatic;
}

}  // namespace

Format format_by_name(std::string_view path) {
  return format_named(extension(without_compression(path))).value_or(Format::automatic);
}

std::string_view long_name(Format format) {
  return formats.at(static_cast<std::size_t>(format)).long_name;
}

std::unique_ptr<Parser> make_parser(Stream& text, std::string_view name, const Request& request) {
  const auto start = text.peek(sample_bytes);
  if (const auto zero = start.find('\0'); zero != std::string_view::npos) {
    fail(1 + count_line_ends(start.substr(0, zero)),
         "this is binary data, not text; save the "
         "graph in a text format, or name its encoding with --encoding");
  }
  const auto lines = start.size() < sample_bytes || whole_lines(start) == 0
                         ? start
                         : start.substr(0, whole_lines(start));
  switch (const auto format = find_format(lines, name, request)) {
    case Format::matrix_market:
      return matrix_market_parser(text, request);
    case Format::pajek:
      return pajek_parser(text, request);
    case Format::gml:
      return gml_parser(text, request);
    case Format::graphml:
      return graphml_parser(text, request);
    default:
      return table_parser(text, request, format);
  }
}

}  // namespace io
}  // namespace diaulos

// Chooses a parser: by a signature in the content, then by the file's name, then by the shape of
// the first rows. A file that could be read in two ways is refused.
#include <map>
#include <set>

#include "io/formats/detect/foreign.hpp"
#include "io/formats/detect/verdict.hpp"
#include "io/formats/lists/lists.hpp"
#include "io/formats/parser.hpp"
#include "io/formats/table/columns.hpp"
#include "io/text/limits.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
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
Format format_by_signature(std::string_view text) {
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
    if (begins("<?xml", "<graphml", "<!--", "<!doctype", "<html", "<gexf")) {
      return from_here.find("<gexf") < from_here.find("<graphml") ? Format::gexf : Format::graphml;
    }
    if (begins("*vertices", "*network", "*partition", "*vector")) return Format::pajek;
    if (starts_like_gml(from_here)) return Format::gml;
    return starts_like_dimacs(from_here) ? Format::dimacs : Format::automatic;
  }
  return Format::automatic;
}

/// Whether a header or a comment, such as SNAP's or KONECT's, says that the rows are edges.
bool declares_edges(std::string_view text) {
  for (std::size_t rows = 0; !text.empty() && rows < most_leading_rows;) {
    constexpr std::size_t longest_header = 4096;
    const auto line = trim(take_line(text));
    if (line.empty()) continue;
    const bool is_comment = line[0] == '#' || line[0] == '%';
    rows += is_comment ? 0 : 1;
    if (line.size() > longest_header) continue;
    const auto lower = lower_case(line.substr(is_comment ? 1 : 0));
    const auto terms = words(lower);
    if (line[0] == '%' && !terms.empty() && is_one_of(terms[0], {"sym", "asym", "bip"}))
      return true;
    for (const char delimiter : {',', '\t', ';', '|', ' '}) {
      if (delimiter != ' ' && !contains(lower, {&delimiter, 1})) continue;
      const auto row = sample_rows(lower, 0, {delimiter});
      // A comment may be a sentence with "from" and "to" in it.
      if (row.empty() || (is_comment && delimiter == ' ' && !names_an_end(row[0].field(0))))
        continue;
      if (names_both_ends(row[0]) || might_be_names(row[0], {})) return true;
    }
  }
  return false;
}

/// A column whose fields are the names in the first row shows a matrix, however odd its layout.
void refuse_untidy_matrix(std::string_view text) {
  constexpr std::size_t fewest_nodes = 4;
  auto rest = text;
  const auto first_line = take_line(rest);
  for (const char delimiter : {',', '\t', ';'}) {
    if (static_cast<std::size_t>(std::count(first_line.begin(), first_line.end(), delimiter)) <
        fewest_nodes)
      continue;
    const Sample rows = sample_rows(text, 1, {delimiter, true});
    if (rows.size() <= fewest_nodes) continue;
    const std::set<std::string_view> names(rows[0].fields.begin(), rows[0].fields.end());
    for (int column = 0; column < rows[0].width(); ++column) {
      std::set<std::string_view> labels;
      for (std::size_t k = 1; k < rows.size(); ++k) {
        const auto label = rows[k].field(column);
        if (label.empty() || names.count(label) == 0 || is_number(label) ||
            !labels.insert(label).second)
          break;
      }
      if (labels.size() + 1 < rows.size()) continue;
      fail(0,
           "it looks like an adjacency matrix with its labels in column {}, but has more than "
           "numbers after its first column; put the labels first, and remove other text",
           column + 1);
    }
  }
}

[[noreturn]] void fail_unsure(std::string_view other, Format format) {
  fail(0,
       "cannot tell whether it is {} or a list of edges; say which with --format {} or --format "
       "edges",
       other, to_string(format));
}

class Detector {
 public:
  Detector(Stream& text, std::string_view name, const Request& request)
      : text_(peek_sample(text, whole_)),
        name_(lower_case(base_name(without_compression(name)))),
        named_(format_by_name(name)),
        request_(request) {}

  /// For a table, this is what its name says, and may be automatic.
  Format format() {
    if (const auto format = format_by_signature(text_); format != Format::automatic) return format;
    refuse_foreign_text(text_, whole_, extension(name_), request_);
    // Other extensions, such as .net, .graph and .mat, are given to edge lists too.
    if (named_ == Format::matrix_market || named_ == Format::gml || named_ == Format::graphml)
      return named_;
    const bool is_table = extension(name_) == "tra" || named_ == Format::edge_list ||
                          named_ == Format::csv || named_ == Format::tsv;
    if (request_.purpose == Request::Purpose::graph && request_.columns.empty() &&
        !declares_edges(text_)) {
      if (const auto format = format_by_shape(is_table); format != Format::automatic) return format;
    } else if (!is_table && !request_.header && starts_with_size_line(text_)) {
      return Format::matrix_market;
    }
    return is_table ? named_ : Format::automatic;
  }

  std::vector<std::string> warnings;

 private:
  Format format_by_shape(bool is_table) {
    const auto metis =
        request_.header ? Fit::no : fits_metis(text_, whole_, named_ == Format::metis);
    if (metis == Fit::yes) return Format::metis;
    if (!is_table && !request_.header && starts_with_size_line(text_)) return Format::matrix_market;
    if (metis == Fit::perhaps) fail_unsure("a METIS graph", Format::metis);

    const auto grid = find_grid(text_, whole_, request_);
    const bool named_edges =
        named_ == Format::edge_list || extension(name_) == "el" || contains(name_, "edge");
    const auto verdict = grid ? judge_grid(*grid, request_, named_edges) : Verdict::edges;
    if (verdict == Verdict::matrix && (!grid->column_labels.empty() || !grid->has_empty_cells) &&
        named_ != Format::adjacency_list && !starts_with(text_, "#")) {
      return Format::adjacency_matrix;
    }
    const bool named_list = named_ == Format::adjacency_list || name_ == "adj_list";
    const auto list = fits_adjacency_list(text_, whole_, named_list, request_);
    if (list == Fit::yes) return Format::adjacency_list;
    if (verdict == Verdict::matrix) return Format::adjacency_matrix;
    if (list == Fit::perhaps && !named_edges && request_.weights != Weights::weighted) {
      if (verdict == Verdict::unsure) {
        fail(0,
             "cannot tell whether it is an adjacency matrix, an adjacency list or a list of edges; "
             "say which with --format matrix, adjlist or edges");
      }
      fail_unsure("an adjacency list, with a node and all its targets on each line,",
                  Format::adjacency_list);
    }
    if (verdict == Verdict::unsure) fail_unsure("an adjacency matrix", Format::adjacency_matrix);
    if (verdict == Verdict::unsure_of_labels) {
      fail(0,
           "cannot tell whether the first row and column of this adjacency matrix are its "
           "labels; say which with --header or --no-header");
    }
    if (!grid) refuse_untidy_matrix(text_);
    if (verdict == Verdict::square_edges) {
      warnings.push_back(
          fmt::format("these {0} rows of {0} numbers are read as edges; confirm that "
                      "with --format edges, or use --format matrix",
                      grid->columns));
    }
    return Format::automatic;
  }

  bool whole_ = false;
  std::string_view text_;
  std::string name_;
  Format named_;
  const Request& request_;
};

void refuse_binary_data(Stream& text) {
  const auto start = text.peek(sample_bytes);
  if (const auto zero = start.find('\0'); zero != std::string_view::npos) {
    fail(
        1 + count_line_ends(start.substr(0, zero)),
        "this is binary data of no format that Diaulos knows; save the graph in one that it reads, "
        "or, if it is text, name its encoding with --encoding");
  }
}

std::unique_ptr<Parser> parser_for(Format format, Input& input, std::string_view name,
                                   const Request& request) {
  using TextParser = std::unique_ptr<Parser> (*)(Stream&, const Request&);
  static const std::map<Format, TextParser> parsers{
      {Format::matrix_market, matrix_market_parser},
      {Format::pajek, pajek_parser},
      {Format::gml, gml_parser},
      {Format::graphml, graphml_parser},
      {Format::gexf, gexf_parser},
      {Format::adjacency_matrix, adjacency_matrix_parser},
      {Format::adjacency_list, adjacency_list_parser},
      {Format::metis, metis_parser},
      {Format::dimacs, dimacs_parser},
      {Format::npy, npy_parser}};
  if (const auto found = parsers.find(format); found != parsers.end())
    return found->second(input.text, request);
  if (format == Format::parquet) fail(0, "it is not a Parquet file; choose another --format");
  if (format == Format::npz) return npz_parser(input, request);
  if (format == Format::matlab) return matlab_parser(input, request);
  if (format == Format::petsc) return petsc_parser(input, request);
  return table_parser(input.text, request, format, name);
}

}  // namespace

std::unique_ptr<Parser> make_parser(Input& input, std::string_view name, const Request& request) {
  if (input.binary != Format::automatic) {
    if (request.format != Format::automatic && request.format != input.binary) {
      fail(0, "this is binary data in the format {}; leave out --format", long_name(input.binary));
    }
    return parser_for(input.binary, input, name, request);
  }
  refuse_binary_data(input.text);
  check_part_headers(input.parts);
  if (request.purpose == Request::Purpose::vector) return matrix_market_parser(input.text, request);
  if (request.format != Format::automatic) return parser_for(request.format, input, name, request);
  Detector detector(input.text, input.parts.paths.empty() ? name : input.parts.paths[0], request);
  auto parser = parser_for(detector.format(), input, name, request);
  parser->warnings.insert(parser->warnings.end(), detector.warnings.begin(),
                          detector.warnings.end());
  return parser;
}

}  // namespace diaulos::io

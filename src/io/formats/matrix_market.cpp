// The header of a Matrix Market file: its banner, comments and size line.
#include "io/formats/parser.hpp"
#include "io/text/escape.hpp"
#include "io/text/fields.hpp"
#include "io/text/limits.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

constexpr std::string_view banner_start = "matrixmarket";

class MatrixMarketParser : public Parser {
 public:
  using Parser::Parser;

  bool read(Records& records) override {
    while (!records.full()) {
      records.line = text_.line();
      const auto raw = text_.next_line();
      if (!raw) fail(records.line, "the file ends before its size line; get the whole file");
      const auto line = trim(*raw);
      if (line.empty()) continue;
      if (line[0] != '%' && line[0] != '#') {
        read_size_line(std::string(line.substr(0, line.find('%'))), records.line);
        return false;
      }
      const auto comment = line.substr(std::min(line.find_first_not_of("%# "), line.size()));
      if (starts_with(comment, node_comment)) {
        records.declare(named_nodes_++, percent_decode(comment.substr(node_comment.size())));
      } else if (!has_banner_ && starts_with(lower_case(comment), banner_start)) {
        read_banner(lower_case(comment.substr(banner_start.size())), records.line);
      }
    }
    return true;
  }

 private:
  void read_banner(std::string banner, std::int64_t line) {
    has_banner_ = true;
    // A banner that was copied from a web page may have no-break spaces between its words.
    for (std::size_t at = 0; (at = banner.find(no_break_space, at)) != std::string::npos;)
      banner.replace(at, no_break_space.size(), " ");
    for (const auto term : words(banner)) {
      if (term == "complex") {
        header.complex = true;
      } else if (term == "array") {
        header.array = true;
      } else if (term == "vector") {
        is_vector_ = true;
      } else if (term == "pattern") {
        has_values_ = false;
      } else if (is_one_of(term, {"symmetric", "hermitian"})) {
        header.symmetry = Symmetry::symmetric;
        header.negates_mirror = term == "hermitian" && request_.part == Part::imaginary;
      } else if (is_one_of(term, {"skew-symmetric", "skew"})) {
        header.symmetry = Symmetry::skew;
      } else if (!is_one_of(term, {"matrix", "coordinate", "real", "double", "integer",
                                   "unsigned-integer", "general"})) {
        fail(line,
             "the banner has the unknown word {}; write one such as "
             "'%%MatrixMarket matrix coordinate real general'",
             shown(term));
      }
    }
    if (is_vector_ && !header.array) {
      fail(line, "a sparse 'vector' is not standard; save it as a 'matrix' with one column");
    }
  }

  /// How many fields the next row has, or 0 if there is none in sight.
  int next_width() {
    RowSplitter row({});
    for (auto rest = text_.peek_lines(sample_bytes); !rest.empty();) {
      if (row.take(rest) == RowSplitter::Kind::fields) return static_cast<int>(row.fields().size());
    }
    return 0;
  }

  void read_size_line(const std::string& text, std::int64_t line) {
    auto sizes = words(text);
    const int width = next_width();
    if (!has_banner_) {
      header.array = sizes.size() == 2 && width == 1;
      has_values_ = header.array || width > 2;
      notes.push_back(fmt::format("no banner, line {} taken as the size", line));
    }
    if (is_vector_ && sizes.size() == 1) sizes.emplace_back("1");
    if (sizes.size() != (header.array ? 2 : 3)) {
      fail(line,
           "expected the size line '{}', but found {}; add it, or rename the file if it is not "
           "Matrix Market",
           header.array ? "rows columns" : "rows columns entries", shown(text));
    }
    header.size_line = line;
    header.rows = parse_size(sizes[0], line);
    header.columns = parse_size(sizes[1], line);
    header.entries = header.array ? array_entries() : parse_size(sizes[2], line);
    header.claim = Claim::exact;
    if (header.symmetry != Symmetry::general && header.rows != header.columns) {
      fail(line, "a symmetric matrix cannot be {} by {}; correct the size or the banner",
           header.rows, header.columns);
    }
    if (named_nodes_ != 0 && (named_nodes_ != header.rows || named_nodes_ != header.columns)) {
      fail(line, "the comments name {}, which does not fit this size; correct or remove them",
           counted(named_nodes_, "node"));
    }
    describe_rows(width);
  }

  std::int64_t array_entries() const {
    const auto n = header.rows;
    if (n > 0 && header.columns > largest_size / n) {
      fail(header.size_line, "an array of {} by {} is more than memory can hold; correct the size",
           n, header.columns);
    }
    if (header.symmetry == Symmetry::general) return n * header.columns;
    return (n * header.columns + (header.symmetry == Symmetry::skew ? -n : n)) / 2;
  }

  void describe_rows(int width) {
    if (!has_values_ && width > 2 && request_.weights == Weights::weighted) has_values_ = true;
    header.format = Format::matrix_market;
    header.indexed = header.has_rows = true;
    header.ignore_values = request_.weights == Weights::unweighted;
    header.weighted = has_values_ && !header.ignore_values;
    header.complex &= has_values_;
    header.numbers.needed = request_.purpose == Request::Purpose::vector;
    if (request_.decimal != 0) header.numbers.decimal = request_.decimal;
    if (has_values_) {
      header.fields.weight = 2;
      header.fields.width = header.complex ? 4 : 3;
      header.fields.strict = true;
      if (header.ignore_values) notes.emplace_back("values ignored");
    }
  }

  bool has_banner_ = false;
  bool has_values_ = true;
  bool is_vector_ = false;
  std::int64_t named_nodes_ = 0;
};

}  // namespace

std::unique_ptr<Parser> matrix_market_parser(Stream& text, const Request& request) {
  return std::make_unique<MatrixMarketParser>(text, request);
}

}  // namespace diaulos::io

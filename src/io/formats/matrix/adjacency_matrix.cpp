// An adjacency matrix as text: row i holds the weights of the edges from node i.
#include <cmath>

#include "io/formats/matrix/grid.hpp"
#include "io/formats/matrix/margins.hpp"
#include "io/formats/matrix/matching.hpp"
#include "io/formats/parser.hpp"
#include "io/formats/table/rows.hpp"
#include "io/text/escape.hpp"
#include "io/text/fields.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

Grid required_grid(Stream& text, const Request& request) {
  bool whole = false;
  const auto sample = peek_sample(text, whole);
  auto grid = find_grid(sample, whole, request);
  if (!grid) fail(0, "it holds no table of numbers; choose another --format");
  return std::move(*grid);
}

class AdjacencyMatrixParser : public Parser {
 public:
  AdjacencyMatrixParser(Stream& text, const Request& request)
      : Parser(text, request),
        grid_(required_grid(text, request)),
        row_(grid_.dialect),
        margins_(grid_.columns) {
    header.format = Format::adjacency_matrix;
    header.indexed = true;
    header.columns = grid_.columns;
    style_ = request.decimal != 0 ? NumberStyle{request.decimal, true}
                                  : find_number_style(grid_.rows, grid_.first_cell(),
                                                      grid_.dialect.delimiter, grid_.columns);
    grid_.rows.clear();
    report_guesses();
    while (text_.line() < grid_.first_line && text_.next_line()) continue;
  }

  bool read(Records& records) override {
    constexpr std::size_t block_bytes = std::size_t{64} << 10U;
    // The reverses are added later, once the columns have been matched with the rows.
    records.all_undirected = false;
    while (!records.full()) {
      const auto block = peek_rows(text_, block_bytes, grid_.dialect);
      if (block.empty()) {
        finish(records);
        return false;
      }
      records.line = text_.line();
      for (auto rest = block; !rest.empty(); records.line += row_.lines())
        read_row(row_.take(rest), records);
      text_.skip(block.size());
    }
    return true;
  }

 private:
  void report_guesses() {
    if (grid_.guessed_labels) {
      warnings.push_back(
          fmt::format("line {} counts up, and is taken as the columns' labels; use "
                      "--no-header if it is a row of the matrix",
                      grid_.first_line - 1));
    }
    if (grid_.trimmed_to_square) {
      remarks_on_shape().emplace_back(
          "the matrix is taken as square, without its empty first row or last column; write a 0 "
          "there if it belongs to the matrix");
    }
    if (grid_.may_start_with_title) {
      warnings.push_back(fmt::format(
          "line {} is taken as a row of zeros; remove it if it is a title", grid_.first_line));
    }
  }

  void read_row(RowSplitter::Kind kind, Records& records) {
    if (kind == RowSplitter::Kind::unclosed || kind == RowSplitter::Kind::stray_quote) {
      fail(records.line,
           "a quote is not closed; close it, and write a quote within a field as two");
    }
    const auto& fields = row_.fields();
    if (kind == RowSplitter::Kind::blank && fields.size() > 1 && grid_.has_empty_cells &&
        !grid_.has_row_labels) {
      ++empty_rows_;
    }
    if (kind != RowSplitter::Kind::fields) return;
    header.rows += std::exchange(empty_rows_, 0);
    const std::size_t width = grid_.first_cell() + grid_.columns;
    const auto is_empty = [](std::string_view field) { return field.empty(); };
    if (fields.size() < width ? !grid_.has_short_rows
                              : !std::all_of(fields.begin() + width, fields.end(), is_empty)) {
      fail(records.line,
           "this row of the adjacency matrix has {} and not {}; correct it, or get "
           "the file again if it is cut short",
           counted(fields.size(), "field"), width);
    }
    if (grid_.has_row_labels) rows_.push_back(label(fields[0], records));
    for (std::size_t k = grid_.first_cell(); k < std::min(width, fields.size()); ++k) {
      read_cell({header.rows, static_cast<NodeId>(k) - grid_.first_cell()}, fields[k], records);
    }
    ++header.rows;
  }

  void read_cell(Edge place, std::string_view text, Records& records) {
    const auto value = cell_value(text, style_);
    if (value && !std::isnan(*value)) {
      if (*value != 0) margins_.add(place, *value);
      return records.add_cell(place, *value);
    }
    if (place.source == place.target && marks_no_value(text)) {
      if (!std::exchange(has_marked_diagonal_, true))
        notes.push_back(shown(text) + " on the diagonal taken as 0");
      return;
    }
    if (is_number(text) && !value) parse_value(text, records.line, style_);
    fail(records.line,
         "the cell {} in column {} of the adjacency matrix is not a finite number; "
         "correct it, or make it 0 or empty if there is no edge",
         shown(text), place.target + 1);
  }

  std::string label(std::string_view field, Records& records) const {
    std::string converted;
    return std::string(records.as_utf8(
        grid_.dialect.delimiter == ' ' ? field : without_formula_guard(field), converted));
  }

  /// Where to say that padding was dropped to make the matrix square. It is a warning if a
  /// rectangular matrix would have served too, as the padding may then have been zeros.
  std::vector<std::string>& remarks_on_shape() { return request_.needs_square ? notes : warnings; }

  /// Empty rows at the end are zeros, but for those that a spreadsheet adds below a square.
  void count_last_empty_rows() {
    const bool may_be_square = header.rows <= header.columns;
    header.rows += empty_rows_;
    if (!may_be_square || header.rows <= header.columns) return;
    remarks_on_shape().push_back(
        fmt::format("the matrix is taken as square, without {} below it; write a 0 in "
                    "the last row if it belongs to the matrix",
                    counted(header.rows - header.columns, "empty row")));
    header.rows = header.columns;
  }

  void finish(Records& records) {
    count_last_empty_rows();
    margins_.refuse_totals(rows_, grid_.column_labels);
    records.line = grid_.first_line - 1;
    for (auto& name : grid_.column_labels) name = label(name, records);
    axis_labels = match_labels({std::move(rows_), std::move(grid_.column_labels)},
                               header.rows == header.columns, request_, warnings);
  }

  Grid grid_;
  RowSplitter row_;
  Margins margins_;
  NumberStyle style_;
  std::vector<std::string> rows_;
  bool has_marked_diagonal_ = false;
  std::int64_t empty_rows_ = 0;  // Since the last row with a value.
};

}  // namespace

std::unique_ptr<Parser> adjacency_matrix_parser(Stream& text, const Request& request) {
  return std::make_unique<AdjacencyMatrixParser>(text, request);
}

}  // namespace diaulos::io

/// @file
/// How an adjacency matrix is laid out as text, told from its first rows.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/records.hpp"
#include "io/formats/table/sample.hpp"
#include "io/source/stream.hpp"

namespace diaulos::io {

struct Grid {
  Dialect dialect;
  std::int64_t first_line = 0;  ///< Of the first row of cells.
  int columns = 0;              ///< Of cells.
  std::vector<std::string> column_labels;
  bool has_row_labels = false;
  bool has_empty_corner = false;  ///< Nothing stands above the labels of the rows.
  bool has_empty_cells = false;   ///< If so, a row of bare delimiters is a row of zeros.
  bool has_short_rows = false;    ///< They leave out their last empty cells.
  /// Whether the column labels are numbers, and so might have been a row of cells.
  bool guessed_labels = false;
  /// Whether a first row or last column that might have been zeros was left out to make a square.
  bool trimmed_to_square = false;
  bool may_start_with_title = false;  ///< The first row has a label and only empty cells.

  Sample rows;         ///< The sampled rows of cells, with any labels.
  bool whole = false;  ///< Whether those are all.

  int first_cell() const { return has_row_labels ? 1 : 0; }
  std::string_view cell(const SampleRow& row, int column) const {
    return row.field(first_cell() + column);
  }
  /// Whether most labels of the rows are labels of the columns too.
  bool shares_labels() const;
};

/// The start of the text, with enough lines for a sample even if they are long.
std::string_view peek_sample(Stream& text, bool& whole);

/// Nothing if the text is not a table of numbers, give or take its labels and a few faults.
std::optional<Grid> find_grid(std::string_view text, bool whole, const Request& request);

/// The value of a cell that is empty, a number, TRUE or FALSE.
std::optional<double> cell_value(std::string_view text, NumberStyle style);
/// The same in any style.
std::optional<double> cell_value(std::string_view text);
/// Whether it is one of the usual marks for no value, such as NA or -.
bool marks_no_value(std::string_view text);

}  // namespace diaulos::io

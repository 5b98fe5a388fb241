#include "io/formats/matrix/grid.hpp"

#include <cmath>
#include <set>

#include "io/formats/table/columns.hpp"
#include "io/text/fields.hpp"
#include "io/text/limits.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

using Fields = std::vector<std::string>;

/// Which empty cells at the edge of a table are zeros of the matrix, and not padding.
struct Zeros {
  /// Whether the first row is a label with zeros, and not a title.
  bool in_first_row = false;
  /// Whether the last column is zeros, and not what follows a delimiter that ends every field.
  bool in_last_column = false;
};

bool is_cell(std::string_view text) {
  return cell_value(text) || marks_no_value(text);
}

int filled_fields(const SampleRow& row) {
  return row.width() - static_cast<int>(std::count(row.fields.begin(), row.fields.end(), ""));
}

/// Unlike sample_rows, this keeps rows of bare delimiters, which may be rows of zeros. It also
/// keeps a comment above the first row, if it has delimiters and so may hold the labels.
Sample sample_grid(std::string_view text, const Dialect& dialect, bool& whole) {
  Sample rows;
  std::int64_t line = 1;
  bool has_data = false;
  for (RowSplitter row(dialect); !text.empty() && rows.size() < most_sampled_rows;
       line += row.lines()) {
    const auto kind = row.take(text);
    if (kind == RowSplitter::Kind::unclosed && dialect.multiline) break;
    if (kind == RowSplitter::Kind::comment && !has_data && dialect.delimiter != ' ') {
      const auto names = sample_rows(trim(row.raw()).substr(1), line, dialect);
      if (!names.empty() && names[0].width() > 2 && !is_cell(names[0].fields.back())) rows = names;
    }
    if (kind != RowSplitter::Kind::fields &&
        (kind != RowSplitter::Kind::blank || row.fields().size() < 2))
      continue;
    rows.push_back({{row.fields().begin(), row.fields().end()}, false, row.raw(), line});
    has_data = true;
  }
  whole &= text.empty();
  return rows;
}

/// Whether every column but the first holds cells in most rows. The first row may be a header.
bool holds_cells(const Sample& rows, char delimiter) {
  const int width = usual_width(rows);
  std::vector<std::size_t> texts(std::max(width, 1));
  std::size_t counted_rows = 0;
  for (const auto& row : rows) {
    if (row.width() != width || (&row == &rows.front() && rows.size() > 1)) continue;
    ++counted_rows;
    for (int column = 1; column < width; ++column) {
      const auto& text = row.fields[column];
      // With commas between the fields, "5 100" is what is left of "0,5 100,2".
      texts[column] += !is_cell(text) || (delimiter == ',' && contains(text, " ")) ? 1 : 0;
    }
  }
  return width > 1 && 2 * *std::max_element(texts.begin(), texts.end()) <= counted_rows - 1;
}

/// Whether the fields are 0, 1, 2, … or 1, 2, 3, ….
bool are_counting(const Fields& fields) {
  const auto first = fields.empty() ? std::nullopt : to_integer(fields[0]);
  for (std::size_t k = 0; first && k < fields.size(); ++k) {
    if (*first < 0 || *first > 1 || to_integer(fields[k]) != *first + static_cast<std::int64_t>(k))
      return false;
  }
  return first.has_value();
}

bool are_distinct_labels(const Fields& fields) {
  const std::set<std::string_view> distinct(fields.begin(), fields.end());
  return distinct.size() == fields.size() && distinct.count("") == 0;
}

Fields first_column(Sample::const_iterator row, Sample::const_iterator end) {
  Fields fields;
  for (; row != end; ++row) {
    if (filled_fields(*row) > 0) fields.push_back(row->fields[0]);
  }
  return fields;
}

bool mostly_shared(const Fields& a, const Fields& b) {
  const std::set<std::string_view> distinct(a.begin(), a.end());
  const std::set<std::string_view> others(b.begin(), b.end());
  const auto shared = std::count_if(distinct.begin(), distinct.end(),
                                    [&](auto label) { return others.count(label) > 0; });
  return shared > 1 && 2 * static_cast<std::size_t>(shared) > std::min(a.size(), b.size());
}

/// Removes titles, a line such as "5" or "5 5" that gives the size, and empty rows above a header.
void drop_titles(Sample& rows, int width, Zeros zeros) {
  const auto is_title = [&](const SampleRow& row) {
    if (filled_fields(row) == 1 && !is_cell(row.fields[0]) &&
        (row.width() < width || (&row == &rows[0] && !zeros.in_first_row))) {
      return true;
    }
    if (row.width() >= width - 1) return false;
    return row.width() <= 2 ? to_integer(row.fields.back()) == width || !is_cell(row.fields[0])
                            : std::none_of(row.fields.begin(), row.fields.end(), is_number);
  };
  const auto last = rows.begin() + std::min(rows.size() - 1, most_leading_rows);
  auto first = rows.begin();
  for (auto row = first; row != last && (filled_fields(*row) == 0 || is_title(*row)); ++row) {
    if (filled_fields(*row) > 0) first = row + 1;
  }
  const auto filled = std::find_if(first, rows.end(), filled_fields);
  if (filled != rows.end() && !std::all_of(filled->fields.begin(), filled->fields.end(), is_cell))
    first = filled;
  rows.erase(rows.begin(), first);
}

/// Some programs end every field with the delimiter, the last one too.
void drop_last_empty_column(Grid& grid) {
  const int width = usual_width(grid.rows);
  const auto is_padded = [&](const SampleRow& row) { return row.field(width - 1).empty(); };
  if (!std::all_of(grid.rows.begin(), grid.rows.end(), is_padded)) return;
  for (auto& row : grid.rows) {
    if (row.width() == width) row.fields.pop_back();
  }
}

/// Whether the first row labels the columns. Sets `guessed_labels` if a row of cells could look so.
bool starts_with_labels(Grid& grid) {
  const Fields& first = grid.rows[0].fields;
  const Fields after_corner(first.begin() + 1, first.end());
  if (std::any_of(after_corner.begin(), after_corner.end(),
                  [](auto& text) { return !is_cell(text); })) {
    // One fault in a row of numbers does not make it a header.
    const auto cells = std::count_if(after_corner.begin(), after_corner.end(), is_cell);
    if (2 * static_cast<std::size_t>(cells) <= after_corner.size() ||
        are_distinct_labels(after_corner))
      return true;
  }
  if (grid.rows.size() == 1 || !are_distinct_labels(after_corner)) return false;
  const Fields below = first_column(grid.rows.begin() + 1, grid.rows.end());
  if (grid.rows[0].width() + 1 == grid.rows[1].width()) return are_distinct_labels(below);
  const bool below_is_text = std::none_of(below.begin(), below.end(), is_cell);
  if (first[0].empty() || !is_cell(first[0])) {
    if (below_is_text)
      return first[0].empty() || (are_counting(after_corner) && after_corner.size() > 3);
    return are_distinct_labels(below) &&
           (!first[0].empty() || mostly_shared(after_corner, below) || are_counting(after_corner));
  }
  if (starts_with(grid.rows[0].raw, "\"") && !starts_with(grid.rows[1].raw, "\"")) return true;
  const auto width = first.size();
  if (!are_distinct_labels(first) || (grid.whole && grid.rows.size() == width)) return false;
  // pandas numbers the columns of a bare array from 0. Few rows of cells count up for so long.
  constexpr std::size_t convincing_width = 5;
  const bool leaves_square = grid.whole && grid.rows.size() == width + 1;
  Fields two_rows = first;
  two_rows.insert(two_rows.end(), grid.rows[1].fields.begin(), grid.rows[1].fields.end());
  grid.guessed_labels = !leaves_square;
  return are_counting(first) && !are_counting(two_rows) &&
         (width >= convincing_width ||
          ((leaves_square || grid.rows.size() > 2 * convincing_width) && first[0] == "0" &&
           width > 2));
}

bool labels_rows(const Grid& grid, const Fields& header) {
  const Fields first = first_column(grid.rows.begin(), grid.rows.end());
  const auto texts =
      std::count_if(first.begin(), first.end(), [](auto& text) { return !is_cell(text); });
  if (2 * static_cast<std::size_t>(texts) > first.size()) return true;
  const int width = usual_width(grid.rows);
  const bool leaves_square = grid.whole && static_cast<int>(first.size()) + 1 == width;
  if (header.empty()) return leaves_square && first.size() > 3 && are_counting(first);
  if (header[0].empty() || static_cast<int>(header.size()) + 1 == width) return true;
  if (!are_distinct_labels(first)) return false;
  return leaves_square || mostly_shared({header.begin() + 1, header.end()}, first) ||
         (!is_cell(header[0]) && is_cell(header.back()));
}

void find_labels(Grid& grid, const Request& request) {
  Fields header;
  const bool has_header = request.header ? *request.header : starts_with_labels(grid);
  grid.guessed_labels &= has_header;
  if (has_header) {
    header = grid.rows[0].fields;
    grid.first_line = grid.rows[0].line + 1 + count_line_ends(grid.rows[0].raw);
    grid.rows.erase(grid.rows.begin());
  } else {
    grid.first_line = grid.rows[0].line;
  }
  grid.has_row_labels = labels_rows(grid, header);
  int width = usual_width(grid.rows);
  if (has_header) {
    const bool lacks_corner = grid.has_row_labels && static_cast<int>(header.size()) + 1 == width;
    grid.has_empty_corner = lacks_corner || header[0].empty();
    if (!lacks_corner) width = static_cast<int>(header.size());
    grid.column_labels.assign(header.begin() + (lacks_corner ? 0 : grid.first_cell()),
                              header.end());
  }
  grid.columns = width - grid.first_cell();
}

/// Rows of bare delimiters are spacing, unless the rows have no labels and zeros are left empty.
void sort_out_empty_rows(Grid& grid) {
  const int width = grid.first_cell() + grid.columns;
  for (const auto& row : grid.rows) {
    if (filled_fields(row) == 0) continue;
    grid.has_empty_cells |= filled_fields(row) < std::min(width, row.width());
    grid.has_short_rows |= row.width() < width && &row != &grid.rows.back() &&
                           !grid.column_labels.empty() && grid.dialect.delimiter != ' ';
  }
  const auto is_empty = [](const SampleRow& row) { return filled_fields(row) == 0; };
  if (grid.has_row_labels || !grid.has_empty_cells) {
    grid.rows.erase(std::remove_if(grid.rows.begin(), grid.rows.end(), is_empty), grid.rows.end());
  }
  while (static_cast<int>(grid.rows.size()) > grid.columns && is_empty(grid.rows.back()))
    grid.rows.pop_back();
}

std::optional<Grid> lay_out(std::string_view text, bool whole, char delimiter,
                            const Request& request, Zeros zeros) {
  Grid grid;
  grid.dialect = {delimiter, delimiter != ' ', false, delimiter == ' ' && request.comments};
  grid.whole = whole;
  grid.rows = sample_grid(text, grid.dialect, grid.whole);
  if (grid.rows.empty()) return std::nullopt;
  if (request.header != false) drop_titles(grid.rows, usual_width(grid.rows), zeros);
  const bool is_last_resort =
      request.format == Format::adjacency_matrix && (delimiter == ' ' || request.delimiter != 0);
  if (!holds_cells(grid.rows, delimiter) && !is_last_resort) return std::nullopt;
  if (!zeros.in_last_column) drop_last_empty_column(grid);
  if (grid.rows[0].fields.empty()) return std::nullopt;
  find_labels(grid, request);
  sort_out_empty_rows(grid);
  if (grid.rows.empty() || grid.columns <= 0) return std::nullopt;
  return grid;
}

bool is_square(const Grid& grid) {
  return grid.whole && static_cast<int>(grid.rows.size()) == grid.columns;
}

/// Where zeros are left empty and no header fixes the size, what looks like padding may be zeros.
/// It is all kept, unless the matrix is square only without some of it.
Grid with_edge_zeros(Grid trimmed, std::string_view text, bool whole, const Request& request) {
  const bool labelled = trimmed.has_row_labels;
  std::optional<Grid> fullest;
  for (const Zeros zeros :
       {Zeros{labelled, true}, Zeros{labelled, false}, Zeros{false, true}, Zeros{false, false}}) {
    auto grid = lay_out(text, whole, trimmed.dialect.delimiter, request, zeros);
    if (!grid || grid->has_row_labels != labelled) continue;
    grid->trimmed_to_square = fullest.has_value();
    grid->may_start_with_title = grid->first_line < trimmed.first_line;
    if (is_square(*grid)) return std::move(*grid);
    if (!fullest) fullest = std::move(grid);
  }
  return fullest ? std::move(*fullest) : std::move(trimmed);
}

}  // namespace

bool Grid::shares_labels() const {
  return has_row_labels && mostly_shared(column_labels, first_column(rows.begin(), rows.end()));
}

std::string_view peek_sample(Stream& text, bool& whole) {
  constexpr std::int64_t fewest_lines = 5;
  constexpr std::size_t longest_sample = 16 * sample_bytes;
  for (std::size_t count = sample_bytes;; count *= 2) {
    whole = text.peek(count).size() < count;
    const auto lines = text.peek_lines(count);
    if (whole || count >= longest_sample || count_line_ends(lines) >= fewest_lines) return lines;
  }
}

std::optional<Grid> find_grid(std::string_view text, bool whole, const Request& request) {
  for (const char delimiter : {request.delimiter, '\t', ';', ',', '|', ' '}) {
    if (delimiter == 0 || (request.delimiter != 0 && delimiter != request.delimiter)) continue;
    if (delimiter != ' ' && !contains(text, {&delimiter, 1})) continue;
    auto grid = lay_out(text, whole, delimiter, request, {});
    if (!grid) continue;
    if (!grid->has_empty_cells || !grid->column_labels.empty()) return grid;
    return with_edge_zeros(std::move(*grid), text, whole, request);
  }
  return std::nullopt;
}

std::optional<double> cell_value(std::string_view text, NumberStyle style) {
  if (text.empty() || text == "0") return 0;
  if (const auto value = to_real(text, style)) return value;
  if (is_one_of(text, {"TRUE", "True", "true"})) return 1;
  if (is_one_of(text, {"FALSE", "False", "false"})) return 0;
  return std::nullopt;
}

std::optional<double> cell_value(std::string_view text) {
  const auto value = cell_value(text, {'.', true});
  return value ? value : to_real(text, {',', true});
}

bool marks_no_value(std::string_view text) {
  return is_one_of(text, {"-", "--", "–", "—", ".", "NA", "N/A", "#N/A", "NaN", "nan"});
}

}  // namespace diaulos::io

#include "io/formats/table/node_rows.hpp"

#include <algorithm>

#include "graph/labels/label_order.hpp"
#include "io/formats/table/columns.hpp"
#include "io/formats/table/rows.hpp"
#include "io/text/escape.hpp"
#include "io/text/fields.hpp"
#include "io/text/limits.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

/// NaN and infinity too, so that they are refused as values and not taken for labels.
bool is_value(std::string_view text) {
  return is_number(text) || to_real(text).has_value();
}

bool names_nodes(std::string_view name) {
  return is_one_of(column_stem(name), {"node", "nodes", "id", "label", "name", "vertex", "key"});
}

template <class Test>
bool most_rows(const Sample& rows, Test test) {
  return 2 * static_cast<std::size_t>(std::count_if(rows.begin(), rows.end(), test)) > rows.size();
}

int trailing_values(const SampleRow& row) {
  return static_cast<int>(std::find_if_not(row.fields.rbegin(), row.fields.rend(), is_value) -
                          row.fields.rbegin());
}

std::string in_utf8(std::string_view field) {
  field = without_formula_guard(field);
  return is_utf8(field) ? std::string(field) : from_windows_1252(field);
}

}  // namespace

bool holds_matrix_market(Stream& text, const Request& request) {
  if (request.format != Format::automatic) return request.format == Format::matrix_market;
  const auto start = text.peek_lines(sample_bytes);
  constexpr std::size_t near_the_start = 1024;
  if (contains(lower_case(start.substr(0, near_the_start)), "%matrixmarket")) return true;
  const Sample rows = sample_rows(start, 1, {});
  if (rows.size() < 2 || !rows[0].has_integer_ends() || request.header.has_value() ||
      (to_integer(rows[0].field(0)) != request.length &&
       to_integer(rows[0].field(1)) != request.length)) {
    return false;
  }
  if (rows[0].width() == 2) return rows[1].width() == 1;
  const auto below = static_cast<std::int64_t>(rows.size()) - 1;
  const auto entries = to_integer(rows[0].field(2));
  return rows[0].width() == 3 && below + 1 != request.length &&
         (rows.size() < most_sampled_rows ? entries == below : entries >= below) &&
         std::all_of(rows.begin(), rows.end(),
                     [](const SampleRow& row) { return row.has_integer_ends(); });
}

NodeRows::NodeRows(Stream& text, const Request& request) : text_(text), request_(request) {
  auto start = text.peek_lines(sample_bytes);
  if (const auto zero = start.find('\0'); zero != std::string_view::npos) {
    fail(0,
         "this is binary data of no format that Diaulos knows; if it is text, name its encoding "
         "with --encoding");
  }
  char delimiter = request.format == Format::tsv ? '\t' : request.delimiter;
  if (auto rest = start;
      starts_with(lower_case(start.substr(0, 4)), "sep=") && take_line(rest).size() == 5) {
    if (delimiter == 0) delimiter = start[4];  // Excel's hint.
    text.next_line();
    start = text.peek_lines(sample_bytes);
  }
  if (delimiter == 0) delimiter = choose_delimiter(start);
  dialect_ = {delimiter, delimiter != ' ', false, request.comments};
  rows_ = sample_rows(start, text.line(), dialect_);
  joins_words_ = delimiter == ' ' && request.columns.empty() &&
                 most_rows(rows_, [](const SampleRow& row) { return !is_value(row.field(0)); });
  if (joins_words_) {
    trailing_numbers_ = trailing_values(rows_.back());
    for (auto row = rows_.begin() + 1; row < rows_.end(); ++row) {
      if (trailing_values(*row) > 0 || request.purpose != Request::Purpose::vector)
        trailing_numbers_ = std::min({trailing_numbers_, trailing_values(*row), row->width() - 1});
    }
  }
  for (auto& row : rows_) {
    join_words(row);
    for (int column = 0; column < std::min(row.width(), 2); ++column)
      possible_labels_.push_back(in_utf8(row.fields[column]));
  }
}

char NodeRows::choose_delimiter(std::string_view text) const {
  for (const char mark : {'\t', ';', '|'}) {
    const Sample rows = contains(text, {&mark, 1}) ? sample_rows(text, 1, {mark, true}) : Sample();
    if (!rows.empty() && rows.back().width() > 1) return mark;
  }
  const Sample by_blanks = sample_rows(text, text_.line(), {});
  const Sample by_commas = sample_rows(text, text_.line(), {',', true});
  const auto is_divided = [](const SampleRow& row) { return row.width() > 1; };
  if (std::none_of(by_commas.begin(), by_commas.end(), is_divided)) return ' ';
  const auto has_decimal_commas = [](const SampleRow& row) {
    return std::all_of(row.fields.begin(), row.fields.end(), [&](const std::string& field) {
      return !contains(field, ",") || (is_digit(field.back()) && to_real(field, {',', true}));
    });
  };
  if (request_.decimal == '.' ||
      !std::all_of(by_blanks.begin(), by_blanks.end(), has_decimal_commas))
    return ',';
  if (request_.decimal == ',' || !std::all_of(by_commas.begin(), by_commas.end(), is_divided) ||
      std::any_of(by_blanks.begin(), by_blanks.end(), is_divided)) {
    return ' ';
  }
  fail(by_commas[0].line,
       "cannot tell whether the comma in {} is a decimal mark or separates two columns; say which "
       "with --decimal , or --delimiter ,",
       shown(by_commas[0].raw));
}

void NodeRows::join_words(SampleRow& row) const {
  const int words = row.width() - trailing_numbers_;
  if (!joins_words_ || words < 2) return;
  for (int k = 1; k < words; ++k) row.fields[0] += ' ' + row.fields[k];
  row.fields.erase(row.fields.begin() + 1, row.fields.begin() + words);
}

bool NodeRows::is_known(std::string_view text) const {
  return std::binary_search(known_.begin(), known_.end(), in_utf8(text));
}

void NodeRows::interpret(const std::vector<bool>& are_labels) {
  for (std::size_t k = 0; k < are_labels.size(); ++k) {
    if (are_labels[k]) known_.push_back(possible_labels_[k]);
  }
  std::sort(known_.begin(), known_.end());
  take_heading();
  width_ = names_ && rows_.empty() ? names_->width() : usual_width(rows_);
  // R writes the labels of the rows under a header that has no field for them.
  if (names_ && names_->width() + 1 == width_) names_->fields.emplace(names_->fields.begin());
  choose_columns();
  if (request_.decimal != 0) {
    style_ = {request_.decimal, true};
  } else if (!value_columns_.empty()) {
    const auto [first, last] = std::minmax_element(value_columns_.begin(), value_columns_.end());
    style_ = find_number_style(rows_, *first, dialect_.delimiter, *last - *first + 1);
  }
  style_.needed = true;
  while (text_.line() < first_line_ && text_.next_line()) continue;
  rows_.clear();
}

/// What stands above the first row with a label or a number is titles, and then a header.
void NodeRows::take_heading() {
  if (rows_.empty() || request_.header == false) return;
  const auto is_data = [&](const SampleRow& row) {
    const bool is_numbered_header = row.field(0).empty() && &row == rows_.data();
    return is_known(row.field(0)) ||
           (!is_numbered_header && std::any_of(row.fields.begin(), row.fields.end(), is_value));
  };
  const auto last = rows_.begin() + std::min(rows_.size(), most_leading_rows);
  auto first = std::find_if(rows_.begin(), last, is_data);
  // In a bare list a word may be a misspelt label, and is a header only if it says so.
  const bool is_bare = usual_width(rows_) == 1 && request_.purpose == Request::Purpose::node_list;
  if (first == last || is_bare) {
    const auto named = std::find_if(rows_.begin(), first, [](const SampleRow& row) {
      return std::any_of(row.fields.begin(), row.fields.end(), names_nodes);
    });
    first = named == first ? rows_.begin() : named + 1;
  }
  if (first == rows_.begin() && request_.header == true) ++first;
  if (first == rows_.begin()) return;
  names_ = first[-1];
  first_line_ = names_->line + 1 + count_line_ends(names_->raw);
  for (auto title = rows_.begin(); title + 1 < first; ++title) {
    warnings.push_back(
        fmt::format("line {}, {}, is taken as a title", title->line, shown(title->raw)));
  }
  rows_.erase(rows_.begin(), first);
}

void NodeRows::choose_label_column() {
  if (request_.format == Format::adjacency_matrix) return;
  const auto name = [&](int column) { return names_ ? names_->field(column) : "?"; };
  const auto holds_text = [&](int column) {
    return most_rows(rows_, [&](const SampleRow& row) {
      return !row.field(column).empty() && !is_value(row.field(column));
    });
  };
  const auto is_label = [&](const SampleRow& row) { return is_known(row.field(0)); };
  const bool are_labels = std::all_of(rows_.begin(), rows_.end(), is_label);
  const auto first = rows_.empty() ? std::nullopt : to_integer(rows_[0].field(0));
  const bool counts_rows = first >= 0 && first <= 1 &&
                           std::all_of(rows_.begin(), rows_.end(), [&](const SampleRow& row) {
                             return to_integer(row.field(0)) == *first + (&row - rows_.data());
                           });
  // A column with the graph's labels goes before one that only looks like labels. The same word in
  // every row is a remark.
  for (const bool must_be_known : {true, false}) {
    for (int column = 0; column < width_; ++column) {
      const auto knows = [&](const SampleRow& row) { return is_known(row.field(column)); };
      const auto repeats = [&](const SampleRow& row) {
        return rows_.size() > 1 && row.field(column) == rows_[0].field(column);
      };
      const bool suits = must_be_known ? most_rows(rows_, knows)
                                       : !std::all_of(rows_.begin(), rows_.end(), repeats);
      if (!suits || column == mode_column_ || (!names_nodes(name(column)) && !holds_text(column)))
        continue;
      label_column_ = column;
      return;
    }
  }
  if (request_.purpose == Request::Purpose::node_list) {
    label_column_ = width_ > 1 && names_index(name(0)) && counts_rows && !are_labels ? 1 : 0;
  } else if (width_ > 1 && names_index(name(0))) {
    if (are_labels || !counts_rows) label_column_ = 0;
  } else if (width_ > 1 && !(names_ && is_value(name(0)))) {
    std::vector<std::string_view> labels;
    for (const auto& row : rows_) labels.push_back(row.field(0));
    std::sort(labels.begin(), labels.end());
    if (!are_labels || (rows_.size() == 1 && width_ == request_.length) ||
        std::adjacent_find(labels.begin(), labels.end()) != labels.end() ||
        (names_ && starts_with(lower_case(name(0)), "value")))
      return;
    label_column_ = 0;
    warnings.emplace_back(
        "column 1 is taken as the nodes' labels; use --format matrix if it holds values");
  }
}

void NodeRows::choose_columns() {
  const auto name = [&](int column) { return names_ ? names_->field(column) : "?"; };
  for (int column = 0; column < width_; ++column) {
    if (lower_case(name(column)) == "mode") mode_column_ = column;
  }
  choose_label_column();
  const bool is_list = request_.purpose == Request::Purpose::node_list;
  for (const auto& choice : request_.columns)
    value_columns_.push_back(requested_column(choice, names_));
  if (!value_columns_.empty()) {
    if (is_list || value_columns_[0] == label_column_) {
      label_column_ = value_columns_[0];
      value_columns_.erase(value_columns_.begin());
    }
    return;
  }
  for (int column = 0; column < width_; ++column) {
    const auto is_filled = [&](const SampleRow& row) { return !row.field(column).empty(); };
    const auto holds_value = [&](const SampleRow& row) { return is_value(row.field(column)); };
    if (column == label_column_ || column == mode_column_ || names_nodes(name(column)) ||
        (column == 0 && width_ > 1 && names_index(name(0))) ||
        std::none_of(rows_.begin(), rows_.end(), is_filled))
      continue;
    if (!names_ || std::any_of(rows_.begin(), rows_.end(), holds_value))
      value_columns_.push_back(column);
  }
  if (!is_list || value_columns_.size() < 2) return;
  const auto named = std::find_if(value_columns_.begin(), value_columns_.end(), [&](int column) {
    return is_one_of(column_stem(name(column)), {"cost", "costs", "price", "value", "weight"});
  });
  if (named == value_columns_.end()) {
    fail(rows_[0].line,
         "several columns hold numbers; name the labels and any values with --columns, as in "
         "--columns {},{}",
         label_column_ + 1, value_columns_[0] + 1);
  }
  value_columns_ = std::vector{*named};
}

std::vector<std::string> NodeRows::value_names() const {
  std::vector<std::string> found;
  found.reserve(value_columns_.size());
  for (const int column : value_columns_) found.emplace_back(names_ ? names_->field(column) : "");
  return found;
}

void NodeRows::add_row(const SampleRow& row, NodeBatch& batch) const {
  const auto is_filled = [](const std::string& field) { return !field.empty(); };
  if (row.width() > width_ &&
      std::any_of(row.fields.begin() + width_, row.fields.end(), is_filled)) {
    fail(row.line, "expected {}, but found {} in {}; correct the line", counted(width_, "field"),
         row.width(), shown(row.raw));
  }
  batch.lines.push_back(row.line);
  if (has_labels()) batch.labels.push_back(in_utf8(row.field(label_column_)));
  const auto mode = lower_case(row.field(mode_column_));
  batch.modes.push_back(is_one_of(mode, {"source", "target"})
                            ? std::optional(mode == "source" ? Side::left : Side::right)
                            : std::nullopt);
  for (const int column : value_columns_) {
    try {
      batch.values.push_back(parse_value(row.field(column), row.line, style_));
    } catch (const ParseError& error) {
      if (value_columns_.size() == 1 || !names_) throw;
      fail(row.line, "in the column {}, {}, or choose others with --columns",
           shown(names_->field(column)), error.what());
    }
  }
}

NodeBatch NodeRows::read() {
  constexpr std::size_t block_bytes = std::size_t{1} << 20U;
  NodeBatch batch;
  RowSplitter splitter(dialect_);
  SampleRow row;
  while (batch.lines.empty()) {
    const auto block = peek_rows(text_, block_bytes, dialect_);
    if (block.empty()) break;
    row.line = text_.line();
    for (auto rest = block; !rest.empty(); row.line += splitter.lines()) {
      const auto kind = splitter.take(rest);
      if (kind == RowSplitter::Kind::unclosed || kind == RowSplitter::Kind::stray_quote) {
        fail(row.line, "a quote is not closed; close it, and write a quote within a field as two");
      }
      if (kind != RowSplitter::Kind::fields) continue;
      row.fields.assign(splitter.fields().begin(), splitter.fields().end());
      row.raw = splitter.raw();
      join_words(row);
      if (!names_ || row.fields != names_->fields || is_known(row.field(0)) ||
          is_value(row.fields.back()))
        add_row(row, batch);
    }
    text_.skip(block.size());
  }
  return batch;
}

}  // namespace diaulos::io

#include "io/formats/table/columns.hpp"

#include <map>

#include "graph/labels/label_order.hpp"
#include "io/formats/table/meaning.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

using Names = std::initializer_list<std::string_view>;
using RowIterator = Sample::const_iterator;

std::string shown_header(const SampleRow& header) {
  return header.raw.empty() ? listed(header.fields) : shown(header.raw);
}

/// The column with the earliest of `names` that there is.
int column_named(const SampleRow& header, Names names) {
  int found = no_column;
  const auto* earliest = names.end();
  for (int column = 0; column < header.width(); ++column) {
    const auto& field = header.fields[column];
    if (std::none_of(field.begin(), field.end(), is_letter)) continue;
    const auto* name = std::find(names.begin(), earliest, column_stem(field));
    if (name != std::exchange(earliest, name)) found = column;
    // Of "Weight" and "weight", the exact name wins.
    if (found != no_column && field == *earliest && header.fields[found] != field) found = column;
  }
  return found;
}

/// Neo4j's columns are :START_ID and :END_ID, perhaps with a name before and a group after.
int neo4j_column(const SampleRow& header, std::string_view role) {
  const auto found =
      std::find_if(header.fields.begin(), header.fields.end(), [&](const std::string& name) {
        return contains(name, ":") && contains(lower_case(name), role);
      });
  return found == header.fields.end() ? no_column : static_cast<int>(found - header.fields.begin());
}

int source_column(const SampleRow& header) {
  if (const int column = neo4j_column(header, ":start_id"); column != no_column) return column;
  return column_named(header, {"source", "src", "from", "origin", "sender"});
}

int target_column(const SampleRow& header) {
  if (const int column = neo4j_column(header, ":end_id"); column != no_column) return column;
  return column_named(header, {"target", "dst", "tgt", "trg", "to", "destination", "dest",
                               "receiver", "recipient"});
}

bool is_title(RowIterator row, RowIterator end, int width) {
  if (row + 1 == end) return false;
  const auto filled = std::count_if(row->fields.begin(), row->fields.end(),
                                    [](const std::string& field) { return !field.empty(); });
  // A lone number or letter is more likely an edge that has lost its target.
  if (filled == 1) return row->field(0).size() > 1 && !is_number(row->field(0));
  if (row->has_dictionary || is_number(row->field(0)) || is_number(row->field(1))) return false;
  const auto is_usual = [&](const SampleRow& below) { return below.width() == width; };
  return row->width() > width && !is_number(row->field(width)) &&
         std::all_of(row + 1, end, is_usual) && (row + 2 != end || row[1].has_integer_ends());
}

/// How many rows after the first share no label with any other row; nothing if the first does.
std::optional<std::size_t> other_lone_edges(const Sample& rows, int source, int target) {
  std::map<std::string_view, int> uses;
  for (const auto& row : rows) {
    ++uses[row.field(source)];
    ++uses[row.field(target)];
  }
  const auto is_lone = [&](const SampleRow& row) {
    return uses[row.field(source)] == 1 && uses[row.field(target)] == 1;
  };
  if (!is_lone(rows.front())) return std::nullopt;
  return std::count_if(rows.begin() + 1, rows.end(), is_lone);
}

bool selects_by_name(const Request& request) {
  return !std::all_of(request.columns.begin(), request.columns.end(), spells_integer);
}

/// A header may start with #, which the user may or may not type.
bool is_column_name(std::string_view field, std::string_view choice) {
  const auto bare = [](std::string_view name) {
    return lower_case(trim(starts_with(trim(name), "#") ? trim(name).substr(1) : name));
  };
  return bare(field) == bare(choice);
}

/// The number of titles: all that is above a row with known names, or above the rows of integers.
std::size_t count_titles(const Sample& rows, const Request& request) {
  const auto last = rows.begin() + std::min(rows.size(), most_leading_rows);
  const auto is_header = [&](const SampleRow& row) {
    return selects_by_name(request) ? has_requested_name(row, request) : names_both_ends(row);
  };
  const int width = usual_width(rows);
  const auto is_edge = [&](const SampleRow& row) { return row.has_integer_ends(); };
  const auto first_edge = std::find_if(rows.begin(), last, is_edge);
  // A sentence may have "from" and "to" in it, so prefer a row that is as wide as the table.
  auto header = std::find_if(rows.begin(), first_edge, [&](const SampleRow& row) {
    return is_header(row) && row.width() == width;
  });
  if (header == first_edge) header = std::find_if(rows.begin(), first_edge, is_header);
  if (header != first_edge) return header - rows.begin();

  auto row = rows.begin();
  if (first_edge != last && std::all_of(first_edge, rows.end(), is_edge)) {
    while (row != first_edge && row->width() != width && !is_number(row->field(0))) ++row;
  }
  while (row != last && is_title(row, rows.end(), width)) ++row;
  return row - rows.begin();
}

/// Whether the first row names the columns. Sets `doubtful` if it is taken as an edge, but might be
/// a header.
bool starts_with_header(const Sample& rows, const Request& request, char delimiter,
                        bool& doubtful) {
  const SampleRow& first = rows.front();
  if (selects_by_name(request) || names_both_ends(first)) return true;
  if (first.has_dictionary || rows.size() == 1) return false;
  const int source = request.columns.empty() ? 0 : requested_column(request.columns[0], {});
  const int target = request.columns.empty() ? 1 : requested_column(request.columns[1], {});
  const bool has_index = first.field(0).empty() && is_one_of(rows[1].field(0), {"0", "1"});
  if (has_index && first.width() > 2) return true;
  const auto others = other_lone_edges(rows, source, target);
  if (!others) return false;
  if (has_word_above_numbers(first, rows.begin() + 1, rows.end()) || might_be_names(first, rows[1]))
    return true;

  const auto is_word = [](std::string_view text) { return text.size() > 1 && !is_number(text); };
  bool has_value = false;
  for (int column = 0; column < first.width(); ++column)
    has_value |= is_number(first.field(column));
  doubtful = !has_value && is_word(first.field(source)) && is_word(first.field(target));
  constexpr std::size_t enough_rows = 4;
  // The rows of a short list often share no label. The graph's own labels will show a header.
  doubtful &= !request.is_list();
  if (doubtful && delimiter != ' ' && rows.size() >= enough_rows && *others == 0) {
    fail(first.line,
         "cannot tell whether {} is a header or an edge, as its labels alone occur "
         "nowhere else; say which with --header or --no-header",
         shown(first.raw));
  }
  return false;
}

bool holds_directions(const Sample& rows, int column) {
  return std::any_of(rows.begin(), rows.end(), [&](const SampleRow& row) {
    return means_undirected(row.field(column)) || lower_case(row.field(column)) == "directed";
  });
}

void find_named_columns(const SampleRow& names, const Sample& rows, const Request& request,
                        Columns& columns) {
  const int source = source_column(names);
  const int target = target_column(names);
  if (names_both_ends(names)) {
    columns.source = source;
    columns.target = target;
  } else if (names.width() > 2 && names_index(names.fields[0])) {
    columns.source = 1;
    columns.target = 2;
  }
  const bool misplaced = (source != no_column && source != columns.source) ||
                         (target != no_column && target != columns.target);
  if (misplaced && request.columns.empty()) {
    fail(names.line, "the header {} names only one end of an edge; name both with --columns",
         shown_header(names));
  }
  columns.weight = column_named(
      names, {"weight", "weights", "edgeweight", "weightint", "weightfloat", "weightdouble"});
  if (request.purpose == Request::Purpose::value_list) {
    const int cost = column_named(names, {"cost", "costs", "price", "value"});
    if (cost != no_column) columns.weight = cost;
  }
  const int type = column_named(names, {"type"});
  if (holds_directions(rows, type)) columns.type = type;
  if (request.purpose == Request::Purpose::edit_list) {
    columns.action = column_named(names, {"action"});
  }
  columns.width = std::max(2, names.width());  // One name may stand above both ends.
  columns.strict = request.columns.empty();
}

}  // namespace

int requested_column(const std::string& choice, const std::optional<SampleRow>& names) {
  constexpr std::int64_t most_columns = 1 << 20;
  const auto number = to_integer(choice);
  if (number && *number >= 1 && *number <= most_columns) return static_cast<int>(*number) - 1;
  for (const bool exact : {true, false}) {
    for (int column = 0; names && column < names->width(); ++column) {
      const auto& name = names->fields[column];
      if (exact ? name == choice : is_column_name(name, choice)) return column;
    }
  }
  fail(names ? names->line : 0, "there is no column {}{}; give --columns a name or a number from 1",
       shown(choice), names ? " in the header " + shown_header(*names) : "");
}

std::string column_stem(std::string_view name) {
  std::string text;
  for (const char c : lower_case(name)) {
    if (is_letter(c) || is_digit(c)) text += c;
  }
  for (const std::string_view ending : {"id", "label", "name", "node", "vertex"}) {
    if (text.size() > ending.size() && ends_with(text, ending)) {
      text.resize(text.size() - ending.size());
    }
  }
  return text;
}

bool might_be_names(const SampleRow& row, const SampleRow& next) {
  const auto a = column_stem(row.field(0));
  const auto b = column_stem(row.field(1));
  if (is_one_of(a + ' ' + b, {"start end", "tail head", "head tail", "parent child", "row col",
                              "row column", "citing cited", "follower followee", "ego alter",
                              "exporter importer", "pre post", "caller callee"})) {
    return true;
  }
  if (a.size() < 3 || a.size() != b.size()) return false;
  const auto common = a.substr(0, a.size() - 1);
  // If a third name goes on counting, as in node1, node2, node3, the row labels a matrix.
  if (column_stem(row.field(2)) == common + static_cast<char>(b.back() + 1)) return false;
  return starts_with(b, common) && is_one_of(std::string{a.back(), b.back()}, {"12", "ab"}) &&
         !starts_with(column_stem(next.field(0)), common) &&
         !starts_with(column_stem(next.field(1)), common);
}

bool has_word_above_numbers(const SampleRow& row, RowIterator below, RowIterator end) {
  if (below == end || is_number(row.field(0)) || is_number(row.field(1))) return false;
  for (int column = 0; column < row.width(); ++column) {
    const auto text = row.field(column);
    if (text.empty() || is_number(text) || to_real(text)) continue;
    const auto holds_number = [&](const SampleRow& other) {
      return is_number(other.field(column));
    };
    if (std::all_of(below, end, holds_number)) return true;
  }
  return false;
}

bool has_requested_name(const SampleRow& row, const Request& request) {
  return selects_by_name(request) && row.width() > 1 &&
         std::any_of(row.fields.begin(), row.fields.end(), [&](const std::string& field) {
           const auto name =
               std::find_if_not(request.columns.begin(), request.columns.end(), spells_integer);
           return is_column_name(field, *name);
         });
}

void check_part_headers(const Parts& parts) {
  const auto& lines = parts.first_lines;
  for (std::size_t k = 1; k < lines.size(); ++k) {
    for (const char delimiter : {',', '\t', ';', '|', ' '}) {
      const auto row = sample_rows(lines[k], 0, {delimiter});
      if (lines[k] == lines[0] || row.empty() || !names_both_ends(row[0])) continue;
      fail(0,
           "the part {} has the header {}, and the first part starts with {}; give all parts the "
           "same columns",
           shown(base_name(parts.paths[k])), shown(lines[k]), shown(lines[0]));
    }
  }
}

bool names_index(std::string_view name) {
  return name.empty() || name == "Unnamed: 0";
}

bool names_an_end(std::string_view name) {
  SampleRow row;
  row.fields.emplace_back(name);
  return source_column(row) != no_column || target_column(row) != no_column;
}

bool names_both_ends(const SampleRow& row) {
  return source_column(row) != no_column && target_column(row) != no_column;
}

Heading take_heading(Sample& rows, const Request& request, char delimiter) {
  Heading heading;
  if (rows.empty() || request.header == false) return heading;
  const auto titles = rows.begin() + count_titles(rows, request);
  heading.titles.assign(rows.begin(), titles);
  rows.erase(rows.begin(), titles);
  if (rows.empty()) return heading;
  if (request.header ? heading.titles.empty() || !rows.front().has_integer_ends()
                     : starts_with_header(rows, request, delimiter, heading.doubtful)) {
    heading.names = rows.front();
    rows.erase(rows.begin());
    // R writes row names, in quotes, under a header that has no field for them.
    const bool has_row_names = !rows.empty() && starts_with(rows.front().raw, "\"1\"") &&
                               usual_width(rows) == heading.names->width() + 1;
    if (has_row_names) heading.names->fields.emplace(heading.names->fields.begin());
  }
  return heading;
}

Columns choose_columns(const std::optional<SampleRow>& names, const Sample& rows,
                       const Request& request) {
  Columns columns;
  columns.width = std::max(2, usual_width(rows));
  if (names) find_named_columns(*names, rows, request, columns);
  if (!request.columns.empty()) {
    columns.source = requested_column(request.columns[0], names);
    columns.target = requested_column(request.columns[1], names);
    if (request.columns.size() > 2) columns.weight = requested_column(request.columns[2], names);
    // A user who names the columns expects any others to be ignored.
    columns.width = std::numeric_limits<int>::max();
  }
  if (columns.weight == columns.source || columns.weight == columns.target) {
    columns.weight = no_column;
  }
  return columns;
}

}  // namespace diaulos::io

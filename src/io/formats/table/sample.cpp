#include "io/formats/table/sample.hpp"

#include <functional>
#include <map>

#include "graph/labels/label_order.hpp"
#include "io/formats/table/columns.hpp"
#include "io/text/fields.hpp"
#include "io/text/limits.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

/// The sample as one delimiter divides it.
struct Division {
  char delimiter;
  Sample rows;

  /// Whether most rows pass the test, or all below the titles and the header of a short table.
  template <class Test>
  bool mostly(Test test) const {
    const auto passed = std::count_if(rows.begin(), rows.end(), test);
    return passed > 0 && (2 * static_cast<std::size_t>(passed) > rows.size() ||
                          (rows.size() <= 2 * most_leading_rows && test(rows.back()) &&
                           std::is_partitioned(rows.rbegin(), rows.rend(), test)));
  }

  /// The line of the first row that names a source and a target.
  std::int64_t header_line() const {
    const auto end = rows.begin() + std::min(rows.size(), most_leading_rows);
    const auto header = std::find_if(rows.begin(), end, names_both_ends);
    return header != end && divides() ? header->line : FirstWarnings::never;
  }
  bool has_integer_ends() const { return mostly(std::mem_fn(&SampleRow::has_integer_ends)); }
  bool divides() const {
    return mostly([](const SampleRow& row) { return row.width() >= 2; });
  }
  bool is_even() const {
    const int width = usual_width(rows);
    return std::all_of(rows.begin(), rows.end(),
                       [&](const SampleRow& row) { return row.width() == width; });
  }
  /// Whether `mark` occurs only in quotes, or as the decimal mark of a value.
  bool explains(char mark) const {
    return mostly([&](const SampleRow& row) {
      for (int column = 0; column < row.width(); ++column) {
        const auto& field = row.fields[column];
        if (field.find(mark) == std::string::npos || contains(row.raw, '"' + field + '"')) continue;
        if (column < 2 || !is_number(field)) return false;
      }
      return row.width() >= 2;
    });
  }
};

[[noreturn]] void fail_between(const Division& a, const Division& b) {
  fail(a.rows.front().line,
       "cannot tell whether '{}' or '{}' separates the fields; name it with "
       "--delimiter",
       a.delimiter, b.delimiter);
}

const Division& better_of(const Division& a, const Division& b) {
  if (a.explains(b.delimiter)) return a;
  if (b.explains(a.delimiter)) return b;
  if (a.is_even() == b.is_even()) fail_between(a, b);
  return a.is_even() ? a : b;
}

/// Chooses between a punctuation mark and blanks. Labels often hold blanks, so the mark is
/// preferred.
char mark_or_blanks(const Division& marked, const Division& blanks) {
  if (blanks.explains(marked.delimiter)) return ' ';
  const auto holds_mark = [&](std::string_view field) {
    return field.find(marked.delimiter) < field.size() - 1;
  };
  const bool rival = blanks.is_even() && blanks.mostly([&](const SampleRow& row) {
    return row.width() >= 2 && holds_mark(row.fields[0]) && holds_mark(row.fields[1]);
  });
  if (rival) fail_between(marked, blanks);
  return marked.delimiter;
}

/// Adds a line such as "#source,target" to rows that are all titles.
void keep_header_below_titles(std::string_view comment, std::int64_t line, Dialect dialect,
                              Sample& rows) {
  const auto is_title = [](const SampleRow& row) { return row.field(1).empty(); };
  if (rows.empty() || rows.size() >= most_leading_rows || !is_tag_like(comment) ||
      !std::all_of(rows.begin(), rows.end(), is_title))
    return;
  dialect.comments = false;
  const auto header = sample_rows(comment, line, dialect);
  if (!header.empty() && names_both_ends(header[0])) rows.push_back(header[0]);
}

}  // namespace

bool SampleRow::has_integer_ends() const {
  return spells_integer(field(0)) && spells_integer(field(1));
}

Sample sample_rows(std::string_view text, std::int64_t line, const Dialect& dialect) {
  Sample rows;
  for (RowSplitter row(dialect); !text.empty() && rows.size() < most_sampled_rows;
       line += row.lines()) {
    const auto kind = row.take(text);
    if (kind == RowSplitter::Kind::unclosed && dialect.multiline) break;
    if (kind == RowSplitter::Kind::comment)
      keep_header_below_titles(row.raw(), line, dialect, rows);
    if (kind != RowSplitter::Kind::fields) continue;
    rows.push_back(
        {{row.fields().begin(), row.fields().end()}, !row.dictionary().empty(), row.raw(), line});
  }
  return rows;
}

int usual_width(const Sample& rows) {
  std::map<int, std::size_t> counts;
  int usual = 0;
  for (const auto& row : rows) {
    if (++counts[row.width()] >= counts[usual]) usual = row.width();
  }
  return usual;
}

char find_delimiter(std::string_view text, std::int64_t line, bool named_csv, bool comments) {
  std::vector<Division> divisions;
  for (const char delimiter : {'\t', ';', ',', '|', ' '}) {
    const bool occurs = delimiter == ' ' || contains(text, {&delimiter, 1});
    const Dialect dialect{delimiter, delimiter != ' ', true, comments};
    divisions.push_back({delimiter, occurs ? sample_rows(text, line, dialect) : Sample()});
  }
  const Division& blanks = divisions.back();
  const auto has_dictionary = std::mem_fn(&SampleRow::has_dictionary);
  const auto named = std::min_element(
      divisions.begin(), divisions.end() - 1,
      [](const Division& a, const Division& b) { return a.header_line() < b.header_line(); });
  if (named->header_line() != FirstWarnings::never) return named->delimiter;
  for (const auto& division : divisions) {
    if (division.has_integer_ends() || division.mostly(has_dictionary)) return division.delimiter;
  }
  if (divisions.front().divides()) return '\t';
  const Division* marked = nullptr;
  for (const auto& division : divisions) {
    if (&division == &blanks || !division.divides()) continue;
    marked = marked != nullptr ? &better_of(*marked, division) : &division;
  }
  if (marked == nullptr) return named_csv && !blanks.divides() ? ',' : ' ';
  return named_csv ? marked->delimiter : mark_or_blanks(*marked, blanks);
}

bool holds_tuples(std::string_view text) {
  const Sample rows = sample_rows(text, 1, {','});
  // In "(0, 1) (0, 2)" and "(a),(b)" the parentheses belong to the labels.
  const auto is_tuple = [](const SampleRow& row) {
    const auto line = trim(row.raw);
    if (row.width() < 2 || line.front() != '(') return false;
    int depth = 0;
    const auto* const end = std::find_if(line.begin(), line.end(), [&](char c) {
      depth += (c == '(' ? 1 : 0) - (c == ')' ? 1 : 0);
      return depth == 0;
    });
    return end + 1 == line.end();
  };
  return 2 * static_cast<std::size_t>(std::count_if(rows.begin(), rows.end(), is_tuple)) >
         rows.size();
}

bool escapes_by_backslash(std::string_view text, Dialect dialect) {
  if (!contains(text, "\\\"")) return false;
  // Rows that cannot be split, and fields that are left with a stray quote or a line end.
  const auto faults = [&](bool backslashes) {
    dialect.backslashes = backslashes;
    std::int64_t count = 0;
    RowSplitter row(dialect);
    for (auto rest = text; !rest.empty();) {
      const auto kind = row.take(rest);
      count += kind == RowSplitter::Kind::unclosed || kind == RowSplitter::Kind::stray_quote
                   ? 1
                   : row.lines() - 1;
      for (const auto field : row.fields()) {
        const bool is_bare = field.data() >= row.raw().data() && field.data() < rest.data();
        count += is_bare && contains(field, "\"") ? 1 : 0;
      }
    }
    return count;
  };
  return faults(true) < faults(false);
}

NumberStyle find_number_style(const Sample& rows, int column, char delimiter, int count) {
  // Where semicolons separate fields, commas are the usual decimal mark.
  const char usual = delimiter == ';' ? ',' : '.';
  std::string_view doubtful;
  std::int64_t doubtful_line = 0;
  for (const auto& row : rows) {
    for (int k = column; k < row.width() && k - column < count; ++k) {
      const auto text = row.field(k);
      const auto by_point = to_real(text, {'.', true});
      const auto by_comma = to_real(text, {',', true});
      if (by_point.has_value() != by_comma.has_value()) return {by_point ? '.' : ',', true};
      if (by_point && contains(text, usual == '.' ? "," : ".") && doubtful.empty()) {
        doubtful = text;
        doubtful_line = row.line;
      }
    }
  }
  if (!doubtful.empty()) {
    fail(doubtful_line,
         "cannot tell whether the mark in {} is decimal or separates thousands; "
         "name the decimal mark with --decimal . or --decimal ,",
         shown(doubtful));
  }
  return {usual, false};
}

}  // namespace diaulos::io

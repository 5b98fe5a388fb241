/// @file
/// Telling how a table is laid out from its first rows. Where that is ambiguous, these throw a
/// ParseError that names the option which settles it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/header.hpp"

namespace diaulos::io {

struct SampleRow {
  std::vector<std::string> fields;
  bool has_dictionary = false;
  std::string_view raw;  ///< A view of the sampled text.
  std::int64_t line = 0;

  int width() const { return static_cast<int>(fields.size()); }
  /// Empty if there is no such column.
  std::string_view field(int column) const {
    return column >= 0 && column < width() ? std::string_view(fields[column]) : std::string_view();
  }
  bool has_integer_ends() const;
};

using Sample = std::vector<SampleRow>;

/// The first rows of `text`, which starts at `line`, without blank ones and comments.
Sample sample_rows(std::string_view text, std::int64_t line, const Dialect& dialect);

/// The number of fields that most rows have.
int usual_width(const Sample& rows);

/// Comma, semicolon, tab, bar or ' '. `named_csv` says that it is not expected to be ' ', and
/// `comments` is as in a Dialect.
char find_delimiter(std::string_view text, std::int64_t line, bool named_csv, bool comments);

/// Whether the rows are tuples, as Spark's saveAsTextFile writes them.
bool holds_tuples(std::string_view text);

/// Whether the text has quotes that make sense only if backslashes escape them.
bool escapes_by_backslash(std::string_view text, Dialect dialect);

/// The style of the numbers in `count` columns from `column` on.
NumberStyle find_number_style(const Sample& rows, int column, char delimiter, int count = 1);

}  // namespace diaulos::io

/// @file
/// What the columns of a table of edges mean. The same rules serve text, Parquet and data frames,
/// whether the table is a graph or a list of edges, edits or costs.
#pragma once

#include <diaulos/io/table.hpp>

#include "io/formats/records.hpp"
#include "io/formats/table/sample.hpp"

namespace diaulos::io {

/// What is known of a table before its columns have a meaning.
struct TableStart {
  std::optional<SampleRow> names;
  Sample rows;
  char delimiter = ',';
  bool names_are_comment = false;  ///< A comment may name fewer columns than there are.
  bool declares_ends = false;      ///< Whether the format puts the ends first, as KONECT's does.
  bool declares_weights = false;   ///< Whether it puts any weights after them.
};

/// Sets the header's fields and what it says of weights. Throws ParseError, naming an option, where
/// the table is ambiguous.
void interpret_columns(const TableStart& table, const Request& request, Header& header,
                       std::vector<std::string>& notes, std::vector<std::string>& warnings);

/// The start of a table that is not text.
TableStart start_of(const TableSample& table);

/// Whether such a table holds the cells of a matrix, as it would be judged if it were CSV. If so,
/// the result says whether its first column labels the rows.
std::optional<bool> matrix_in(const TableSample& table, const Request& request);

/// "add" or "remove", in any letter case; anything else is a ParseError at `line`.
Action parse_action(std::string_view text, std::int64_t line);

}  // namespace diaulos::io

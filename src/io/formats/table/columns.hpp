/// @file
/// Finding a table's header, and the columns that hold an edge.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/formats/records.hpp"
#include "io/formats/table/sample.hpp"
#include "io/source/folder.hpp"

namespace diaulos::io {

/// How far down a header is looked for, below titles.
inline constexpr std::size_t most_leading_rows = 10;

/// Whether the row has the usual names of a source and a target column.
bool names_both_ends(const SampleRow& row);
bool names_an_end(std::string_view name);
/// Whether a first column of this name is the index of a data frame, as pandas writes or reads it.
bool names_index(std::string_view name);
/// Whether the first two fields are a pair that might name columns, such as gene_a and gene_b, and
/// are not just labels like those of the next row.
bool might_be_names(const SampleRow& row, const SampleRow& next);
/// Whether the row has a word where all the rows below have numbers.
bool has_word_above_numbers(const SampleRow& row, Sample::const_iterator below,
                            Sample::const_iterator end);
/// Whether the row has a column that --columns names.
bool has_requested_name(const SampleRow& row, const Request& request);
/// The column with this name, or with this number from 1. Throws ParseError if there is none.
int requested_column(const std::string& choice, const std::optional<SampleRow>& names);

/// A column's name without case, punctuation and endings such as "NodeId".
std::string column_stem(std::string_view name);

/// Throws ParseError if the parts of a folder have different headers.
void check_part_headers(const Parts& parts);

/// What stands above the first edge.
struct Heading {
  Sample titles;
  std::optional<SampleRow> names;
  /// Whether the first edge shares no label with the others, and so might be a header after all.
  bool doubtful = false;
};

/// Removes the titles and the header from the start of `rows`.
Heading take_heading(Sample& rows, const Request& request, char delimiter);

/// The requested columns, or else those that `names` shows, or else the first two.
Columns choose_columns(const std::optional<SampleRow>& names, const Sample& rows,
                       const Request& request);

}  // namespace diaulos::io

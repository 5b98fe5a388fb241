/// @file
/// Finding a table's header, and the columns that hold an edge.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/records.hpp"
#include "io/sample.hpp"

namespace diaulos::io {

/// How far down a header is looked for, below titles.
inline constexpr std::size_t most_leading_rows = 10;

/// Whether the row has the usual names of a source and a target column.
bool names_both_ends(const SampleRow& row);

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

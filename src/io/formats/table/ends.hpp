#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/formats/table/sample.hpp"

namespace diaulos::io {

/// For a table whose ends have no known names, and are taken from `first` and the next column.
/// Throws ParseError if the rows show that the edges are in other columns, as when the first holds
/// a year or a row number. Adds a warning if they only suggest it.
void check_positional_ends(const std::optional<SampleRow>& names, const Sample& rows, int first,
                           char delimiter, std::vector<std::string>& warnings);

/// Whether a column of this name holds ids or times, which are unlikely to be weights.
bool names_id_or_time(std::string_view name);

/// Two columns of text that share their labels, if the supposed ends share none.
std::optional<std::pair<int, int>> likelier_ends(const Sample& rows, int source, int target);

}  // namespace diaulos::io

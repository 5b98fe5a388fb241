#include "io/formats/matrix/matching.hpp"

#include <set>

#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

using LabelList = std::vector<std::string>;

/// Whether the labels only count the places, as 0, 1, … or R's V1, V2, … and X1, X2, … do.
bool count_places(const LabelList& labels) {
  const auto number = [](std::string_view label) {
    if (starts_with(label, "V") || starts_with(label, "X")) label.remove_prefix(1);
    return to_integer(label);
  };
  const auto first = number(labels[0]).value_or(-1);
  for (std::size_t k = 0; k < labels.size(); ++k) {
    if (first < 0 || first > 1 || number(labels[k]) != first + static_cast<std::int64_t>(k))
      return false;
  }
  return true;
}

/// R spells the columns "New York" and "7up" as New.York and X7up.
bool are_spelled_alike(std::string_view row, std::string_view column) {
  const auto letters = [](std::string_view text) {
    auto kept = lower_case(text);
    const auto is_mark = [](char c) {
      return static_cast<signed char>(c) >= 0 && !is_letter(c) && !is_digit(c);
    };
    kept.erase(std::remove_if(kept.begin(), kept.end(), is_mark), kept.end());
    return kept;
  };
  return letters(row) == letters(column) || 'x' + letters(row) == letters(column);
}

bool are_usable(const LabelList& labels) {
  const std::set<std::string_view> distinct(labels.begin(), labels.end());
  return distinct.size() == labels.size() && distinct.count("") == 0;
}

}  // namespace

AxisLabels match_labels(AxisLabels found, bool is_square, const Request& request,
                        std::vector<std::string>& warnings) {
  LabelList& rows = found.rows;
  LabelList& columns = found.columns;
  const auto by_place = [&](std::string_view cause, std::string_view remedy = "") {
    warnings.push_back(
        fmt::format("{}, so the nodes are numbered by their places, from 1{}", cause, remedy));
    return AxisLabels{};
  };
  if (!are_usable(rows) || !are_usable(columns))
    return by_place("some labels are missing or repeated");
  if (request.two_mode) return found;
  if (rows.empty() || columns.empty()) {
    if (is_square) (rows.empty() ? rows : columns) = rows.empty() ? columns : rows;
    found.shared = is_square;
    return found;
  }

  const std::set<std::string_view> of_rows(rows.begin(), rows.end());
  std::size_t shared = 0;
  std::size_t in_place = 0;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    shared += of_rows.count(columns[k]);
    in_place += k < rows.size() && rows[k] == columns[k] ? 1 : 0;
  }
  if (is_square && shared == rows.size()) return {rows, columns, true};
  // A table of counts has rows only for the nodes with edges out, and columns for those with edges
  // in.
  const bool are_places = count_places(rows) && count_places(columns);
  const bool is_partial = shared > 0 && !are_places && (!is_square || in_place < shared);
  if (is_square && std::equal(rows.begin(), rows.end(), columns.begin(), are_spelled_alike))
    return {rows, rows, true};
  if (is_partial && (is_square || request.needs_square)) {
    warnings.push_back(
        fmt::format("the rows and the columns share only {} of their {} labels; "
                    "nodes are matched by label, and a missing row or column is taken as zeros",
                    shared, rows.size() + columns.size() - shared));
    return {rows, columns, true};
  }
  if (!is_square) return found;
  if (count_places(columns) && (shared == 0 || are_places)) return {rows, rows, true};
  if (count_places(rows) && shared == 0) return {columns, columns, true};
  if (shared == 0)
    return by_place("the rows and the columns have different labels",
                    "; use --bipartite if they are two kinds of node");
  const auto [row, column] = std::mismatch(rows.begin(), rows.end(), columns.begin());
  fail(0,
       "cannot tell whether the row {} and the column {} of the adjacency matrix are one node; "
       "spell them alike, or give each node both a row and a column",
       shown(*row), shown(*column));
}

}  // namespace diaulos::io

#pragma once

#include <cmath>
#include <diaulos/graph/edge.hpp>
#include <string>
#include <utility>
#include <vector>

#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {

/// Sees whether a table's last row or column holds the totals of the others, as in a pivot table.
class Margins {
 public:
  explicit Margins(NodeId columns) : columns_(columns) {}

  /// Entries come row by row.
  void add(Edge place, double value) {
    if (std::exchange(row_, place.source) != place.source) last_row_ = 0;
    all_ += value;
    last_row_ += value;
    if (place.target + 1 == columns_) last_column_ += value;
  }

  /// Throws ParseError if a last label says so, and its entries are half of all.
  void refuse_totals(const std::vector<std::string>& rows,
                     const std::vector<std::string>& columns) const {
    constexpr double rounding = 0.01;  // Tables show totals of numbers that they have rounded.
    const auto check = [&](const std::vector<std::string>& labels, double sum, const char* side) {
      if (labels.empty() || std::abs(all_ - 2 * sum) >= rounding * std::abs(all_)) return;
      const auto name = lower_case(labels.back());
      if (!contains(name, "total") && !starts_with(name, "sum") && name != "all") return;
      fail(0, "the last {} of the adjacency matrix, {}, holds the totals of the others; remove it",
           side, shown(labels.back()));
    };
    check(rows, last_row_, "row");
    check(columns, last_column_, "column");
  }

 private:
  NodeId columns_;
  NodeId row_ = 0;
  double all_ = 0;
  double last_row_ = 0;
  double last_column_ = 0;
};

}  // namespace diaulos::io

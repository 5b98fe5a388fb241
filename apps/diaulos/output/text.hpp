/// @file
/// Text for a person to read.
#pragma once

#include <cstdint>
#include <diaulos/centrality/totals.hpp>
#include <diaulos/core/report.hpp>
#include <diaulos/graph/edit.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace diaulos::cli {

/// The text with an escape such as \x1b for each byte that is not UTF-8, and for each character
/// that steers a terminal or the direction of writing.
std::string printable(std::string_view text);

/// "1,234,567"
std::string grouped(std::int64_t count);
/// "1 edge", "1,200 edges"
std::string counted(std::int64_t count, std::string_view noun);
std::string name_of(Action action);
/// after / before, such as "17.48x", with more digits where it is close to 1.
std::string growth(const Scaled& before, const Scaled& after);

/// Aligned columns. Every cell is made printable.
class Table {
 public:
  using Row = std::vector<std::string>;

  /// One character for each column: '<' aligns it to the left and '>' to the right.
  explicit Table(std::string alignment) : alignment_(std::move(alignment)) {}

  void add(Row row);
  std::string text() const;

 private:
  std::string alignment_;
  std::vector<Row> rows_;
};

/// T_hC, T_aC and their sum, before and after some edits.
Table totals_table(const Totals& before, const Totals& after);

/// Such as "tolerance met".
const char* name_of(Stop stop);

}  // namespace diaulos::cli

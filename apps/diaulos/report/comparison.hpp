/// @file
/// Several methods' results on one graph, as a table, as CSV and as a page.
#pragma once

#include <cstdint>
#include <diaulos/centrality/totals.hpp>
#include <diaulos/core/report.hpp>
#include <diaulos/edit/modify.hpp>
#include <string>
#include <vector>

#include "output/results.hpp"

namespace diaulos::cli {

/// Whether T_hC and T_aC say all about an objective.
inline bool is_made_of_totals(Objective objective) {
  return objective <= Objective::authority;
}

struct CurvePoint {
  std::int64_t edges = 0;
  Totals totals;
  Scaled objective{};  ///< Unless it is made of the totals.
};

struct MethodRun {
  std::string method;
  /// Why the method could not be used. The members below then mean nothing.
  std::string refusal;
  double seconds = 0;
  Totals before;
  Totals after;
  ObjectiveValues objective;
  std::vector<NamedEdit> edits;
  std::vector<CurvePoint> curve;  ///< After step 0, 1, …, if it was asked for.
  Report report;
};

struct Comparison {
  std::string file;
  std::int64_t nodes = 0;
  std::int64_t edges = 0;
  std::string task;  ///< The options that say what was asked, such as "--add 25 --symmetric".
  Objective objective = Objective::sum;
  std::vector<MethodRun> runs;
  bool focused = false;

  bool by_totals() const { return is_made_of_totals(objective) && !focused; }
};

/// What a built-in method does, in one sentence.
std::string describe_method(const std::string& method);

/// A header, then a row for each method, which ends with a remark that may be empty.
std::vector<Table::Row> summary_rows(const Comparison& comparison);
/// For each two runs, how many edits they have in common.
std::vector<std::vector<std::int64_t>> shared_edits(const Comparison& comparison);
std::string curves_csv(const Comparison& comparison);
/// One self-contained page. `per_edge` is the state in which its switch starts.
std::string html_page(const Comparison& comparison, bool per_edge);

}  // namespace diaulos::cli

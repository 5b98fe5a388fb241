#include "report/comparison.hpp"

#include <fmt/format.h>

namespace diaulos::cli {

std::vector<Table::Row> summary_rows(const Comparison& comparison) {
  std::vector<Table::Row> rows{{"method", "edits", "growth", "T_hC", "T_aC", "seconds", ""}};
  for (const MethodRun& run : comparison.runs) {
    if (!run.refusal.empty()) {
      rows.push_back({run.method, "", "", "", "", "", "refused"});
      continue;
    }
    rows.push_back({run.method, grouped(run.edits.size()),
                    growth(run.before.sum(), run.after.sum()), run.after.hub.to_string(7),
                    run.after.authority.to_string(7), fmt::format("{:.3f}", run.seconds),
                    run.report.converged() ? "" : "not converged"});
  }
  return rows;
}

std::string curves_csv(const Comparison& comparison) {
  std::string text =
      "method,step,edges,total_hub,total_authority,log_total_hub,log_total_authority\n";
  for (const MethodRun& run : comparison.runs) {
    for (std::size_t step = 0; step < run.curve.size(); ++step) {
      const auto& [edges, totals] = run.curve[step];
      text +=
          fmt::format("{},{},{},{},{},{},{}\n", run.method, step, edges, totals.hub.to_string(15),
                      totals.authority.to_string(15), totals.hub.log(), totals.authority.log());
    }
  }
  return text;
}

}  // namespace diaulos::cli

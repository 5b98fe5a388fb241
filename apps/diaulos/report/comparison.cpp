#include "report/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace diaulos::cli {

std::string describe_method(const std::string& method) {
  static const std::map<std::string, std::string_view> descriptions{
      {"best", "Optimises the edits as one set, by the objective and its gradient"},
      {"gradient", "Ranks an edge by the derivative of the objective by its weight"},
      {"gTC",
       "Ranks i → j by the hub communicability of i times the authority communicability of j"},
      {"HITS", "Ranks i → j by the HITS hub score of i times the HITS authority score of j"},
      {"TC", "Ranks i → j by the row sum of exp(A) at i times its column sum at j"},
      {"eig", "Ranks i → j by the right Perron vector at i times the left one at j"},
      {"b:TC", "Ranks i → j by the total communicabilities of i and j in the bipartite graph"},
      {"b:eig", "Ranks i → j by the Perron vector of the bipartite graph, which is HITS"},
      {"b:deg", "Ranks i → j by the out-degree of i plus the in-degree of j"},
      {"random", "Chooses edges at random"},
      {"b:random", "Chooses edges at random, from a second stream"},
      {"opt-sum", "Tries every edge at each step, for the best T_hC + T_aC"},
      {"opt-prod", "Tries every edge at each step, for the best T_hC · T_aC"}};
  const auto family = method.substr(0, method.find(".no"));
  return fmt::format("{}{}.", descriptions.at(family),
                     family == method ? "" : ", once, on the original graph");
}

std::vector<Table::Row> summary_rows(const Comparison& comparison) {
  const bool by_totals = comparison.by_totals();
  const auto heading =
      by_totals ? "growth" : fmt::format("growth of {}", to_string(comparison.objective));
  std::vector<Table::Row> rows{{"method", "edits", heading, "T_hC", "T_aC", "seconds", ""}};
  for (const MethodRun& run : comparison.runs) {
    if (!run.refusal.empty()) {
      rows.push_back({run.method, "", "", "", "", "", "refused"});
      continue;
    }
    rows.push_back({run.method, grouped(run.edits.size()),
                    by_totals ? growth(run.before.sum(), run.after.sum())
                              : growth(run.objective.before, run.objective.after),
                    run.after.hub.to_string(7), run.after.authority.to_string(7),
                    fmt::format("{:.3f}", run.seconds),
                    run.report.converged() ? "" : "not converged"});
  }
  return rows;
}

std::vector<std::vector<std::int64_t>> shared_edits(const Comparison& comparison) {
  std::vector<std::vector<Edge>> sorted;
  for (const MethodRun& run : comparison.runs) {
    auto& edges = sorted.emplace_back();
    for (const NamedEdit& edit : run.edits) edges.push_back(edit.edge);
    std::sort(edges.begin(), edges.end());
  }
  std::vector<std::vector<std::int64_t>> counts;
  for (const auto& first : sorted) {
    auto& row = counts.emplace_back();
    for (const auto& second : sorted) {
      row.push_back(std::count_if(first.begin(), first.end(), [&](const Edge& edge) {
        return std::binary_search(second.begin(), second.end(), edge);
      }));
    }
  }
  return counts;
}

std::string curves_csv(const Comparison& comparison) {
  std::string text =
      "method,step,edges,total_hub,total_authority,log_total_hub,log_total_authority";
  const bool by_totals = comparison.by_totals();
  text += by_totals ? "\n" : ",objective,log_objective\n";
  for (const MethodRun& run : comparison.runs) {
    for (std::size_t step = 0; step < run.curve.size(); ++step) {
      const auto& [edges, totals, objective] = run.curve[step];
      text += fmt::format("{},{},{},{},{},{},{}", run.method, step, edges, totals.hub.to_string(15),
                          totals.authority.to_string(15), totals.hub.log(), totals.authority.log());
      text += by_totals ? "\n" : fmt::format(",{},{}\n", objective.to_string(15), objective.log());
    }
  }
  return text;
}

}  // namespace diaulos::cli

#include "report/comparison.hpp"

#include "call.hpp"

namespace diaulos::python {
namespace {

/// Action, step, and the ids and the names of the source and the target.
using EditRow = std::tuple<std::string, std::int64_t, NodeId, NodeId, std::string, std::string>;
/// The number of edges, and the logarithms of T_hC, T_aC and the objective.
using CurveRow = std::tuple<std::int64_t, double, double, double>;
/// Method, refusal, seconds, edits, the curve from step 0, whether it converged, and warnings.
using RunFields = std::tuple<std::string, std::string, double, std::vector<EditRow>,
                             std::vector<CurveRow>, bool, std::vector<std::string>>;

cli::MethodRun to_run(const RunFields& fields) {
  const auto& [method, refusal, seconds, edits, curve, converged, warnings] = fields;
  cli::MethodRun run;
  run.method = method;
  run.refusal = refusal;
  run.seconds = seconds;
  for (const auto& [action, step, from, to, source, target] : edits) {
    run.edits.push_back({{action == "add" ? Action::add : Action::remove, {from, to}, 1, {}, step},
                         source,
                         target});
  }
  for (const auto& [edges, hub, authority, objective] : curve) {
    run.curve.push_back(
        {edges, {Scaled::from_log(hub), Scaled::from_log(authority)}, Scaled::from_log(objective)});
  }
  if (!curve.empty()) {
    run.before = run.curve.front().totals;
    run.after = run.curve.back().totals;
    run.objective = {"", run.curve.front().objective, run.curve.back().objective};
  }
  run.report.stop = converged ? Stop::tolerance_met : Stop::iteration_limit;
  run.report.warnings = warnings;
  return run;
}

std::string comparison_page(const std::string& title, std::int64_t nodes, std::int64_t edges,
                            const std::string& task, const std::string& objective, bool focused,
                            const std::vector<RunFields>& runs) {
  cli::Comparison comparison{title, nodes, edges, task, parse_objective(objective), {}, focused};
  for (const RunFields& run : runs) comparison.runs.push_back(to_run(run));
  return cli::html_page(comparison, /*per_edge=*/false);
}

}  // namespace

void bind_comparison(nb::module_& module) {
  module.def("comparison_page", comparison_page);
}

}  // namespace diaulos::python

#include <fmt/format.h>

#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/edit/evaluate.hpp>
#include <diaulos/io/output_file.hpp>
#include <filesystem>

#include "commands/commands.hpp"
#include "editing.hpp"
#include "input.hpp"
#include "report/comparison.hpp"

namespace diaulos::cli {
namespace {

std::vector<std::string> distinct_methods(const std::vector<std::string>& names) {
  std::vector<std::string> methods;
  for (const auto& name : names) {
    const auto method = canonical_method(name);
    if (std::count(methods.begin(), methods.end(), method) == 0) methods.push_back(method);
  }
  return methods;
}

/// Replays the edits for the totals after each. This does not count as the method's time.
void trace_curve(const Graph& graph, const EditOptions& options, MethodRun& run) {
  ScoreOptions accuracy;
  accuracy.tolerance = options.tolerance;
  accuracy.beta = options.beta;
  accuracy.progress = options.progress;
  const Curve curve = trace_edits(graph, {run.edits.begin(), run.edits.end()}, accuracy);
  run.curve.push_back({graph.edges(), run.before});
  for (std::size_t k = 0; k < curve.totals.size(); ++k)
    run.curve.push_back({curve.edges[k], curve.totals[k]});
  run.report.absorb(curve.report);
  if (is_made_of_totals(options.objective) && !options.focus) return;

  const auto [values, report] =
      trace_objective(graph, {run.edits.begin(), run.edits.end()}, options);
  run.curve[0].objective = run.objective.before;
  for (std::size_t k = 0; k < values.size(); ++k) run.curve[k + 1].objective = values[k];
  run.report.absorb(report);
}

MethodRun run_method(Session& session, const Graph& graph, const std::string& method,
                     EditOptions options) {
  const auto& arguments = session.arguments();
  options.method = method;
  // The guarantee's solves would count as the method's time.
  options.prove_guarantee = false;
  options.progress = [&, show = options.progress](const Progress& progress) {
    const auto stage = fmt::format("{}, {}", method, progress.stage);
    show({stage, progress.done, progress.total, progress.error_estimate});
  };
  MethodRun run;
  run.method = method;
  try {
    const Stopwatch clock;
    const auto plan =
        plan_edits(graph, arguments.edit.action(), steps_of(arguments.edit, graph), options);
    run.seconds = session.comm().max(clock.seconds());
    run.before = plan.before;
    run.after = plan.after;
    run.objective = plan.objective;
    run.edits = with_labels(graph, plan.edits);
    run.report = plan.report;
  } catch (const InvalidArgument& error) {
    run.refusal = error.what();
    return run;
  }
  if (!arguments.output.empty() || !arguments.report.empty()) trace_curve(graph, options, run);
  return run;
}

/// The runs' reports as one, in which each warning names its method.
Report combined_report(const std::vector<MethodRun>& runs) {
  Report all;
  for (const MethodRun& run : runs) {
    Report part = run.report;
    if (!run.refusal.empty()) part.warn(run.refusal);
    for (auto& warning : part.warnings) warning = fmt::format("{}: {}", run.method, warning);
    all.absorb(part);
  }
  return all;
}

Json describe_run(const MethodRun& run) {
  if (!run.refusal.empty()) return Json::object({{"method", run.method}, {"refused", run.refusal}});
  return Json::object({{"method", run.method},
                       {"converged", run.report.converged()},
                       {"seconds", run.seconds},
                       {"log_growth", (run.after.sum() / run.before.sum()).log()},
                       {"before", to_json(run.before)},
                       {"after", to_json(run.after)},
                       {"objective", to_json(run.objective)},
                       {"edits", to_json(run.edits)}});
}

void show(Session& session, const Comparison& comparison) {
  std::vector<Json> items;
  items.reserve(comparison.runs.size());
  for (const MethodRun& run : comparison.runs) items.push_back(describe_run(run));
  session.set("methods", items);
  session.set("overlap", shared_edits(comparison));
  Table table("<>>>>><");
  for (const auto& row : summary_rows(comparison)) table.add(row);
  session.print(table);
}

}  // namespace

Status run_compare(Session& session) {
  const auto& arguments = session.arguments();
  const auto methods = distinct_methods(arguments.methods);
  auto options = edit_options(session);
  session.check_outputs({arguments.output, arguments.report}, input_files(arguments));

  const auto graph = load_graph(session);
  read_limits(session, graph, options);
  const auto file = std::filesystem::path(arguments.input.path).filename().string();
  Comparison comparison{file,
                        graph.nodes(),
                        graph.edges(),
                        describe_task(arguments),
                        options.objective,
                        {},
                        options.focus.has_value()};
  auto& runs = comparison.runs;
  for (const auto& method : methods) runs.push_back(run_method(session, graph, method, options));
  if (std::none_of(runs.begin(), runs.end(), [](const auto& run) { return run.refusal.empty(); })) {
    throw InvalidArgument(runs.empty() ? "--methods names no method" : runs.front().refusal);
  }

  const auto& comm = session.comm();
  session.write(arguments.output,
                [&] { write_table(arguments.output, comm, curves_csv(comparison)); });
  session.write(arguments.report, [&] {
    write_file(arguments.report, comm, html_page(comparison, arguments.per_edge));
  });
  show(session, comparison);
  return session.finish(combined_report(runs));
}

}  // namespace diaulos::cli

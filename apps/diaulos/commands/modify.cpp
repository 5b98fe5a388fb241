#include <fmt/format.h>

#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/io/edits.hpp>
#include <diaulos/io/write.hpp>
#include <numeric>

#include "checkpointing.hpp"
#include "commands/commands.hpp"
#include "editing.hpp"
#include "explaining.hpp"
#include "input.hpp"
#include "report/comparison.hpp"
#include "signals.hpp"

namespace diaulos::cli {
namespace {

constexpr std::size_t edits_on_screen = 25;

void check_files(Session& session) {
  const auto& arguments = session.arguments();
  if (arguments.checkpoint == "-") throw InvalidArgument("--checkpoint needs a file, not -");
  auto inputs = input_files(arguments);
  // The changed graph may take the place of the one that was read.
  if (arguments.output == arguments.input.path) inputs.erase(inputs.begin());
  session.check_outputs({arguments.edits, arguments.output, arguments.checkpoint, arguments.report},
                        inputs);
}

void write_files(Session& session, const Graph& graph, const EditPlan& plan) {
  const auto& arguments = session.arguments();
  session.write(arguments.edits, [&] {
    std::vector<PerSide<Scaled>> totals;
    for (const Totals& step : plan.curve) totals.push_back({step.hub, step.authority});
    write_edits(arguments.edits, graph, plan.edits, totals);
  });
  session.write(arguments.output, [&] {
    Graph changed = graph;
    changed.edit(plan.edits);
    for (const auto& note : write_graph(arguments.output, changed, session.progress()))
      session.warn(note);
  });
}

Table edits_table(const std::vector<NamedEdit>& edits, const std::vector<Totals>& curve) {
  Table table("><<<>>");
  Table::Row header{"step", "action", "source", "target"};
  if (!curve.empty()) header.insert(header.end(), {"T_hC", "T_aC"});
  table.add(header);
  for (std::size_t i = 0; i < std::min(edits.size(), edits_on_screen); ++i) {
    const auto& edit = edits[i];
    Table::Row row{grouped(edit.step), name_of(edit.action), edit.source, edit.target};
    if (!curve.empty()) {
      const Totals& totals = curve.at(edit.step - 1);
      row.insert(row.end(), {totals.hub.to_string(8), totals.authority.to_string(8)});
    }
    table.add(row);
  }
  return table;
}

void show_nodes(Session& session, const Graph& graph, const EditPlan& plan) {
  const auto labels = graph.labels().names(plan.nodes);
  session.set("nodes", labels);
  session.print(
      fmt::format("{} removed by {}, with {}{}", counted(labels.size(), "node"), plan.method,
                  counted(plan.edits.size(), "edge"),
                  labels.size() > edits_on_screen
                      ? fmt::format("; here are the first {}, and --json has all", edits_on_screen)
                      : ""));
  Table table("><");
  table.add({"step", "node"});
  for (std::size_t k = 0; k < std::min(labels.size(), edits_on_screen); ++k)
    table.add({grouped(k + 1), labels[k]});
  if (!labels.empty()) session.print(table);
}

/// The figure is rounded down, so that it stays true.
std::string describe_guarantee(double share) {
  if (share == 1) return "guarantee: 1 (no other set does better)";
  return fmt::format(
      "guarantee: {:.3f} (at least this share of the greatest possible damage, if the solvers' "
      "error estimates hold)",
      std::floor(share * 1000) / 1000);
}

std::string describe_floor(const EditPlan& plan, const Scaled& least) {
  if (least == 0) return "least possible: no bound above 0 is known";
  // The bound is lowered first, so that rounding it to four digits cannot make it false.
  return fmt::format("least possible: no set leaves {} below {}; this one leaves {} that",
                     plan.objective.name, (least * (1 - 5e-4)).to_string(4),
                     growth(least, plan.objective.after));
}

void show(Session& session, const Graph& graph, const EditPlan& plan) {
  const auto shown =
      session.arguments().json ? plan.edits.size() : std::min(plan.edits.size(), edits_on_screen);
  const auto edits = with_labels(graph, {plan.edits.data(), plan.edits.data() + shown});
  session.set("before", to_json(plan.before));
  session.set("after", to_json(plan.after));
  session.set("edits", to_json(edits));
  session.set("objective", to_json(plan.objective));
  session.set("guarantee", plan.guarantee);
  session.set("log_least_possible",
              plan.least_possible ? Json(plan.least_possible->log()) : Json());
  if (session.arguments().totals) session.set("curve", to_json(plan.curve));

  const auto& edit = session.arguments().edit;
  if (edit.remove_nodes) {
    show_nodes(session, graph, plan);
  } else {
    auto heading = fmt::format("{} by {}", counted(plan.edits.size(), "edit"), plan.method);
    if (plan.edits.size() > edits_on_screen)
      heading += fmt::format("; here are the first {}, and --edits FILE has all", edits_on_screen);
    session.print(heading);
    if (!edits.empty()) session.print(edits_table(edits, plan.curve));
  }
  if (!edit.cost.empty()) {
    const double cost = std::accumulate(plan.costs.begin(), plan.costs.end(), 0.0);
    session.set("cost", cost);
    session.set("costs", plan.costs);
    session.print(fmt::format("cost: {:.10g}{}", cost,
                              edit.budget ? fmt::format(" of {:.10g}", *edit.budget) : ""));
  }
  session.print(totals_table(plan.before, plan.after));
  if (!is_made_of_totals(parse_objective(plan.objective.name)) || !edit.focus.empty())
    session.print(describe(plan.objective));
  if (plan.guarantee) session.print(describe_guarantee(*plan.guarantee));
  if (plan.least_possible && plan.guarantee != 1)
    session.print(describe_floor(plan, *plan.least_possible));
}

/// A stopped search writes its files only if it has a complete set, and no checkpoint to go on
/// from.
Status finish_interrupted(Session& session, const Graph& graph, EditPlan plan) {
  const auto& arguments = session.arguments();
  if (!arguments.checkpoint.empty()) {
    plan.report.warn("stopped by a signal; the same command resumes from " + arguments.checkpoint);
  } else if (!plan.edits.empty() &&
             (plan.method == "best" || plan.edits.back().step == steps_of(arguments.edit, graph))) {
    plan.report.warn("stopped by a signal; this is the best set so far, and its scores are rough");
    write_files(session, graph, plan);
  } else {
    plan.report.warn("stopped by a signal before the set was complete, so no file is written");
  }
  return session.finish(plan.report);
}

}  // namespace

Status run_modify(Session& session) {
  const auto& arguments = session.arguments();
  auto options = edit_options(session);
  options.exact_scores = !arguments.edits.empty();
  options.record_curve = arguments.totals;
  check_files(session);

  auto graph = load_graph(session);
  const auto nodes = read_limits(session, graph, options);
  const auto coordinates = read_coordinates(session, graph);
  session.set("method", options.method);
  catch_stop_signals();
  options.stop_requested = stop_requested;
  auto plan = arguments.checkpoint.empty() ? make_plan(arguments.edit, graph, options, nodes)
                                           : plan_with_checkpoints(session, graph, options, nodes);
  show(session, graph, plan);
  if (plan.report.stop == Stop::interrupted) return finish_interrupted(session, graph, plan);
  note_large_beta(session, graph, plan, options);
  write_files(session, graph, plan);
  if (!arguments.report.empty())
    plan.report.absorb(write_explanation(session, graph, plan, options, coordinates));
  return session.finish(plan.report);
}

}  // namespace diaulos::cli

#include <fmt/format.h>

#include <diaulos/edit/evaluate.hpp>
#include <diaulos/io/csv.hpp>
#include <diaulos/io/edits.hpp>
#include <diaulos/io/output_file.hpp>

#include "commands/commands.hpp"
#include "editing.hpp"
#include "input.hpp"

namespace diaulos::cli {
namespace {

/// The change that one edit makes in T_hC + T_aC, as a share of it.
Scaled relative_change(const Evaluation& evaluation, std::size_t edit) {
  return evaluation.changes[edit].sum() / evaluation.before.sum();
}

bool has_own_objective(const EditArguments& edit) {
  return edit.objective != "sum" || !edit.focus.empty();
}

/// The changes in the objective. Those in the sum need no more solves.
ObjectiveEvaluation objective_changes(EditOptions options, const Graph& graph,
                                      const std::vector<Edit>& edits,
                                      const Evaluation& evaluation) {
  if (options.objective == Objective::sum && options.katz_alpha == 0 && !options.focus) {
    ObjectiveEvaluation sums{{"sum", evaluation.before.sum(), evaluation.after.sum()}, {}, {}};
    for (const Totals& change : evaluation.changes) sums.changes.push_back(change.sum());
    return sums;
  }
  options.symmetric = options.objective == Objective::estrada;
  return evaluate_objective(graph, edits, options);
}

std::string csv(const std::vector<NamedEdit>& edits, const Evaluation& evaluation,
                const ObjectiveEvaluation& effects, bool with_objective) {
  std::string text = "action,source,target,weight,change_hub,change_authority,relative_change";
  text += with_objective ? ",change_objective\n" : "\n";
  for (std::size_t i = 0; i < edits.size(); ++i) {
    const Totals& change = evaluation.changes[i];
    text +=
        fmt::format("{},{},{},{},{},{},{}", name_of(edits[i].action), csv_field(edits[i].source),
                    csv_field(edits[i].target), edits[i].weight, change.hub.to_string(15),
                    change.authority.to_string(15), relative_change(evaluation, i).to_string(15));
    text += with_objective ? "," + effects.changes[i].to_string(15) + "\n" : "\n";
  }
  return text;
}

void show(Session& session, const std::vector<NamedEdit>& edits, const Evaluation& evaluation,
          const ObjectiveEvaluation& effects) {
  const bool with_objective = has_own_objective(session.arguments().edit);
  Table table("<<<>>>>");
  const auto add_row = [&](Table::Row row) {
    if (!with_objective) row.pop_back();
    table.add(std::move(row));
  };
  add_row({"action", "source", "target", "change in T_hC", "change in T_aC", "share of sum",
           "change in " + effects.objective.name});
  std::vector<Json> items;
  for (std::size_t i = 0; i < edits.size(); ++i) {
    const Totals& change = evaluation.changes[i];
    const Scaled share = relative_change(evaluation, i);
    add_row({name_of(edits[i].action), edits[i].source, edits[i].target, change.hub.to_string(8),
             change.authority.to_string(8), share.to_string(4), effects.changes[i].to_string(8)});
    items.push_back(to_json(edits[i]));
    items.back().set_all(Json::object({{"change_hub", change.hub.to_string(15)},
                                       {"change_authority", change.authority.to_string(15)},
                                       {"relative_change", share.value()},
                                       {"change_objective", effects.changes[i].to_string(15)}}));
  }
  session.set("before", to_json(evaluation.before));
  session.set("after", to_json(evaluation.after));
  session.set("objective", to_json(effects.objective));
  session.set("edits", items);
  session.print("Each edit alone:");
  session.print(table);
  session.print("All together:");
  session.print(totals_table(evaluation.before, evaluation.after));
  if (with_objective) session.print(describe(effects.objective));
}

}  // namespace

Status run_evaluate(Session& session) {
  const auto& arguments = session.arguments();
  session.check_outputs({arguments.output},
                        {arguments.input.path, arguments.edits, arguments.edit.focus});

  const auto graph = load_graph(session);
  const auto edits = load_edits(session, graph);

  auto goal = edit_options(session);
  read_limits(session, graph, goal);
  ScoreOptions options;
  options.tolerance = arguments.tolerance;
  options.beta = goal.beta;
  options.max_products = arguments.max_products.value_or(options.max_products);
  options.progress = session.progress();
  const auto evaluation = arguments.max_products
                              ? evaluate_edits(graph, edits, options, *arguments.max_products)
                              : evaluate_edits(graph, edits, options);

  auto effects = objective_changes(goal, graph, edits, evaluation);
  effects.report.absorb(evaluation.report);
  const auto named = with_labels(graph, edits);
  session.write(arguments.output, [&] {
    write_table(arguments.output, session.comm(),
                csv(named, evaluation, effects, has_own_objective(arguments.edit)));
  });
  show(session, named, evaluation, effects);
  return session.finish(effects.report);
}

}  // namespace diaulos::cli

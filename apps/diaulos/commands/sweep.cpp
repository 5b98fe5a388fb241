#include <fmt/format.h>

#include <diaulos/edit/sweep.hpp>

#include "commands/commands.hpp"
#include "editing.hpp"
#include "input.hpp"

namespace diaulos::cli {
namespace {

constexpr std::size_t choices_on_screen = 25;

std::string percent(double share) {
  return fmt::format("{:.4g}%", 100 * share);
}

void show_points(Session& session, const Graph& graph, const BetaSweep& sweep) {
  const bool has_plans = session.arguments().edit.has_task();
  Table table(">>>>>>");
  Table::Row header{"relative beta", "beta", "same hubs", "same authorities"};
  if (has_plans) header.insert(header.end(), {"same edits", "effect of the reference"});
  table.add(header);
  std::vector<Json> items;
  for (const SweepPoint& point : sweep.points) {
    Table::Row row{fmt::format("{:.4g}", point.relative_beta), fmt::format("{:.4g}", point.beta),
                   percent(point.same_nodes.left), percent(point.same_nodes.right)};
    items.push_back(Json::object({{"relative_beta", point.relative_beta},
                                  {"beta", point.beta},
                                  {"same_hubs", point.same_nodes.left},
                                  {"same_authorities", point.same_nodes.right}}));
    if (has_plans) {
      row.insert(row.end(),
                 {fmt::format("{} of {}", grouped(point.same_edits), grouped(sweep.support.size())),
                  percent(point.relative_change)});
      items.back().set_all(Json::object({{"same_edits", point.same_edits},
                                         {"relative_change", point.relative_change},
                                         {"objective", to_json(point.plan.objective)},
                                         {"edits", to_json(with_labels(graph, point.plan.edits))},
                                         {"nodes", graph.labels().names(point.plan.nodes)}}));
    }
    table.add(row);
  }
  session.set("relative_beta", sweep.relative_beta);
  session.set("points", items);
  session.print(fmt::format(
      "Beside the reference, at a relative beta of {:.4g}, with its first {} hubs and authorities:",
      sweep.relative_beta, session.arguments().top));
  session.print(table);
}

void show_support(Session& session, const Graph& graph, const BetaSweep& sweep) {
  const auto edits = with_labels(graph, sweep.plan.edits);
  const auto nodes = graph.labels().names(sweep.plan.nodes);
  session.set("edits", to_json(edits));
  session.set("nodes", nodes);
  session.set("support", sweep.support);
  Table table(">><<");
  table.add(
      {"step", "chosen at", nodes.empty() ? "source" : "node", nodes.empty() ? "target" : ""});
  for (std::size_t k = 0; k < std::min(sweep.support.size(), choices_on_screen); ++k) {
    const auto support = fmt::format("{} of {}", sweep.support[k], sweep.points.size());
    table.add(nodes.empty()
                  ? Table::Row{grouped(edits[k].step), support, edits[k].source, edits[k].target}
                  : Table::Row{grouped(k + 1), support, nodes[k], ""});
  }
  session.print(sweep.support.size() > choices_on_screen ? "The reference's first choices:"
                                                         : "The reference's choices:");
  session.print(table);
}

}  // namespace

Status run_sweep(Session& session) {
  const auto& arguments = session.arguments();
  auto options = edit_options(session);
  const auto graph = load_graph(session);
  const auto nodes = read_limits(session, graph, options);
  SweepOptions sweep{arguments.edit.relative_betas, arguments.top, {}};
  if (arguments.edit.has_task())
    sweep.plan = [&](const EditOptions& varied) {
      return make_plan(arguments.edit, graph, varied, nodes);
    };

  const BetaSweep result = sweep_beta(graph, options, sweep);
  show_points(session, graph, result);
  if (arguments.edit.has_task()) show_support(session, graph, result);
  return session.finish(result.report);
}

}  // namespace diaulos::cli

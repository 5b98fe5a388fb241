#include "editing.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdlib>
#include <diaulos/core/error.hpp>
#include <diaulos/io/edits.hpp>
#include <set>

#include "input.hpp"

namespace diaulos::cli {
namespace {

constexpr std::string_view share_prefix = "top:";

bool is_share(const std::string& candidates) {
  return candidates.rfind(share_prefix, 0) == 0;
}

bool is_file(const std::string& candidates) {
  return candidates != "all" && !is_share(candidates);
}

/// "top:10%" and "top:0.1" both give 0.1.
double parse_share(const std::string& candidates) {
  char* rest = nullptr;
  double share = std::strtod(candidates.c_str() + share_prefix.size(), &rest);
  const std::string_view unit = rest;
  if (unit == "%") share /= 100;
  if ((unit.empty() || unit == "%") && share > 0 && share <= 1) return share;
  throw InvalidArgument("--candidates: expected a share such as top:10%, not '" + candidates + "'");
}

}  // namespace

EditOptions edit_options(Session& session) {
  const auto& arguments = session.arguments();
  const auto& edit = arguments.edit;
  EditOptions options;
  options.method = canonical_method(edit.method);
  options.objective = parse_objective(edit.objective);
  options.katz_alpha = edit.alpha.value_or(0);
  options.time_limit = edit.time_limit.value_or(0);
  options.effort = edit.effort;
  options.symmetric = edit.symmetric;
  options.minimize = edit.minimize;
  options.edge_weight = edit.edge_weight;
  if (is_share(edit.candidates)) options.top_share = parse_share(edit.candidates);
  options.keep_connected = edit.keep_connected;
  options.budget = edit.budget;
  options.max_per_node = edit.max_per_node.value_or(0);
  options.tolerance = arguments.tolerance;
  options.beta = arguments.beta;
  options.seed = arguments.seed;
  options.progress = session.progress();
  return options;
}

std::int64_t steps_of(const EditArguments& edit, const Graph& graph) {
  if (edit.count().text().empty()) return within_budget;
  const auto share = edit.count().share();
  if (share && edit.remove_nodes)
    return std::llround(std::min(*share, 2.0) * static_cast<double>(graph.nodes()));
  return share ? steps_for_share(graph, *share, edit.symmetric) : edit.count().number();
}

std::string describe(const ObjectiveValues& objective) {
  return fmt::format("{}: from {} to {} ({})", objective.name, objective.before.to_string(10),
                     objective.after.to_string(10), growth(objective.before, objective.after));
}

std::string describe_task(const Arguments& arguments) {
  const auto& edit = arguments.edit;
  auto text = edit.task_option();
  if (!edit.count().text().empty()) text += ' ' + edit.count().text();
  if (edit.symmetric) text += " --symmetric";
  if (edit.minimize) text += " --minimize";
  if (edit.keep_connected) text += " --keep-connected";
  if (edit.objective != "sum") text += " --objective " + edit.objective;
  if (edit.alpha) text += fmt::format(" --alpha {}", *edit.alpha);
  if (!edit.focus.empty()) text += " --focus " + edit.focus;
  if (edit.candidates != "all") text += " --candidates " + edit.candidates;
  if (!edit.protect.empty()) text += " --protect " + edit.protect;
  if (!edit.cost.empty()) text += " --cost " + edit.cost;
  if (edit.budget) text += fmt::format(" --budget {}", *edit.budget);
  if (edit.max_per_node) text += fmt::format(" --max-per-node {}", *edit.max_per_node);
  if (edit.edge_weight != 1) text += fmt::format(" --edge-weight {}", edit.edge_weight);
  if (arguments.beta != 1) text += fmt::format(" --beta {}", arguments.beta);
  if (arguments.relative_beta) text += fmt::format(" --relative-beta {}", *arguments.relative_beta);
  return text;
}

std::vector<std::string> input_files(const Arguments& arguments) {
  const auto& edit = arguments.edit;
  return {arguments.input.path, is_file(edit.candidates) ? edit.candidates : "",
          edit.protect,         edit.cost,
          edit.focus,           edit.coordinates};
}

NodeLimits read_limits(Session& session, const Graph& graph, EditOptions& options) {
  const auto& edit = session.arguments().edit;
  options.beta = beta_of(session, graph);
  if (!edit.focus.empty())
    options.focus = load_nodes(session, "--focus", edit.focus, graph, Side::left);
  NodeLimits nodes;
  if (edit.of_nodes()) {
    const auto listed = [&](const std::string& option, const std::string& path) {
      std::vector<NodeId> ids;
      for (const NodeValue& entry : load_nodes(session, option, path, graph))
        ids.push_back(entry.node);
      return ids;
    };
    if (is_file(edit.candidates)) nodes.candidates = listed("--candidates", edit.candidates);
    if (!edit.protect.empty()) nodes.protect = listed("--protect", edit.protect);
    if (!edit.cost.empty()) nodes.costs = load_nodes(session, "--cost", edit.cost, graph);
    return nodes;
  }
  if (is_file(edit.candidates))
    options.candidates = load_edges(session, "--candidates", edit.candidates, graph);
  if (!edit.protect.empty())
    options.protect = load_edges(session, "--protect", edit.protect, graph);
  if (edit.cost.empty()) return nodes;
  auto& costs = options.costs.emplace(load_edge_values(session, "--cost", edit.cost, graph));
  if (session.input_is_undirected && !edit.symmetric) {
    std::set<Edge> given;
    for (const EdgeValue& entry : costs) given.insert(entry.edge);
    for (const auto& [edge, cost] : std::vector(costs)) {
      if (given.count(edge.reversed()) == 0) costs.push_back({edge.reversed(), cost});
    }
  }
  return nodes;
}

EditPlan make_plan(const EditArguments& edit, const Graph& graph, const EditOptions& options,
                   const NodeLimits& nodes) {
  const auto steps = steps_of(edit, graph);
  return edit.remove_nodes ? remove_nodes(graph, steps, options, nodes)
                           : plan_edits(graph, edit.action(), steps, options);
}

std::vector<NamedEdit> with_labels(const Graph& graph, const std::vector<Edit>& edits) {
  std::vector<NodeId> ends;
  for (const Edit& edit : edits) ends.insert(ends.end(), {edit.edge.source, edit.edge.target});
  const auto labels = graph.labels().names(ends);
  std::vector<NamedEdit> named;
  for (std::size_t i = 0; i < edits.size(); ++i) {
    named.push_back({edits[i], labels[2 * i], labels[2 * i + 1]});
  }
  return named;
}

}  // namespace diaulos::cli

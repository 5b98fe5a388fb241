#include "editing.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <diaulos/core/error.hpp>
#include <diaulos/io/edits.hpp>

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
  options.tolerance = arguments.tolerance;
  options.beta = arguments.beta;
  options.seed = arguments.seed;
  options.progress = session.progress();
  return options;
}

std::int64_t steps_of(const EditArguments& edit, const Graph& graph) {
  const auto share = edit.count().share();
  return share ? steps_for_share(graph, *share, edit.symmetric) : edit.count().number();
}

std::string describe(const ObjectiveValues& objective) {
  return fmt::format("{}: from {} to {} ({})", objective.name, objective.before.to_string(10),
                     objective.after.to_string(10), growth(objective.before, objective.after));
}

std::vector<std::string> input_files(const Arguments& arguments) {
  const auto& edit = arguments.edit;
  return {arguments.input.path, is_file(edit.candidates) ? edit.candidates : "", edit.protect};
}

void read_limits(Session& session, const Graph& graph, EditOptions& options) {
  const auto& edit = session.arguments().edit;
  if (is_file(edit.candidates))
    options.candidates = load_edges(session, "--candidates", edit.candidates, graph);
  if (!edit.protect.empty())
    options.protect = load_edges(session, "--protect", edit.protect, graph);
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

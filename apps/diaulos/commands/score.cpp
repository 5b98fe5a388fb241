#include <fmt/format.h>

#include <diaulos/centrality/scores.hpp>
#include <diaulos/centrality/subgraph.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/io/write.hpp>
#include <diaulos/krylov/laplacian.hpp>

#include "commands/commands.hpp"
#include "input.hpp"

namespace diaulos::cli {
namespace {

/// The session's progress, with one note of the expected time if the nodes will take long.
ProgressCallback with_time_note(Session& session) {
  constexpr double seconds_to_judge = 2;
  constexpr double long_seconds = 30;
  return [&session, show = session.progress(), clock = Stopwatch(),
          judged = false](const Progress& progress) mutable {
    show(progress);
    if (judged || progress.stage != subgraph_stage || progress.total == 0) return;
    if (progress.done == 1) clock.restart();
    if (progress.done == 1 || clock.seconds() < seconds_to_judge) return;
    judged = true;
    const double seconds = clock.seconds() * static_cast<double>(progress.total) /
                           static_cast<double>(progress.done - 1);
    if (seconds < long_seconds) return;
    const std::string time = seconds < 120    ? fmt::format("{:.0f} seconds", seconds)
                             : seconds < 7200 ? fmt::format("{:.0f} minutes", seconds / 60)
                                              : fmt::format("{:.0f} hours", seconds / 3600);
    session.note("scoring every node will take about " + time +
                 "; without -o, the top nodes alone are found far sooner");
  };
}

ScoreOptions score_options(Session& session, Measure measure) {
  const auto& arguments = session.arguments();
  if (arguments.katz_alpha && measure != Measure::katz) {
    throw InvalidArgument("--alpha needs --measure katz");
  }
  if (arguments.scaling != "2-norm" && measure != Measure::hits && measure != Measure::eig) {
    throw InvalidArgument("--scaling needs --measure HITS or eig");
  }
  ScoreOptions options;
  options.tolerance = arguments.tolerance;
  options.beta = arguments.beta;
  if (arguments.scaling == "sum") options.scaling = Scaling::sum;
  if (arguments.scaling == "max") options.scaling = Scaling::max;
  options.katz_alpha = arguments.katz_alpha.value_or(options.katz_alpha);
  options.max_products = arguments.max_products.value_or(options.max_products);
  options.caps_diagonals = arguments.max_products.has_value();
  options.progress = with_time_note(session);
  return options;
}

/// The highest scores under their labels, which also go into the JSON result.
std::vector<Table::Row> leaders(Session& session, const std::string& key, const Graph& graph,
                                std::vector<RankedNode> top, Side side) {
  const auto is_other_mode = [&](const RankedNode& one) {
    return !graph.labels().may_be(side, one.node);
  };
  if (!session.input_is_undirected)
    top.erase(std::remove_if(top.begin(), top.end(), is_other_mode), top.end());
  std::vector<NodeId> nodes(top.size());
  std::transform(top.begin(), top.end(), nodes.begin(), [](const auto& one) { return one.node; });
  const auto labels = graph.labels().names(nodes);

  std::vector<Table::Row> rows;
  std::vector<Json> items;
  for (std::size_t i = 0; i < top.size(); ++i) {
    const auto value = Scaled::from_log(top[i].log_score);
    rows.push_back({labels[i], value.to_string(8)});
    items.push_back(Json::object(
        {{"node", labels[i]}, {"score", value.to_string(15)}, {"log_score", top[i].log_score}}));
  }
  session.set(key, items);
  return rows;
}

void show_leaders(Session& session, const Graph& graph, const LeadingNodes& found,
                  Measure measure) {
  const auto hubs = leaders(session, "top_hubs", graph, found.hubs, Side::left);
  const auto authorities =
      leaders(session, "top_authorities", graph, found.authorities, Side::right);
  const std::string name(to_string(measure));
  Table table("><><>");
  table.add({"", "hub", name, "authority", name});
  for (std::size_t i = 0; i < std::max(hubs.size(), authorities.size()); ++i) {
    const auto hub = i < hubs.size() ? hubs[i] : Table::Row(2);
    const auto authority = i < authorities.size() ? authorities[i] : Table::Row(2);
    table.add({grouped(i + 1), hub[0], hub[1], authority[0], authority[1]});
  }
  if (!hubs.empty()) session.print(table);
}

/// Writes all the scores if that is asked for, and returns the leaders.
LeadingNodes score_every_node(Session& session, const Graph& graph, Measure measure,
                              const ScoreOptions& options) {
  const auto& arguments = session.arguments();
  const auto scores = score(graph, measure, options);
  session.write(arguments.output, [&] {
    write_scores(arguments.output, graph, scores.log_hub, scores.log_authority);
  });
  return {top_nodes(graph, scores.log_hub, arguments.top, arguments.tolerance),
          top_nodes(graph, scores.log_authority, arguments.top, arguments.tolerance), scores.totals,
          scores.unresolved_nodes, scores.report};
}

}  // namespace

Status run_score(Session& session) {
  const auto& arguments = session.arguments();
  const auto measure = parse_measure(arguments.measure);
  auto options = score_options(session, measure);
  session.check_outputs({arguments.output}, {arguments.input.path});

  auto graph = load_graph(session);
  graph.shrink_to_fit();
  options.beta = beta_of(session, graph);
  if (measure == Measure::subgraph && is_symmetric(graph))
    session.note(
        "on this undirected graph, subgraph is diag cosh(A); for diag exp(A), as in NetworkX, use "
        "--measure estrada");
  const LeadingNodes found = measure == Measure::subgraph && arguments.output.empty()
                                 ? top_subgraph_nodes(graph, arguments.top, options)
                                 : score_every_node(session, graph, measure, options);

  session.set("measure", std::string(to_string(measure)));
  session.set_all(to_json(found.totals));
  session.set("unresolved_nodes", found.unresolved_nodes);
  show_leaders(session, graph, found, measure);
  Table totals("<>");
  totals.add({"T_hC", found.totals.hub.to_string(8)});
  totals.add({"T_aC", found.totals.authority.to_string(8)});
  session.print(totals);
  return session.finish(found.report);
}

}  // namespace diaulos::cli

#include <diaulos/centrality/scores.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/io/write.hpp>

#include "commands/commands.hpp"
#include "input.hpp"

namespace diaulos::cli {
namespace {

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
  options.progress = session.progress();
  return options;
}

/// The highest scores under their labels, which also go into the JSON result.
std::vector<Table::Row> leaders(Session& session, const std::string& key, const Graph& graph,
                                const std::vector<double>& log_scores) {
  const auto top =
      top_nodes(graph, log_scores, session.arguments().top, session.arguments().tolerance);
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

void show_leaders(Session& session, const Graph& graph, const Scores& scores, Measure measure) {
  const auto hubs = leaders(session, "top_hubs", graph, scores.log_hub);
  const auto authorities = leaders(session, "top_authorities", graph, scores.log_authority);
  const std::string name(to_string(measure));
  Table table("><><>");
  table.add({"", "hub", name, "authority", name});
  for (std::size_t i = 0; i < std::min(hubs.size(), authorities.size()); ++i) {
    table.add({grouped(i + 1), hubs[i][0], hubs[i][1], authorities[i][0], authorities[i][1]});
  }
  if (!hubs.empty()) session.print(table);
}

}  // namespace

Status run_score(Session& session) {
  const auto& arguments = session.arguments();
  const auto measure = parse_measure(arguments.measure);
  const auto options = score_options(session, measure);
  session.check_outputs({arguments.output}, {arguments.input.path});

  const auto graph = load_graph(session);
  const auto scores = score(graph, measure, options);
  session.write(arguments.output, [&] {
    write_scores(arguments.output, graph, scores.log_hub, scores.log_authority);
  });

  session.set("measure", std::string(to_string(measure)));
  session.set_all(to_json(scores.totals));
  session.set("unresolved_nodes", scores.unresolved_nodes);
  show_leaders(session, graph, scores, measure);
  Table totals("<>");
  totals.add({"T_hC", scores.totals.hub.to_string(8)});
  totals.add({"T_aC", scores.totals.authority.to_string(8)});
  session.print(totals);
  return session.finish(scores.report);
}

}  // namespace diaulos::cli

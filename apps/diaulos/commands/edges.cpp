#include <fmt/format.h>

#include <diaulos/io/csv.hpp>
#include <diaulos/io/output_file.hpp>

#include "commands/commands.hpp"
#include "editing.hpp"
#include "input.hpp"

namespace diaulos::cli {
namespace {

std::vector<NamedEdit> ranking_with_labels(const Graph& graph,
                                           const std::vector<RankedEdge>& ranking) {
  std::vector<Edit> edits(ranking.size());
  for (std::size_t i = 0; i < ranking.size(); ++i) {
    edits[i].edge = ranking[i].edge;
    edits[i].score = ranking[i].score;
  }
  return with_labels(graph, edits);
}

std::string csv(const std::vector<NamedEdit>& edges) {
  std::string text = "source,target,score,log_score\n";
  for (const auto& edge : edges) {
    text += fmt::format("{},{},{},{}\n", csv_field(edge.source), csv_field(edge.target),
                        edge.score.to_string(15), edge.score.log());
  }
  return text;
}

void show(Session& session, const std::vector<NamedEdit>& edges, const std::string& method) {
  Table table("><<>");
  table.add({"", "source", "target", method});
  std::vector<Json> items;
  for (const auto& edge : edges) {
    items.push_back(Json::object({{"source", edge.source},
                                  {"target", edge.target},
                                  {"score", edge.score.to_string(15)},
                                  {"log_score", edge.score.log()}}));
    table.add({grouped(items.size()), edge.source, edge.target, edge.score.to_string(8)});
  }
  session.set("method", method);
  session.set("edges", items);
  session.print(table);
}

Status show_nodes(Session& session, const Graph& graph, const NodeRanking& ranking,
                  const std::string& method) {
  std::vector<NodeId> nodes;
  nodes.reserve(ranking.nodes.size());
  for (const ScoredNode& entry : ranking.nodes) nodes.push_back(entry.node);
  const auto labels = graph.labels().names(nodes);
  Table table("><>");
  table.add({"", "node", method});
  std::vector<Json> items;
  std::string text = "node,score,log_score\n";
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    const Scaled& score = ranking.nodes[k].score;
    items.push_back(Json::object(
        {{"node", labels[k]}, {"score", score.to_string(15)}, {"log_score", score.log()}}));
    table.add({grouped(k + 1), labels[k], score.to_string(8)});
    text += fmt::format("{},{},{}\n", csv_field(labels[k]), score.to_string(15), score.log());
  }
  const std::string& path = session.arguments().output;
  session.write(path, [&] { write_table(path, session.comm(), text); });
  session.set("method", method);
  session.set("nodes", items);
  session.print(table);
  return session.finish(ranking.report);
}

}  // namespace

Status run_edges(Session& session) {
  const auto& arguments = session.arguments();
  auto options = edit_options(session);
  if (options.method == "best") options.method = "gradient";
  options.exact_scores = true;
  session.check_outputs({arguments.output}, input_files(arguments));

  const auto graph = load_graph(session);
  const auto nodes = read_limits(session, graph, options);
  if (arguments.edit.rank_nodes)
    return show_nodes(session, graph, rank_nodes(graph, arguments.top, options, nodes),
                      options.method);
  const auto ranking = rank_edges(graph, arguments.absent ? EdgeKind::absent : EdgeKind::existing,
                                  arguments.bottom ? Order::lowest : Order::highest,
                                  arguments.bottom.value_or(arguments.top), options);

  const auto edges = ranking_with_labels(graph, ranking.edges);
  session.write(arguments.output,
                [&] { write_table(arguments.output, session.comm(), csv(edges)); });
  show(session, edges, options.method);
  return session.finish(ranking.report);
}

}  // namespace diaulos::cli

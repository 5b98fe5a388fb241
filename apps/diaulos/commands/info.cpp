#include <fmt/format.h>

#include <algorithm>
#include <diaulos/graph/structure.hpp>
#include <diaulos/krylov/svd.hpp>

#include "commands/commands.hpp"
#include "input.hpp"

namespace diaulos::cli {
namespace {

void add_structure(Session& session, const Graph& graph, Table& table) {
  const auto add = [&](const char* key, const char* name, std::int64_t count) {
    session.set(key, count);
    table.add({name, grouped(count)});
  };
  const auto summary = summarize(graph);
  table.add({"nodes", grouped(graph.nodes())});
  if (graph.labels().two_mode()) {
    add("sources", "sources", graph.labels().first_target());
    add("targets", "targets", graph.nodes() - graph.labels().first_target());
  }
  table.add({"edges", grouped(graph.edges())});
  table.add({"weighted", graph.weighted() ? "yes" : "no"});
  add("loops", "loops", summary.loops);
  add("isolated_nodes", "isolated nodes", summary.isolated_nodes);
  const double mean = static_cast<double>(graph.edges()) / std::max<std::int64_t>(graph.nodes(), 1);
  session.set("mean_degree", mean);
  table.add({"mean degree", fmt::format("{:.2f}", mean)});
  add("max_out_degree", "largest out-degree", summary.max_out_degree);
  add("max_in_degree", "largest in-degree", summary.max_in_degree);
  add("weak_components", "weak components", summary.weak_components);
  add("largest_component_nodes", "nodes in the largest", summary.largest_component_nodes);
}

Report add_spectrum(Session& session, const Graph& graph, Table& table) {
  SvdOptions options;
  options.tolerance = session.arguments().tolerance;
  options.progress = session.progress();
  const auto count = static_cast<int>(std::min<std::int64_t>(graph.nodes(), 2));
  auto triplets = count > 0 ? leading_triplets(graph, count, options) : Triplets{};
  for (int i = 0; i < count; ++i) {
    triplets.values[i] *= session.arguments().beta;
    table.add({fmt::format("sigma {}", i + 1), fmt::format("{:#.10g}", triplets.values[i])});
  }
  session.set("singular_values", triplets.values);
  return triplets.report;
}

void show_load(Session& session, const Graph& graph) {
  const auto& comm = session.comm();
  const auto& layout = graph.layout();
  const auto load = graph.load();
  auto json =
      Json::object({{"grid_rows", layout.grid_rows()}, {"grid_columns", layout.grid_columns()}});
  const std::string partition(to_string(layout.partition()));
  json.set("partition", partition);
  Table table("<>>");
  table.add({fmt::format("each rank of {} x {}, {}", layout.grid_rows(), layout.grid_columns(),
                         partition),
             "largest", "mean"});
  const auto add = [&](const char* key, const char* name, std::int64_t count) {
    const auto most = comm.max(count);
    const double mean = comm.sum<double>(count) / comm.size();
    json.set(key, Json::object({{"max", most}, {"mean", mean}}));
    table.add({name, grouped(most), fmt::format("{:.1f}", mean)});
  };
  add("edges", "edges", load.edges);
  add("neighbours", "neighbours per product",
      std::max(load.neighbours.left, load.neighbours.right));
  add("bytes_sent", "bytes sent per product", (load.bytes_sent.left + load.bytes_sent.right) / 2);
  session.set("rank_load", json);
  if (comm.size() > 1) session.print(table);
}

}  // namespace

Status run_info(Session& session) {
  const auto graph = load_graph(session, NegativeWeights::allowed);
  Table table("<>");
  add_structure(session, graph, table);
  const auto report = add_spectrum(session, graph, table);
  session.print(table);
  show_load(session, graph);
  return session.finish(report);
}

}  // namespace diaulos::cli

#include <fmt/format.h>

#include <diaulos/graph/structure.hpp>
#include <diaulos/io/write.hpp>

#include "graph/node_values.hpp"
#include "io/graph_syntax.hpp"
#include "io/joint_file.hpp"
#include "io/parser.hpp"
#include "io/sorted_edges.hpp"
#include "io/text.hpp"

namespace diaulos {
namespace {

using Nodes = io::GraphSyntax::Nodes;

bool is_numbered_from_one(const Graph& graph) {
  const Labels& labels = graph.labels();
  bool numbered = true;
  for (NodeId node = labels.run_begin(); numbered && node < labels.run_end(); ++node) {
    numbered = labels.local(node) == std::to_string(node + 1);
  }
  return graph.comm().all(numbered);
}

/// A flag for each local node.
std::vector<char> isolated_nodes(const Graph& graph) {
  const auto degree = degrees(graph);
  std::vector<char> isolated(degree.left.size());
  for (std::size_t k = 0; k < isolated.size(); ++k) {
    isolated[k] = degree.left[k] + degree.right[k] == 0 ? 1 : 0;
  }
  return isolated;
}

/// Writes the rows of all nodes, or of those that are flagged.
void write_nodes(io::JointFile& file, const Graph& graph, const io::GraphSyntax& syntax,
                 const std::vector<char>* flags = nullptr) {
  io::write_node_rows(file, graph.nodes(), [&](const std::vector<NodeId>& nodes) {
    const auto names = graph.labels().names(nodes);
    const auto wanted =
        flags != nullptr ? values_at(graph, *flags, nodes) : std::vector<char>(nodes.size(), 1);
    std::string rows;
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      if (wanted[k] != 0) rows += syntax.node(nodes[k] + 1, names[k]);
    }
    return rows;
  });
}

void write_edges(io::JointFile& file, const Graph& graph, const io::GraphSyntax& syntax,
                 bool weighted) {
  io::for_each_sorted_run(graph, [&](const std::vector<io::WeightedEdge>& run) {
    std::vector<NodeId> ends;
    ends.reserve(2 * run.size());
    for (const auto& [edge, weight] : run) ends.insert(ends.end(), {edge.source, edge.target});
    const bool by_label = syntax.edges_use_labels();
    const auto names = by_label ? graph.labels().names(ends) : std::vector<std::string>();
    std::string rows;
    for (std::size_t k = 0; k < run.size(); ++k) {
      const auto weight = weighted ? fmt::format("{}", run[k].weight) : "";
      if (by_label) {
        syntax.append_edge(rows, names[2 * k], names[2 * k + 1], weight);
      } else {
        const fmt::format_int source(ends[2 * k] + 1);
        const fmt::format_int target(ends[2 * k + 1] + 1);
        syntax.append_edge(rows, {source.data(), source.size()}, {target.data(), target.size()},
                           weight);
      }
    }
    file.write_each(rows);
  });
}

std::vector<std::string> write(const std::string& path, const Graph& graph, bool keep_isolated) {
  const bool weighted = graph.weighted();
  const auto syntax =
      io::make_syntax(io::format_by_name(path), {graph.nodes(), graph.edges(), weighted});
  std::vector<std::string> notes;
  io::JointFile file(path, graph.comm());
  file.write_once(syntax->opening());
  if (syntax->listed_nodes() == Nodes::all) {
    write_nodes(file, graph, *syntax);
  } else if (syntax->listed_nodes() == Nodes::if_isolated) {
    const auto isolated = isolated_nodes(graph);
    const auto count =
        graph.comm().sum<std::int64_t>(std::count(isolated.begin(), isolated.end(), 1));
    if (count > 0 && keep_isolated) write_nodes(file, graph, *syntax, &isolated);
    if (count > 0) {
      notes.push_back(fmt::format("{} {} {}{}; .mtx, .graphml, .gml and .net have a place for them",
                                  path, keep_isolated ? "lists" : "leaves out",
                                  io::counted(count, "isolated node"),
                                  keep_isolated ? " in comments, which only Diaulos reads" : ""));
    }
  } else if (!is_numbered_from_one(graph)) {
    write_nodes(file, graph, *syntax);
    notes.push_back(
        fmt::format("{} numbers the nodes from 1 and lists their labels in comments, "
                    "which only Diaulos reads; .csv, .graphml, .gml and .net have a "
                    "place for them",
                    path));
  }
  file.write_once(syntax->middle());
  write_edges(file, graph, *syntax, weighted);
  file.write_once(syntax->closing());
  file.commit();
  return notes;
}

}  // namespace

std::vector<std::string> write_graph(const std::string& path, const Graph& graph) {
  return write(path, graph, true);
}

std::vector<std::string> write_graph(const std::string& path, const Communicator& comm,
                                     EdgeList edges) {
  const auto labels = Labels::consecutive(comm, edges.rows, 1);
  return write(path, Graph(SparseMatrix(comm, std::move(edges)), labels), false);
}

}  // namespace diaulos

#include <fmt/format.h>

#include <array>
#include <diaulos/graph/structure.hpp>
#include <diaulos/io/csv.hpp>
#include <diaulos/io/write.hpp>

#include "core/region.hpp"
#include "graph/matrix/node_values.hpp"
#include "io/formats/parser.hpp"
#include "io/text/text.hpp"
#include "io/write/graph_syntax.hpp"
#include "io/write/joint_file.hpp"
#include "io/write/label_fields.hpp"
#include "io/write/numerals.hpp"
#include "io/write/petsc.hpp"
#include "io/write/sorted_edges.hpp"

namespace diaulos {
namespace {

using io::first_of_consecutive;
using Nodes = io::GraphSyntax::Nodes;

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
  io::write_node_rows(
      file, graph.nodes(), [&](const std::vector<NodeId>& nodes, std::string& rows) {
        const auto names = graph.labels().names(nodes);
        const auto wanted =
            flags != nullptr ? values_at(graph, *flags, nodes) : std::vector<char>(nodes.size(), 1);
        for (std::size_t k = 0; k < nodes.size(); ++k) {
          if (wanted[k] != 0) rows += syntax.node(nodes[k] + 1, names[k]);
        }
      });
}

/// The fast path, for rows of plain numbers in which node 0 is written as `first`.
struct PlainEdgeRows {
  void append(const io::WeightedEdge* next, const io::WeightedEdge* last, std::string& rows) const {
    constexpr std::size_t longest_start = 24;  // A fixed length is copied without a call.
    std::array<char, 8192> batch;
    std::array<char, io::numeral_room> start{};  // Of each row with the same source.
    std::size_t start_length = 0;
    for (NodeId source = -1; next < last;) {
      char* end = batch.data();
      for (; next < last && end + 3 * io::numeral_room < batch.data() + batch.size(); ++next) {
        if (next->edge.source != std::exchange(source, next->edge.source)) {
          start_length = io::put_count(start.data(), source + first) - start.data();
          start[start_length++] = delimiter;
        }
        std::memcpy(end, start.data(), longest_start);
        end = io::put_count(end + start_length, next->edge.target + first);
        if (weighted) {
          *end++ = delimiter;
          end = io::put_real(end, next->weight);
        }
        *end++ = '\n';
      }
      rows.append(batch.data(), end - batch.data());
    }
  }

  std::int64_t first;
  char delimiter;
  bool weighted;
};

/// Visits the sorted edges a round of the file at a time, and reports how many are done.
void for_each_round(const io::JointFile& file, const Graph& graph, const ProgressCallback& progress,
                    const io::EdgeRunVisitor& visit) {
  std::int64_t done = 0;
  io::for_each_sorted_run(graph, file.rows_per_round(),
                          [&](const std::vector<io::WeightedEdge>& run) {
                            visit(run);
                            done += graph.comm().sum<std::int64_t>(run.size());
                            if (progress) progress({"writing", done, graph.edges()});
                          });
}

void write_plain_edges(io::JointFile& file, const Graph& graph, const PlainEdgeRows& syntax,
                       const ProgressCallback& progress) {
  for_each_round(file, graph, progress, [&](const std::vector<io::WeightedEdge>& run) {
    file.write_rows(run.size(), [&](std::size_t first, std::size_t end, std::string& rows) {
      PlainEdgeRows(syntax).append(&run[first], run.data() + end, rows);
    });
  });
}

void write_edges(io::JointFile& file, const Graph& graph, const io::GraphSyntax& syntax,
                 const ProgressCallback& progress) {
  const bool weighted = graph.weighted();
  const auto first = syntax.edges_use_labels() ? first_of_consecutive(graph.labels()) : 1;
  if (const auto delimiter = syntax.plain_delimiter(); first && delimiter) {
    return write_plain_edges(file, graph, {*first, *delimiter, weighted}, progress);
  }
  for_each_round(file, graph, progress, [&](const std::vector<io::WeightedEdge>& run) {
    std::vector<NodeId> ends;
    ends.reserve(2 * run.size());
    for (const auto& [edge, weight] : run) ends.insert(ends.end(), {edge.source, edge.target});
    const bool by_label = syntax.edges_use_labels();
    const auto names = by_label ? graph.labels().names(ends) : std::vector<std::string>();
    file.write_rows(run.size(), [&](std::size_t begin, std::size_t end, std::string& rows) {
      for (auto k = begin; k < end; ++k) {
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
    });
  });
}

std::vector<std::string> write_binary(const std::string& path, const Graph& graph) {
  io::JointFile file(path, graph.comm());
  io::write_petsc(file, graph);
  file.commit();
  if (first_of_consecutive(graph.labels()) == 1) return {};
  return {path +
          " has no place for labels, and numbers the nodes in node order; .csv, .graphml, .gml and "
          ".net keep them"};
}

/// For two modes that share a label, the same graph with KONECT's L and R before its labels.
std::optional<Graph> with_distinct_labels(const Graph& graph) {
  const Labels& labels = graph.labels();
  std::vector<std::string> run;
  for (NodeId node = labels.run_begin(); node < labels.run_end(); ++node)
    run.push_back(labels.local(node));
  const auto sources = labels.find(run, Side::left);
  if (!graph.comm().any(sources != labels.find(run, Side::right))) return std::nullopt;
  for (std::size_t k = 0; k < run.size(); ++k) {
    run[k].insert(0, labels.may_be(Side::left, labels.run_begin() + k) ? "L" : "R");
  }
  // The labels are only written and never searched, so their order does not matter.
  return Graph(graph, Labels::text(graph.comm(), std::move(run)));
}

std::vector<std::string> write(const std::string& path, const Graph& graph, bool keep_isolated,
                               const ProgressCallback& progress) {
  const Region region("diaulos::write_graph");
  const bool weighted = graph.weighted();
  const auto format = table_delimiter(path) == '\t' ? Format::tsv : io::format_by_name(path);
  if (format == Format::petsc) return write_binary(path, graph);
  const auto syntax = io::make_syntax(format, {graph.nodes(), graph.edges(), weighted});
  std::vector<std::string> notes;
  if (graph.labels().two_mode()) {
    const auto renamed =
        syntax->listed_nodes() == Nodes::if_isolated ? std::nullopt : with_distinct_labels(graph);
    if (renamed) notes = write(path, *renamed, keep_isolated, progress);
    notes.push_back(fmt::format(
        "{} does not keep the two modes apart{}; read it with --bipartite", path,
        renamed ? ", but for an L before the sources' labels and an R before the targets'" : ""));
    if (renamed) return notes;
  }
  if (const auto warning = misleading_name(path, OutputKind::graph)) notes.push_back(*warning);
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
  } else if (first_of_consecutive(graph.labels()) != 1) {
    write_nodes(file, graph, *syntax);
    notes.push_back(
        fmt::format("{} numbers the nodes from 1 and lists their labels in comments, "
                    "which only Diaulos reads; .csv, .graphml, .gml and .net have a "
                    "place for them",
                    path));
  }
  file.write_once(syntax->middle());
  write_edges(file, graph, *syntax, progress);
  file.write_once(syntax->closing());
  file.commit();
  return notes;
}

}  // namespace

std::vector<std::string> write_graph(const std::string& path, const Graph& graph,
                                     const ProgressCallback& progress) {
  return write(path, graph, true, progress);
}

std::vector<std::string> write_graph(const std::string& path, const Communicator& comm,
                                     EdgeList edges, const ProgressCallback& progress) {
  if (progress) progress({"laying out"});
  const auto labels = Labels::consecutive(comm, edges.rows, 1);
  return write(path, Graph(SparseMatrix(comm, std::move(edges)), labels), false, progress);
}

}  // namespace diaulos

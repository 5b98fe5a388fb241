#include <fmt/format.h>

#include <diaulos/core/error.hpp>
#include <diaulos/graph/structure.hpp>
#include <diaulos/io/read.hpp>

#include "core/region.hpp"
#include "io/formats/parser.hpp"
#include "io/load/copies.hpp"
#include "io/load/matrix_builder.hpp"
#include "io/load/node_order.hpp"
#include "io/load/request.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos {
namespace {

using io::counted;

void check_shape(const std::string& path, const io::Header& header, const ReadOptions& options,
                 bool is_graph) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError(io::ParseError(header.size_line, cause).message(path));
  };
  if (header.rows == 0 || header.columns == 0) {
    refuse("it holds no nodes and no edges; check that it is the right file, and whole");
  }
  if (header.rows == header.columns || options.bipartite) return;
  if (options.undirected || (options.largest_component && !is_graph)) {
    refuse(fmt::format(
        "the {} is {} by {}, and {} needs a square one; leave it out{}",
        header.format == Format::adjacency_matrix ? "table, read as an adjacency matrix,"
                                                  : "matrix",
        header.rows, header.columns, options.undirected ? "--undirected" : "--largest-component",
        is_graph ? ", or add --bipartite" : ""));
  }
}

/// Makes a list's sources the rows and its targets the columns.
void separate_modes(const std::string& path, io::Entries& entries, const Communicator& comm) {
  if (entries.header.undirected) {
    const auto* cause =
        "it calls its edges undirected, and so does not say which ends are the sources; leave out "
        "--bipartite";
    throw InputError(io::ParseError(0, cause).message(path));
  }
  const auto labels = io::split_modes(entries.list.edges, entries.row_labels, comm);
  entries.row_labels = labels.left;
  entries.column_labels = labels.right;
  entries.header.rows = labels.left.size();
  entries.header.columns = labels.right.size();
}

/// KONECT's sources are L1, L2, …, which come before its targets R1, R2, ….
Labels konect_modes(const Labels& labels) {
  PerSide<std::vector<NodeId>> nodes;
  for (NodeId node = labels.run_begin(); node < labels.run_end(); ++node) {
    (labels.local(node) < "R" ? nodes.left : nodes.right).push_back(node);
  }
  const Labels sources = labels.subset(nodes.left);
  return Labels::joined(sources, labels.subset(nodes.right));
}

Labels node_labels(io::Entries& entries, const ReadOptions& options) {
  const io::Header& header = entries.header;
  if (!options.bipartite && header.rows == header.columns) {
    return header.bipartite ? konect_modes(entries.row_labels) : entries.row_labels;
  }
  entries.notes.push_back(fmt::format("two modes, {} and {}", counted(header.rows, "source"),
                                      counted(header.columns, "target")));
  // A table that is cut short is not square either, but only two kinds of label show two modes.
  const auto is_numbered = [](const Labels& labels) { return labels.are_integers(); };
  if (!options.bipartite && header.format == Format::adjacency_matrix &&
      (is_numbered(entries.row_labels) || is_numbered(entries.column_labels))) {
    entries.warnings.push_back(fmt::format(
        "the table is {} by {}, so its rows and its columns are read as two kinds of node; confirm "
        "that with --bipartite, or get the file again if it is cut short",
        header.rows, header.columns));
  }
  return Labels::joined(entries.row_labels, entries.column_labels);
}

/// Makes the matrix, and adds what was done to the notes.
LabelledMatrix lay_out(io::MatrixBuilder builder, io::Entries& entries, const ReadOptions& options,
                       bool is_graph) {
  const Region region("diaulos::io::lay_out");
  auto& notes = entries.notes;
  if (options.undirected || entries.header.symmetry == io::Symmetry::symmetric) {
    notes.emplace_back("each edge in both directions");
  }
  if (options.count_repeats) notes.emplace_back("rows counted as weights");
  if (options.progress) options.progress({"laying out"});
  SparseMatrix matrix = std::move(builder).finish(entries);
  if (is_graph) entries.row_labels = entries.column_labels = node_labels(entries, options);
  if (!options.largest_component) {
    return {std::move(matrix), entries.row_labels, entries.column_labels};
  }
  notes.push_back("the largest component of " + counted(matrix.rows(), "node"));
  Graph component = largest_component(Graph(std::move(matrix), entries.row_labels));
  const Labels labels = component.labels();
  return {std::move(component), labels, labels};
}

std::string describe(const std::string& path, const SparseMatrix& matrix,
                     const io::Entries& entries) {
  const auto size =
      matrix.rows() == matrix.columns()
          ? fmt::format("{}, {}", counted(matrix.rows(), "node"), counted(matrix.edges(), "edge"))
          : fmt::format("{} by {}, {}", matrix.rows(), matrix.columns(),
                        counted(matrix.edges(), "nonzero"));
  auto line =
      fmt::format("{}: {}, {}, {}", io::file_name(path), io::long_name(entries.header.format), size,
                  matrix.weighted() ? "weighted" : "unweighted");
  for (const auto& note : entries.notes) line += "; " + note;
  return line;
}

void warn_of_idle_options(const ReadOptions& options, io::Entries& entries) {
  const Format format = entries.header.format;
  if (options.weights == Weights::weighted && !entries.list.weighted) {
    entries.warnings.emplace_back("--weighted has no effect, as the edges have no values");
  }
  if (!options.columns.empty() && format != Format::parquet &&
      (!entries.header.has_rows || entries.header.indexed)) {
    entries.warnings.emplace_back("--columns has no effect, as this is not a table");
  }
  if (format == Format::graphml || format == Format::gml || format == Format::gexf) return;
  const auto warn = [&](std::string_view option) {
    entries.warnings.push_back(
        fmt::format("{} has no effect, as this is not GraphML, GML or GEXF", option));
  };
  if (!options.label_attribute.empty()) warn("--label-attribute");
  if (!options.weight_attribute.empty()) warn("--weight-attribute");
}

LabelledMatrix read(const std::string& path, const Communicator& comm, const ReadOptions& options,
                    bool is_graph, ReadSummary* summary) {
  const auto request = io::request_for(options, is_graph);
  io::MatrixBuilder builder(comm, options, is_graph, [&](const io::Header& header) {
    check_shape(path, header, options, is_graph);
  });
  auto entries = io::read_entries(path, comm, request, &builder);
  warn_of_idle_options(options, entries);
  if (options.bipartite && !entries.header.indexed) separate_modes(path, entries, comm);
  auto labelled = lay_out(std::move(builder), entries, options, is_graph);
  if (summary != nullptr) {
    *summary = {entries.header.format, describe(path, labelled.matrix, entries), entries.warnings,
                entries.header.undirected || options.undirected, entries.header.has_imaginary};
  }
  return labelled;
}

}  // namespace

Graph read_graph(const std::string& path, const Communicator& comm, const ReadOptions& options,
                 ReadSummary* summary) {
  const Region region("diaulos::read_graph");
  auto labelled = read(path, comm, options, true, summary);
  return {std::move(labelled.matrix), labelled.row_labels};
}

LabelledMatrix read_matrix(const std::string& path, const Communicator& comm,
                           const ReadOptions& options, ReadSummary* summary) {
  const Region region("diaulos::read_matrix");
  return read(path, comm, options, false, summary);
}

ComplexMatrix read_complex_matrix(const std::string& path, const Communicator& comm,
                                  const ReadOptions& options, ReadSummary* summary) {
  ReadOptions of_part = options;
  of_part.part =
      options.weights == Weights::unweighted || options.count_repeats || options.largest_component
          ? Part::whole
          : Part::real;
  ReadSummary found;
  ComplexMatrix matrix{read_matrix(path, comm, of_part, &found), std::nullopt};
  if (found.is_complex) {
    io::require_second_reading(path, comm);
    of_part.part = Part::imaginary;
    of_part.layout = matrix.real.matrix.layout().options();
    of_part.layout.defer_maps = options.layout.defer_maps;
    matrix.imaginary = read_matrix(path, comm, of_part).matrix;
    found.description += "; complex, with " + counted(matrix.imaginary->edges(), "imaginary part");
  }
  if (summary != nullptr) *summary = found;
  return matrix;
}

}  // namespace diaulos

// The files beside the input: lists of edges, edits, costs and nodes, and vectors.
#include <diaulos/core/error.hpp>
#include <filesystem>
#include <set>

#include "input.hpp"

namespace diaulos::cli {
namespace {

/// The message with each option that it advises made that file's own.
std::string with_own_options(std::string message, const std::string& option) {
  for (const std::string name : {"format", "columns", "delimiter", "decimal", "encoding", "member",
                                 "header", "no-header", "no-comments", "weighted", "unweighted",
                                 "undirected", "label-attribute", "weight-attribute"}) {
    for (auto at = message.find("--" + name); at != std::string::npos;
         at = message.find("--" + name, at + 2)) {
      message.replace(at, 2, option + '-');
    }
  }
  return message;
}

FileArguments own_arguments(const Session& session, const std::string& option) {
  const auto& files = session.arguments().input.side_files;
  return files.count(option) > 0 ? files.at(option) : FileArguments();
}

/// The ways to read a further file, in the order to be tried. It may have been saved as the input
/// was, or by Diaulos.
std::vector<FileArguments> readings(const Session& session, const std::string& option,
                                    bool is_of_edges) {
  const FileArguments& input = session.arguments().input;
  const FileArguments own = own_arguments(session, option);
  FileArguments usual = own;
  if (usual.encoding.empty()) usual.encoding = input.encoding;
  if (is_of_edges && !usual.unweighted) usual.weighted |= input.weighted;
  FileArguments alike = usual;
  if (alike.delimiter.empty()) alike.delimiter = input.delimiter;
  FileArguments with_decimal = usual;
  if (usual.decimal.empty()) with_decimal.decimal = alike.decimal = input.decimal;
  if (is_of_edges && alike.columns.empty()) alike.columns = input.columns;
  // The input's columns are tried first if they are named, as names cannot match the wrong columns.
  // Column numbers would match any file.
  const bool has_names = !alike.columns.empty() &&
                         alike.columns[0].find_first_not_of("0123456789") != std::string::npos;
  FileArguments by_ends = alike;
  by_ends.columns.resize(std::min<std::size_t>(by_ends.columns.size(), 2));
  if (has_names && own.columns.empty()) return {alike, by_ends, usual, with_decimal, own};
  return {usual, with_decimal, alike, own};
}

template <class Read>
auto load(Session& session, const std::string& option, const std::string& path, bool is_of_edges,
          Read read) {
  std::error_code unknown;
  const bool is_pipe = session.comm().any(
      session.comm().rank() == 0 && (path == "-" || std::filesystem::is_other(path, unknown)));
  const auto own = own_arguments(session, option);
  std::vector<FileArguments> tried;
  std::string complaint;
  for (const FileArguments& way : readings(session, option, is_of_edges)) {
    const auto is_same = [&](const FileArguments& other) {
      return std::tie(way.encoding, way.delimiter, way.decimal, way.columns, way.weighted) ==
             std::tie(other.encoding, other.delimiter, other.decimal, other.columns,
                      other.weighted);
    };
    const bool is_plain = way.columns == own.columns;
    if (std::any_of(tried.begin(), tried.end(), is_same) ||
        (is_pipe && (!tried.empty() || !is_plain)))
      continue;
    tried.push_back(way);
    try {
      ReadSummary summary;
      auto result = read(file_options(way), summary);
      for (const auto& warning : summary.warnings)
        session.warn(path + ": " + with_own_options(warning, option));
      return result;
    } catch (const InputError& error) {
      if (complaint.empty() && is_plain) complaint = with_own_options(error.what(), option);
    } catch (const InvalidArgument& error) {
      throw InvalidArgument(with_own_options(error.what(), option));
    }
  }
  throw InputError(complaint);
}

template <class List>
List unless_empty(Session& session, const std::string& path, const char* things, List list) {
  if (list.empty())
    session.warn(path + " lists no " + things + "; check that it is the right file");
  return list;
}

}  // namespace

std::vector<Edge> load_edges(Session& session, const std::string& option, const std::string& path,
                             const Graph& graph) {
  auto edges =
      load(session, option, path, true, [&](const ReadOptions& options, ReadSummary& summary) {
        return read_edges(path, graph, options, &summary);
      });
  if (session.input_is_undirected || own_arguments(session, option).undirected) {
    for (std::size_t k = 0, given = edges.size(); k < given; ++k)
      edges.push_back(edges[k].reversed());
  }
  return unless_empty(session, path, "edges", std::move(edges));
}

std::vector<Edit> load_edits(Session& session, const Graph& graph) {
  const auto& arguments = session.arguments();
  const auto listed = load(session, "--edits", arguments.edits, true,
                           [&](const ReadOptions& options, ReadSummary& summary) {
                             return read_edits(arguments.edits, graph, arguments.edit.edge_weight,
                                               options, &summary);
                           });
  const auto edges = edges_of(listed);
  const std::set<Edge> given(edges.begin(), edges.end());
  const bool both_ways = own_arguments(session, "--edits").undirected;
  std::vector<Edit> edits;
  for (const Edit& edit : listed) {
    edits.push_back(edit);
    if (given.count(edit.edge.reversed()) > 0) continue;
    if (both_ways) {
      edits.push_back(edit);
      edits.back().edge = edit.edge.reversed();
    } else if (session.input_is_undirected) {
      session.warn(
          "the input is undirected, but each edit changes one direction; use --edits-undirected to "
          "change both");
    }
  }
  return unless_empty(session, arguments.edits, "edits", std::move(edits));
}

std::vector<EdgeValue> load_edge_values(Session& session, const std::string& option,
                                        const std::string& path, const Graph& graph) {
  auto values =
      load(session, option, path, true, [&](const ReadOptions& options, ReadSummary& summary) {
        return read_edge_values(path, graph, options, &summary);
      });
  if (own_arguments(session, option).undirected) {
    std::set<Edge> given;
    for (const auto& [edge, value] : values) given.insert(edge);
    for (std::size_t k = 0, count = values.size(); k < count; ++k) {
      if (given.count(values[k].edge.reversed()) == 0)
        values.push_back({values[k].edge.reversed(), values[k].value});
    }
  }
  return unless_empty(session, path, "edges", std::move(values));
}

std::vector<NodeValue> load_nodes(Session& session, const std::string& option,
                                  const std::string& path, const Graph& graph,
                                  std::optional<Side> side) {
  return unless_empty(
      session, path, "nodes",
      load(session, option, path, false, [&](const ReadOptions& options, ReadSummary& summary) {
        return read_nodes(path, graph, options, &summary, side);
      }));
}

LocalColumns load_vectors(Session& session, const std::string& option, const std::string& path,
                          const LabelledMatrix& input, Side side) {
  return load(session, option, path, false, [&](const ReadOptions& options, ReadSummary& summary) {
    auto columns = read_vectors(path, input.matrix, side, input.labels(side), options, &summary);
    session.note(summary.description);
    return columns;
  });
}

ComplexColumns load_complex_vectors(Session& session, const std::string& option,
                                    const std::string& path, const LabelledMatrix& input,
                                    Side side) {
  return load(session, option, path, false, [&](const ReadOptions& options, ReadSummary& summary) {
    auto columns =
        read_complex_vectors(path, input.matrix, side, input.labels(side), options, &summary);
    session.note(summary.description);
    return columns;
  });
}

LabelledMatrix load_side_matrix(Session& session, const std::string& option,
                                const std::string& path, const LayoutOptions& layout) {
  return load(session, option, path, true, [&](ReadOptions options, ReadSummary& summary) {
    options.layout = layout;
    auto matrix = read_matrix(path, session.comm(), options, &summary);
    session.note(summary.description);
    return matrix;
  });
}

}  // namespace diaulos::cli

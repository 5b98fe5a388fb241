/// @file
/// Reads a subcommand's input as its options say, and records in the session what was read.
#pragma once

#include <diaulos/io/edits.hpp>
#include <diaulos/io/read.hpp>
#include <diaulos/io/vectors.hpp>

#include "session.hpp"

namespace diaulos::cli {

enum class NegativeWeights { refused, allowed };

Graph load_graph(Session& session, NegativeWeights negative = NegativeWeights::refused);
LabelledMatrix load_matrix(Session& session);
ComplexMatrix load_complex_matrix(Session& session);

/// --beta, or what --relative-beta makes it.
double beta_of(Session& session, const Graph& graph);

/// The library's options for what the command line says of a file.
ReadOptions file_options(const FileArguments& file);

/// @name Further files
/// Each is named by an `option` such as "--protect", and its messages advise that file's own
/// options, such as --protect-header. Where it cannot be read by itself, the input's encoding,
/// delimiter, decimal mark and columns are tried.
/// @{

/// Both directions of each edge, if the input is undirected.
std::vector<Edge> load_edges(Session& session, const std::string& option, const std::string& path,
                             const Graph& graph);
/// The file of --edits.
std::vector<Edit> load_edits(Session& session, const Graph& graph);
std::vector<EdgeValue> load_edge_values(Session& session, const std::string& option,
                                        const std::string& path, const Graph& graph);
std::vector<NodeValue> load_nodes(Session& session, const std::string& option,
                                  const std::string& path, const Graph& graph,
                                  std::optional<Side> side = std::nullopt);
LocalColumns load_vectors(Session& session, const std::string& option, const std::string& path,
                          const LabelledMatrix& input, Side side);
ComplexColumns load_complex_vectors(Session& session, const std::string& option,
                                    const std::string& path, const LabelledMatrix& input,
                                    Side side);
/// It is laid out by `layout`, such as the input's layout().options().
LabelledMatrix load_side_matrix(Session& session, const std::string& option,
                                const std::string& path, const LayoutOptions& layout = {});
/// @}

}  // namespace diaulos::cli

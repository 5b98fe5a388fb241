/// @file
/// Writing graphs and scores. All calls are collective. Each rank formats a part, and writes it at
/// its own offset where it can. A file appears whole or not at all, as an OutputFile does, and its
/// bytes do not depend on the number of ranks.
#pragma once

#include <diaulos/core/report.hpp>
#include <diaulos/graph/graph.hpp>
#include <optional>
#include <string>
#include <vector>

namespace diaulos {

/// Writes CSV, or TSV if the name ends in .tsv, with the header
/// node,hub,authority,log_hub,log_authority, in node order, from natural logarithms in the order of
/// graph.local_nodes(). A two-mode network gets a last column, mode, that says source or target.
void write_scores(const std::string& path, const Graph& graph, const std::vector<double>& log_hub,
                  const std::vector<double>& log_authority);

/// Writes a file that read_graph reads back as the same graph. The extension chooses the format:
/// .mtx, .csv, .tsv, .net or .paj, .gml, .graphml, .petsc, and for any other an edge list.
/// Labels and isolated nodes for which the format has no place go into comments. Returns a note for
/// the user in that case, as other programs will not see them. PETSc keeps no labels.
/// Where a two-mode network has a label on both sides, a format that lists all nodes gets L before
/// the labels of the sources and R before those of the targets.
std::vector<std::string> write_graph(const std::string& path, const Graph& graph,
                                     const ProgressCallback& progress = {});

/// The same for a generated graph, whose nodes are labelled from 1. A list or table of its edges
/// leaves out the isolated nodes, with a note.
std::vector<std::string> write_graph(const std::string& path, const Communicator& comm,
                                     EdgeList edges, const ProgressCallback& progress = {});

enum class OutputKind { graph, table, vectors };

/// A warning if the extension promises a format in which that kind of output is not written, as
/// scores.xlsx does. Not collective.
std::optional<std::string> misleading_name(const std::string& path, OutputKind kind);

}  // namespace diaulos

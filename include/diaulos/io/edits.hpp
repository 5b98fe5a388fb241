/// @file
/// Short lists of edges, edits and nodes, by label. A table means what it would as a graph's file.
/// All calls are collective, with one list on all ranks.
#pragma once

#include <diaulos/graph/graph.hpp>
#include <diaulos/io/read.hpp>
#include <string>
#include <vector>

namespace diaulos {

/// The edges of an edge list or a table, in the file's order; both directions of an undirected
/// one. A label that the graph lacks is an InputError.
std::vector<Edge> read_edges(const std::string& path, const Graph& graph,
                             const FormatOptions& options = {}, ReadSummary* summary = nullptr);

struct EdgeValue {
  Edge edge;
  double value = 0;
};

/// The same with a value for each edge, such as its cost: from the column cost, price, value or
/// weight, or else from the one after the ends. A value that is missing or negative, or an edge
/// with two different values, is an InputError.
std::vector<EdgeValue> read_edge_values(const std::string& path, const Graph& graph,
                                        const FormatOptions& options = {},
                                        ReadSummary* summary = nullptr);

struct NodeValue {
  NodeId node = 0;
  double value = 1;
};

/// The nodes of a list or table, each once, with a label in each row and perhaps a value that is
/// not negative. A label that both modes of a two-mode network have means the node on `side`.
/// Without a side, the table needs a column "mode" that says source or target.
std::vector<NodeValue> read_nodes(const std::string& path, const Graph& graph,
                                  const FormatOptions& options = {}, ReadSummary* summary = nullptr,
                                  std::optional<Side> side = std::nullopt);

/// The edits of a table with the columns source, target and perhaps action and weight, as
/// write_edits makes it. Without an action, an edge of the graph is to be removed and any other
/// added. An addition without a weight gets `edge_weight`.
std::vector<Edit> read_edits(const std::string& path, const Graph& graph, double edge_weight = 1,
                             const FormatOptions& options = {}, ReadSummary* summary = nullptr);

/// Writes CSV, or TSV if the name ends in .tsv, with the header
/// step,action,source,target,weight,score. If `totals` is given, it has T_hC (left) and T_aC
/// (right) after step 1, 2, …, and each row also gets total_hub, total_authority, log_total_hub and
/// log_total_authority.
void write_edits(const std::string& path, const Graph& graph, const std::vector<Edit>& edits,
                 const std::vector<PerSide<Scaled>>& totals = {});

}  // namespace diaulos

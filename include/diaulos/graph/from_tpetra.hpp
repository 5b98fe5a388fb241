/// @file
/// Between a Graph and an application's own Tpetra objects. All calls are collective.
#pragma once

#include <Tpetra_CrsGraph_fwd.hpp>
#include <Tpetra_CrsMatrix_fwd.hpp>
#include <diaulos/graph/graph.hpp>
#include <vector>

namespace diaulos {

/// The graph of a square, fill-complete matrix or pattern. The global indices of its range map,
/// which need not be contiguous, become the labels. A matrix gives a weighted graph.
Graph make_graph(const Tpetra::CrsMatrix<double>& matrix, const LayoutOptions& options = {});
Graph make_graph(const Tpetra::CrsGraph<>& pattern, const LayoutOptions& options = {});

/// Moves values in the order of graph.local_nodes(), such as Scores::log_hub, to a vector on
/// `map`, whose global indices are labels of the graph.
Teuchos::RCP<Vector> on_map(const Graph& graph, const std::vector<double>& values,
                            const Teuchos::RCP<const Map>& map);

}  // namespace diaulos

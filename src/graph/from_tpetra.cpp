#include <fmt/format.h>

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/graph/from_tpetra.hpp>

#include "core/compat.hpp"
#include "graph/node_values.hpp"

namespace diaulos {
namespace {

std::vector<std::int64_t> indices_of(const Map& map) {
  std::vector<std::int64_t> indices(compat::local_size(map));
  for (std::size_t k = 0; k < indices.size(); ++k) {
    indices[k] = map.getGlobalElement(static_cast<Map::local_ordinal_type>(k));
  }
  return indices;
}

/// The map's global indices as labels, sorted by dealing each rank an equal range of values.
Labels labels_of(const Communicator& comm, const Map& map) {
  const std::int64_t lowest = map.getMinAllGlobalIndex();
  const std::int64_t span = map.getMaxAllGlobalIndex() - lowest + 1;
  const auto count = static_cast<std::int64_t>(map.getGlobalNumElements());
  if (count == 0 || span == count) return Labels::consecutive(comm, count, count == 0 ? 0 : lowest);
  const std::int64_t share = span / comm.size() + 1;
  auto run =
      comm.route(indices_of(map), [&](std::int64_t index) { return (index - lowest) / share; });
  std::sort(run.begin(), run.end());
  return Labels::integers(comm, std::move(run));
}

/// The node that each of the map's local entries stands for.
std::vector<NodeId> nodes_of(const Communicator& comm, const Labels& labels, const Map& map) {
  std::vector<std::string> names;
  for (const auto index : indices_of(map)) names.push_back(std::to_string(index));
  const auto found = labels.find(names);
  std::vector<NodeId> nodes;
  comm.agree([&] {
    for (std::size_t k = 0; k < found.size(); ++k) {
      if (!found[k]) {
        throw InvalidArgument(
            fmt::format("the global index {} is not a node of the graph", names[k]));
      }
      nodes.push_back(*found[k]);
    }
  });
  return nodes;
}

/// `matrix` gives the weights, or is null.
Graph convert(const Tpetra::CrsGraph<>& pattern, const Tpetra::CrsMatrix<double>* matrix,
              const LayoutOptions& options) {
  const Communicator comm = pattern.getComm();
  if (comm.any(!(matrix != nullptr ? matrix->isFillComplete() : pattern.isFillComplete()))) {
    throw InvalidArgument("call fillComplete() before making a graph");
  }
  const auto size = pattern.getRangeMap()->getGlobalNumElements();
  if (size != pattern.getDomainMap()->getGlobalNumElements()) {
    throw InvalidArgument(fmt::format("a graph needs a square matrix, and this one is {} × {}",
                                      size, pattern.getDomainMap()->getGlobalNumElements()));
  }

  auto labels = labels_of(comm, *pattern.getRangeMap());
  const auto sources = nodes_of(comm, labels, *pattern.getRowMap());
  const auto targets = nodes_of(comm, labels, *pattern.getColMap());
  EdgeList list;
  list.rows = list.columns = labels.size();
  list.weighted = matrix != nullptr;
  Tpetra::CrsGraph<>::local_inds_host_view_type columns;
  Tpetra::CrsMatrix<double>::values_host_view_type values;
  for (std::size_t k = 0; k < sources.size(); ++k) {
    const auto row = static_cast<Map::local_ordinal_type>(k);
    if (matrix != nullptr) {
      matrix->getLocalRowView(row, columns, values);
      list.weights.insert(list.weights.end(), values.data(), values.data() + values.size());
    } else {
      pattern.getLocalRowView(row, columns);
    }
    for (std::size_t e = 0; e < columns.size(); ++e)
      list.edges.push_back({sources[k], targets[columns(e)]});
  }
  return {SparseMatrix(comm, std::move(list), options), std::move(labels)};
}

}  // namespace

Graph make_graph(const Tpetra::CrsMatrix<double>& matrix, const LayoutOptions& options) {
  return convert(*matrix.getCrsGraph(), &matrix, options);
}

Graph make_graph(const Tpetra::CrsGraph<>& pattern, const LayoutOptions& options) {
  return convert(pattern, nullptr, options);
}

Teuchos::RCP<Vector> on_map(const Graph& graph, const std::vector<double>& values,
                            const Teuchos::RCP<const Map>& map) {
  const auto own_map = graph.getRangeMap();
  graph.comm().agree([&] {
    if (values.size() != compat::local_size(*own_map)) {
      throw InvalidArgument(fmt::format("{} values were given for {} local nodes", values.size(),
                                        compat::local_size(*own_map)));
    }
  });
  const auto nodes = nodes_of(graph.comm(), graph.labels(), *map);
  const auto moved = values_at(graph, values, nodes);
  return Teuchos::rcp(new Vector(map, Teuchos::arrayViewFromVector(moved)));
}

}  // namespace diaulos

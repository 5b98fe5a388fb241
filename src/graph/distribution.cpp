#include "graph/distribution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <diaulos/core/error.hpp>

#include "core/blocks.hpp"
#include "core/large_vectors.hpp"

namespace diaulos {
namespace {

/// A list travels in batches of this many, so that the buffers add little to the peak memory.
constexpr std::size_t batch_entries = std::size_t{1} << 16U;

PerSide<std::int64_t> checked(const Communicator& comm, const PerSide<std::int64_t>& sizes) {
  comm.agree([&] {
    if (sizes.left >= 0 && sizes.right >= 0) return;
    throw InvalidArgument(fmt::format("a matrix cannot be {} × {}", sizes.left, sizes.right));
  });
  return sizes;
}

void check(const EdgeList& list) {
  if (list.weights.size() != (list.weighted ? list.edges.size() : 0)) {
    throw InvalidArgument(fmt::format("{} weights were given for {} {} edges", list.weights.size(),
                                      list.edges.size(),
                                      list.weighted ? "weighted" : "unweighted"));
  }
  for (const auto& [row, column] : list.edges) {
    if (row < 0 || row >= list.rows || column < 0 || column >= list.columns) {
      throw InvalidArgument(fmt::format("the entry ({}, {}) is outside a {} × {} matrix", row,
                                        column, list.rows, list.columns));
    }
  }
  check_finite_weights(list.weights);
}

/// Finds each edge's position, and the rank whose block it is in.
template <class Integer>
DIAULOS_BLOCK_FUNCTION void locate(Layout layout, PerSide<Coordinates> coordinates,
                                   std::size_t count, const Edge* edges,
                                   LocalEntries::Position* positions, int* owners) {
#pragma omp simd
  for (std::size_t k = 0; k < count; ++k) {
    const auto source = layout.place_in(static_cast<Integer>(edges[k].source));
    const auto target = layout.place_in(static_cast<Integer>(edges[k].target));
    positions[k].row = coordinates.left.of(layout.grid_column(source.rank), source.index);
    positions[k].column = coordinates.right.of(layout.grid_row(target.rank), target.index);
    owners[k] = layout.block_between(source.rank, target.rank);
  }
}

/// Sends items[k] to the rank owners[k].
template <class T>
std::vector<T> send(const Communicator& comm, const std::vector<T>& items,
                    const std::vector<int>& owners) {
  return comm.route(items, [&](const T& item) { return owners[&item - items.data()]; });
}

}  // namespace

Distribution::Distribution(const Communicator& communicator, const LayoutOptions& options,
                           const PerSide<std::int64_t>& shape, bool has_weights,
                           std::size_t expected)
    : comm(communicator),
      layout(comm.size(), options.grid_columns),
      sizes(checked(comm, shape)),
      weighted(has_weights),
      coordinates{{layout, Side::left, sizes.left}, {layout, Side::right, sizes.right}} {
  constexpr double usual_imbalance = 1.25;
  const auto share = static_cast<std::size_t>(
      usual_imbalance * comm.sum(static_cast<double>(expected)) / comm.size());
  comm.agree([&] {
    reserve_gradually(entries.positions, share);
    if (weighted) reserve_gradually(entries.weights, share);
  });
}

void Distribution::add(const Edge* edges, const double* weights, std::size_t count) {
  LocalEntries batch{std::vector<LocalEntries::Position>(count), {}};
  std::vector<int> owners(count);
  const bool narrow = std::max(sizes.left, sizes.right) <= INT32_MAX - layout.ranks();
  const auto run = narrow ? locate<std::int32_t> : locate<NodeId>;
  run(layout, coordinates, count, edges, batch.positions.data(), owners.data());
  if (weighted) batch.weights.assign(weights, weights + count);
  if (comm.size() > 1) {
    batch.positions = send(comm, batch.positions, owners);
    if (weighted) batch.weights = send(comm, batch.weights, owners);
  }
  comm.agree([&] {
    append(entries.positions, batch.positions);
    append(entries.weights, batch.weights);
  });
}

void Distribution::add(EdgeList list) {
  comm.agree([&] { check(list); });
  Consumer edges_read(list.edges);
  Consumer weights_read(list.weights);
  const std::size_t longest = comm.max<std::uint64_t>(list.edges.size());
  for (std::size_t done = 0; done < longest; done += batch_entries) {
    const auto first = std::min(done, list.edges.size());
    const auto count = std::min(batch_entries, list.edges.size() - first);
    add(list.edges.data() + first, list.weights.data() + (weighted ? first : 0), count);
    edges_read.done_with(first + count);
    weights_read.done_with(first + count);
  }
}

SparseMatrix Distribution::finish() && {
  return SparseMatrix(std::move(*this));
}

}  // namespace diaulos

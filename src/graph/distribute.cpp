#include "graph/distribute.hpp"

#include <algorithm>
#include <array>

#include "core/blocks.hpp"
#include "core/large_vectors.hpp"

namespace diaulos {
namespace {

/// Entries travel in batches of this many, so that the buffers add little to the peak memory.
constexpr std::size_t batch_entries = std::size_t{1} << 16U;

/// Enough edges for a vector loop, whose results stay in the first-level cache.
constexpr std::size_t edges_at_once = 256;

DIAULOS_BLOCK_FUNCTION void place_ends(Layout layout, std::size_t count, const Edge* edges,
                                       int* ranks, std::int64_t* indices) {
#pragma omp simd
  for (std::size_t k = 0; k < count; ++k) {
    const auto source = layout.place(edges[k].source);
    const auto target = layout.place(edges[k].target);
    ranks[2 * k] = source.rank;
    ranks[2 * k + 1] = target.rank;
    indices[2 * k] = source.index;
    indices[2 * k + 1] = target.index;
  }
}

/// Finds the position of as many edges as `owners` has room for, and the rank whose block it is in.
void locate(const Layout& layout, const PerSide<Coordinates>& coordinates, const Edge* edges,
            std::vector<LocalEntries::Position>& positions, std::vector<int>& owners) {
  positions.resize(owners.size());
  if (layout.ranks() == 1) {
    std::transform(edges, edges + owners.size(), positions.begin(), [](const Edge& edge) {
      return LocalEntries::Position{static_cast<Slot>(edge.source), static_cast<Slot>(edge.target)};
    });
    return;
  }
  std::array<int, 2 * edges_at_once> ranks{};
  std::array<std::int64_t, 2 * edges_at_once> indices{};
  const int columns = layout.grid_columns();
  for (std::size_t first = 0; first < owners.size(); first += edges_at_once) {
    const auto count = std::min(edges_at_once, owners.size() - first);
    place_ends(layout, count, edges + first, ranks.data(), indices.data());
    for (std::size_t k = 0; k < count; ++k) {
      const int source = ranks[2 * k];
      const int target = ranks[2 * k + 1];
      positions[first + k] = {coordinates.left.of({source, indices[2 * k]}),
                              coordinates.right.of({target, indices[2 * k + 1]})};
      owners[first + k] = coordinates.left.line(source) * columns + coordinates.right.line(target);
    }
  }
}

/// Sends items[k] to the rank owners[k].
template <class T>
std::vector<T> send(const Communicator& comm, const std::vector<T>& items,
                    const std::vector<int>& owners) {
  return comm.route(items, [&](const T& item) { return owners[&item - items.data()]; });
}

}  // namespace

LocalEntries distribute(const Communicator& comm, const Layout& layout,
                        const PerSide<Coordinates>& coordinates, EdgeList list) {
  constexpr double usual_imbalance = 1.25;
  const auto expected = static_cast<std::size_t>(
      usual_imbalance * comm.sum(static_cast<double>(list.edges.size())) / comm.size());
  LocalEntries entries;
  comm.agree([&] {
    reserve_gradually(entries.positions, expected);
    if (list.weighted) reserve_gradually(entries.weights, expected);
  });

  Consumer edges_read(list.edges);
  Consumer weights_read(list.weights);
  LocalEntries batch;
  std::vector<int> owners;
  const std::size_t longest = comm.max<std::uint64_t>(list.edges.size());
  for (std::size_t done = 0; done < longest; done += batch_entries) {
    const auto first = std::min(done, list.edges.size());
    const auto count = std::min(batch_entries, list.edges.size() - first);
    owners.resize(count);
    locate(layout, coordinates, list.edges.data() + first, batch.positions, owners);
    if (list.weighted)
      batch.weights.assign(list.weights.data() + first, list.weights.data() + first + count);
    edges_read.done_with(first + count);
    weights_read.done_with(first + count);
    if (comm.size() > 1) {
      batch.positions = send(comm, batch.positions, owners);
      if (list.weighted) batch.weights = send(comm, batch.weights, owners);
    }
    comm.agree([&] {
      append(entries.positions, batch.positions);
      append(entries.weights, batch.weights);
    });
  }
  return entries;
}

}  // namespace diaulos

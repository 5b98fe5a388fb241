#include "graph/layout/distribution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <diaulos/core/error.hpp>
#include <numeric>

#include "core/counting.hpp"
#include "core/host_function.hpp"
#include "core/large_vectors.hpp"
#include "core/tasks.hpp"
#include "graph/layout/partition.hpp"
#include "graph/layout/tpetra_maps.hpp"

namespace diaulos {
namespace {

/// A list travels in batches of this many for each thread, so that the buffers add little to the
/// peak memory.
constexpr std::size_t batch_entries = std::size_t{1} << 16U;

PerSide<std::int64_t> checked(const Communicator& comm, const PerSide<std::int64_t>& sizes) {
  comm.agree([&] {
    if (sizes.left >= 0 && sizes.right >= 0) return;
    throw InvalidArgument(fmt::format("a matrix cannot be {} × {}", sizes.left, sizes.right));
  });
  return sizes;
}

/// Why the indices of such a matrix would overflow, or "" if they would not.
std::string index_overflow(const Layout& layout, const PerSide<std::int64_t>& sizes) {
  for (const Side side : both_sides) {
    const int line = side == Side::left ? layout.grid_columns() : layout.grid_rows();
    if (layout.largest_count(sizes[side]) >= Axis::left_out / line - 1) {
      return fmt::format(
          "{} nodes are too many for a {} × {} grid of ranks, whose local indices have 32 bits; "
          "use "
          "more ranks, in a squarer grid",
          sizes[side], layout.grid_rows(), layout.grid_columns());
    }
  }
  return ordinal_overflow(layout, std::max(sizes.left, sizes.right));
}

Layout checked_layout(int ranks, const LayoutOptions& options, const PerSide<std::int64_t>& sizes) {
  Layout layout = initial_layout(ranks, options, std::max(sizes.left, sizes.right));
  if (const auto why = index_overflow(layout, sizes); !why.empty()) throw InvalidArgument(why);
  return layout;
}

void check(const EdgeList& list) {
  if (list.weights.size() != (list.weighted ? list.edges.size() : 0)) {
    throw InvalidArgument(fmt::format("{} weights were given for {} {} edges", list.weights.size(),
                                      list.edges.size(),
                                      list.weighted ? "weighted" : "unweighted"));
  }
  parallel::for_runs(
      "diaulos::graph::check", list.edges.size(), 4 * batch_entries,
      [&](std::size_t first, std::size_t end) {
        for (auto k = first; k < end; ++k) {
          const auto [row, column] = list.edges[k];
          if (row >= 0 && row < list.rows && column >= 0 && column < list.columns) continue;
          throw InvalidArgument(fmt::format("the entry ({}, {}) is outside a {} × {} matrix", row,
                                            column, list.rows, list.columns));
        }
      });
  check_finite_weights(list.weights);
}

template <class Integer>
struct HashedPlace {
  static Layout::Place of(const Layout& layout, NodeId node) {
    return layout.hashed_place(static_cast<Integer>(node));
  }
};

struct OnlyRank {
  static Layout::Place of(const Layout& /*layout*/, NodeId node) { return {0, node}; }
};

struct AnyPlace {
  static Layout::Place of(const Layout& layout, NodeId node) { return layout.place(node); }
};

/// Finds each edge's position, and the rank whose block it is in.
template <class Place>
DIAULOS_HOST_BLOCK_FUNCTION void locate(const Distribution& matrix, std::size_t count,
                                        const Edge* edges, LocalEntries::Position* positions,
                                        int* owners) {
  // Local copies, which the stores below cannot alias.
  const Layout layout = matrix.layout;
  const PerSide<Coordinates> coordinates = matrix.coordinates;
#pragma omp simd
  for (std::size_t k = 0; k < count; ++k) {
    const auto source = Place::of(layout, edges[k].source);
    const auto target = Place::of(layout, edges[k].target);
    positions[k].row = coordinates.left.of(layout.grid_column(source.rank), source.index);
    positions[k].column = coordinates.right.of(layout.grid_row(target.rank), target.index);
    owners[k] = layout.block_between(source.rank, target.rank);
  }
}

/// Calls take(first, count) for the batches of `size` items, and equally often on every rank.
template <class Take>
void in_batches(const Communicator& comm, std::size_t size, const Take& take) {
  const std::size_t longest = comm.max<std::uint64_t>(size);
  const std::size_t length =
      batch_entries * comm.min<std::uint64_t>(parallel::parts_for(longest, 2 * batch_entries));
  for (std::size_t done = 0; done < longest; done += length) {
    const auto first = std::min(done, size);
    take(first, std::min(length, size - first));
  }
}

/// A batch, cut up for the threads. `weights` is null if there are none.
std::vector<EntryRun> runs_of(const Edge* edges, const double* weights, std::size_t count) {
  std::vector<EntryRun> runs;
  for (std::size_t first = 0; first < count; first += batch_entries) {
    runs.push_back({edges + first, weights != nullptr ? weights + first : nullptr,
                    std::min(batch_entries, count - first)});
  }
  return runs;
}

/// Sends items[k] to the rank owners[k].
template <class T, class Allocator>
std::vector<T> send(const Communicator& comm, const std::vector<T, Allocator>& items,
                    const UnsetVector<int>& owners) {
  // Each rank has several buckets in turn, so that neighbouring items do not wait for one counter.
  constexpr std::size_t lanes = 8;
  const auto bucket = [owner = owners.data()](std::size_t k) {
    return owner[k] * lanes + k % lanes;
  };
  std::vector<std::int64_t> next(comm.size() * lanes);
  tally(items.size(), bucket, next.data());
  ByRank<T> grouped{std::vector<T>(items.size()), std::vector<std::int64_t>(comm.size())};
  for (std::size_t b = 0; b < next.size(); ++b) grouped.counts[b / lanes] += next[b];
  std::exclusive_scan(next.begin(), next.end(), next.begin(), std::int64_t{0});
  deal(items.size(), bucket, next.data(),
       [from = items.data(), to = grouped.items.data()](std::size_t k, std::int64_t at) {
         to[at] = from[k];
       });
  return comm.exchange(std::move(grouped)).items;
}

}  // namespace

Distribution::Distribution(const Communicator& communicator, const LayoutOptions& options,
                           const PerSide<std::int64_t>& shape, bool has_weights,
                           std::size_t expected)
    : comm(communicator),
      requested(options),
      sizes(checked(comm, shape)),
      layout(checked_layout(comm.size(), options, sizes)),
      weighted(has_weights),
      coordinates{{layout, Side::left, sizes.left}, {layout, Side::right, sizes.right}} {
  // Reserved memory costs nothing until it is used, and a rank that needs more can still grow.
  constexpr double usual_imbalance = 1.25;
  const auto share = static_cast<std::size_t>(
      usual_imbalance * comm.sum(static_cast<double>(expected)) / comm.size());
  comm.agree([&] {
    reserve_gradually(entries.positions, share);
    if (weighted) reserve_gradually(entries.weights, share);
  });
}

void Distribution::add(const std::vector<EntryRun>& runs) {
  const bool narrow = std::max(sizes.left, sizes.right) <= narrow_limit - layout.ranks();
  auto place = narrow ? locate<HashedPlace<std::int32_t>> : locate<HashedPlace<NodeId>>;
  if (layout.partition() != Partition::hashed) place = locate<AnyPlace>;
  if (comm.size() == 1) place = locate<OnlyRank>;

  std::vector<std::size_t> starts{0};
  for (const EntryRun& run : runs) starts.push_back(starts.back() + run.count);
  LocalEntries batch;
  LocalEntries& located = comm.size() == 1 ? entries : batch;
  UnsetVector<int> owners;
  comm.agree([&] {
    const std::size_t before = located.positions.size();
    const auto extend = [&](auto& items) {
      if (&located == &entries) reserve_more(items, starts.back());
      items.resize(before + starts.back());
    };
    extend(located.positions);
    if (weighted) extend(located.weights);
    owners.resize(starts.back());
    parallel::for_tasks("diaulos::graph::locate", runs.size(), [&](std::size_t k) {
      const auto at = before + starts[k];
      place(*this, runs[k].count, runs[k].edges, located.positions.data() + at,
            owners.data() + starts[k]);
      if (weighted) std::copy_n(runs[k].weights, runs[k].count, located.weights.data() + at);
    });
  });
  if (comm.size() == 1) return;
  const auto positions = send(comm, batch.positions, owners);
  const auto weights = weighted ? send(comm, batch.weights, owners) : std::vector<double>();
  comm.agree([&] {
    append(entries.positions, positions);
    append(entries.weights, weights);
  });
}

void Distribution::add(EdgeList list) {
  comm.agree([&] { check(list); });
  Consumer edges_read(list.edges);
  Consumer weights_read(list.weights);
  in_batches(comm, list.edges.size(), [&](std::size_t first, std::size_t count) {
    add(runs_of(list.edges.data() + first, weighted ? list.weights.data() + first : nullptr,
                count));
    edges_read.done_with(first + count);
    weights_read.done_with(first + count);
  });
}

Edge Distribution::edge_at(const LocalEntries::Position& position) const {
  const auto node = [&](Side side, Slot coordinate) {
    const auto place = coordinates[side].place(coordinates[side].line(comm.rank()), coordinate);
    return layout.node(place.rank, place.index);
  };
  return {node(Side::left, position.row), node(Side::right, position.column)};
}

bool Distribution::fits(const Layout& layout, const PerSide<std::int64_t>& shape) {
  return index_overflow(layout, shape).empty();
}

// The choice needs all the entries, and until then only hashing is sure to spread them evenly.
void Distribution::choose_layout() {
  if (requested.partition != Partition::automatic) return;
  const auto better = better_layout(*this, requested.first_nodes);
  const bool defer_maps = requested.defer_maps;
  requested = better.value_or(layout).options();
  requested.defer_maps = defer_maps;
  if (!better) return;

  Distribution moved(comm, requested, sizes, weighted, entries.positions.size());
  Consumer positions_read(entries.positions);
  Consumer weights_read(entries.weights);
  std::vector<Edge> edges;
  in_batches(comm, entries.positions.size(), [&](std::size_t first, std::size_t count) {
    edges.resize(count);
    for (std::size_t k = 0; k < count; ++k) edges[k] = edge_at(entries.positions[first + k]);
    moved.add(runs_of(edges.data(), weighted ? entries.weights.data() + first : nullptr, count));
    positions_read.done_with(first + count);
    weights_read.done_with(first + count);
  });
  *this = std::move(moved);
}

SparseMatrix Distribution::finish() && {
  choose_layout();
  return SparseMatrix(std::move(*this));
}

}  // namespace diaulos

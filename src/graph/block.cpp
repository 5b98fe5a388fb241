#include "graph/block.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <diaulos/core/error.hpp>
#include <numeric>

namespace diaulos {
namespace {

using Position = LocalEntries::Position;

/// Entries travel in batches of this many, so that the buffers add little to the peak memory.
constexpr std::size_t batch_entries = std::size_t{1} << 16U;

void check_finite(const std::vector<double>& weights) {
  for (const double weight : weights) {
    if (!std::isfinite(weight)) throw InvalidArgument(fmt::format("a weight is {}", weight));
  }
}

void check(const EdgeList& list) {
  if (list.rows < 0 || list.columns < 0) {
    throw InvalidArgument(fmt::format("a matrix cannot be {} × {}", list.rows, list.columns));
  }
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
  check_finite(list.weights);
}

/// Sends items[k] to the rank owners[k].
template <class T>
std::vector<T> send(const Communicator& comm, const std::vector<T>& items,
                    const std::vector<int>& owners) {
  return comm.route(items, [&](const T& item) { return owners[&item - items.data()]; });
}

/// The entries of this rank's block, by their coordinates.
std::vector<LocalEntries> distribute(const Communicator& comm, const Layout& layout,
                                     const PerSide<Coordinates>& coordinates, EdgeList list) {
  std::vector<LocalEntries> batches;
  std::vector<int> owners;
  const std::size_t longest = comm.max<std::uint64_t>(list.edges.size());
  for (std::size_t done = 0; done < longest; done += batch_entries) {
    const auto first = std::min(done, list.edges.size());
    const auto count = std::min(batch_entries, list.edges.size() - first);
    LocalEntries batch;
    batch.positions.resize(count);
    owners.resize(count);
    for (std::size_t k = 0; k < count; ++k) {
      const auto source = layout.place(list.edges[first + k].source);
      const auto target = layout.place(list.edges[first + k].target);
      batch.positions[k] = {coordinates.left.of(source), coordinates.right.of(target)};
      owners[k] = coordinates.left.line(source.rank) * layout.grid_columns() +
                  coordinates.right.line(target.rank);
    }
    if (list.weighted)
      batch.weights.assign(list.weights.data() + first, list.weights.data() + first + count);
    if (comm.size() > 1) {
      batch.positions = send(comm, batch.positions, owners);
      if (list.weighted) batch.weights = send(comm, batch.weights, owners);
    }
    batches.push_back(std::move(batch));
  }
  return batches;
}

/// Visits each position. `table` is what the visit looks up by row and by column, at random, so it
/// is fetched ahead.
template <class Visit>
void for_each_position(std::vector<Position>& positions, const PerSide<const Slot*>& table,
                       Visit visit) {
  constexpr std::size_t lookahead = 24;
  for (std::size_t k = 0; k < positions.size(); ++k) {
    if (k + lookahead < positions.size()) {
      __builtin_prefetch(table.left + positions[k + lookahead].row);
      __builtin_prefetch(table.right + positions[k + lookahead].column);
    }
    visit(positions[k]);
  }
}

PerSide<IndexSet> touched_coordinates(const PerSide<Coordinates>& coordinates,
                                      const std::vector<LocalEntries>& batches) {
  PerSide<IndexSet> touched{IndexSet(coordinates.left.limit()),
                            IndexSet(coordinates.right.limit())};
  for (const auto& batch : batches) {
    for (const auto [row, column] : batch.positions) {
      touched.left.insert(row);
      touched.right.insert(column);
    }
  }
  for (const Side side : both_sides) touched[side].seal();
  return touched;
}

/// Renumbers from coordinates to those in use, and returns how often each is used.
PerSide<std::vector<Slot>> count_uses(const PerSide<IndexSet>& touched,
                                      std::vector<LocalEntries>& batches) {
  PerSide<std::vector<Slot>> uses{large_vector<Slot>(touched.left.size()),
                                  large_vector<Slot>(touched.right.size())};
  for (auto& batch : batches) {
    for (auto& [row, column] : batch.positions) {
      row = static_cast<Slot>(touched.left.number(row));
      column = static_cast<Slot>(touched.right.number(column));
    }
    for_each_position(batch.positions, {uses.left.data(), uses.right.data()},
                      [&](const Position& position) {
                        ++uses.left[position.row];
                        ++uses.right[position.column];
                      });
  }
  return uses;
}

}  // namespace

Block::Block(const Communicator& communicator, const Layout& ranks, EdgeList list)
    : comm(communicator), layout(ranks), sizes{list.rows, list.columns}, weighted(list.weighted) {
  comm.agree([&] { check(list); });
  const PerSide<Coordinates> coordinates{{layout, Side::left, sizes.left},
                                         {layout, Side::right, sizes.right}};
  auto batches = distribute(comm, layout, coordinates, std::move(list));

  auto touched = touched_coordinates(coordinates, batches);
  const auto uses = count_uses(touched, batches);

  // Now that the degrees are known, renumber again, to slots.
  PerSide<std::vector<std::int64_t>> lengths;
  for (const Side side : both_sides) {
    axes[side] = std::make_unique<const Axis>(comm, layout, coordinates[side],
                                              layout.local_count(comm.rank(), sizes[side]),
                                              std::move(touched[side]), uses[side]);
    lengths[side].resize(axes[side]->node_of_slot.size());
    for (std::size_t k = 0; k < uses[side].size(); ++k)
      lengths[side][axes[side]->slot_of_touched[k]] = uses[side][k];
  }
  const PerSide<const Slot*> slots{axes.left->slot_of_touched.data(),
                                   axes.right->slot_of_touched.data()};
  for (auto& batch : batches) {
    for_each_position(batch.positions, slots, [&](Position& position) {
      position = {slots.left[position.row], slots.right[position.column]};
    });
  }

  comm.agree([&] {
    auto compressed = compress(std::move(batches), lengths.left, lengths.right);
    entries = std::move(compressed.matrix);
    repeats = compressed.repeats;
    check_finite(entries.weights);
  });
  repeats = comm.sum(repeats);
}

std::optional<Block::Found> Block::find(const Edge& edge) const {
  const auto source = layout.place(edge.source);
  const auto target = layout.place(edge.target);
  const Coordinates& rows = axes.left->coordinates;
  const Coordinates& columns = axes.right->coordinates;
  if (rows.line(source.rank) != rows.line(comm.rank()) ||
      columns.line(target.rank) != columns.line(comm.rank())) {
    return std::nullopt;
  }
  const auto row = axes.left->slot(source);
  const auto column = axes.right->slot(target);
  const auto entry = row && column ? entries.find(*row, *column) : -1;
  if (entry < 0) return std::nullopt;
  return Found{{*row, *column}, entry};
}

}  // namespace diaulos

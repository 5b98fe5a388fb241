#include "graph/block.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <diaulos/core/error.hpp>
#include <optional>

#include "graph/distribute.hpp"
#include "graph/renumbering.hpp"

namespace diaulos {
namespace {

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

}  // namespace

Block::Block(const Communicator& communicator, const Layout& ranks, EdgeList list)
    : comm(communicator), layout(ranks), sizes{list.rows, list.columns}, weighted(list.weighted) {
  comm.agree([&] { check(list); });
  const PerSide<Coordinates> coordinates{{layout, Side::left, sizes.left},
                                         {layout, Side::right, sizes.right}};
  auto local = distribute(comm, layout, coordinates, std::move(list));

  std::vector<Slot> row_sizes;
  for (const Side side : both_sides) {
    std::optional<Renumbering> keys;
    comm.agree([&] { keys.emplace(local.positions, side, coordinates[side].limit()); });
    axes[side] = std::make_unique<const Axis>(comm, layout, coordinates[side],
                                              layout.local_count(comm.rank(), sizes[side]),
                                              keys->touched(), keys->uses());
    const auto& slots = axes[side]->slot_of_touched;
    keys->to_slots(slots);
    if (side == Side::right) continue;
    row_sizes.resize(axes.left->node_of_slot.size());
    for (std::size_t k = 0; k < slots.size(); ++k) row_sizes[slots[k]] = keys->uses()[k];
  }

  comm.agree([&] {
    auto compressed = compress(std::move(local), row_sizes,
                               static_cast<std::int64_t>(axes.right->node_of_slot.size()));
    entries = std::move(compressed.matrix);
    repeats = compressed.repeats;
    check_finite(entries.weights);
  });
  repeats = comm.sum(repeats);
}

std::optional<Slot> Block::slot(Side side, NodeId node) const {
  const auto place = layout.place(node);
  const Coordinates& coordinates = axes[side]->coordinates;
  if (coordinates.line(place.rank) != coordinates.line(comm.rank())) return std::nullopt;
  return axes[side]->slot(place);
}

std::optional<Block::Found> Block::find(const Edge& edge) const {
  const auto row = slot(Side::left, edge.source);
  const auto column = slot(Side::right, edge.target);
  const auto entry = row && column ? entries.find(*row, *column) : -1;
  if (entry < 0) return std::nullopt;
  return Found{{*row, *column}, entry};
}

}  // namespace diaulos

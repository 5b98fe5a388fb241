#include "graph/block.hpp"

#include <optional>

#include "graph/renumbering.hpp"

namespace diaulos {

Block::Block(Distribution distribution)
    : comm(distribution.comm),
      layout(distribution.layout),
      sizes(distribution.sizes),
      weighted(distribution.weighted) {
  const auto& coordinates = distribution.coordinates;
  PerSide<Renumbering> keys;
  comm.agree([&] {
    keys = Renumbering::of(distribution.entries.positions,
                           {coordinates.left.limit(), coordinates.right.limit()});
  });
  for (const Side side : both_sides) {
    axes[side] = std::make_unique<const Axis>(comm, layout, coordinates[side],
                                              layout.local_count(comm.rank(), sizes[side]),
                                              keys[side].touched(), keys[side].uses());
  }

  comm.agree([&] {
    const auto& row_slots = axes.left->slot_of_touched;
    std::vector<Slot> row_sizes(axes.left->node_of_slot.size());
    for (std::size_t k = 0; k < row_slots.size(); ++k)
      row_sizes[row_slots[k]] = keys.left.uses()[k];
    const PerSide<std::vector<Slot>> slots{
        std::move(keys.left).slots(row_slots),
        std::move(keys.right).slots(axes.right->slot_of_touched)};
    keys = {};
    auto compressed = compress(std::move(distribution.entries), slots, row_sizes,
                               static_cast<std::int64_t>(axes.right->node_of_slot.size()));
    entries = std::move(compressed.matrix);
    repeats = compressed.repeats;
    check_finite_weights(entries.weights);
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

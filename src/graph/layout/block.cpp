#include "graph/layout/block.hpp"

#include <optional>

#include "graph/layout/renumbering.hpp"

namespace diaulos {

FilledBlock make_block(Distribution distribution) {
  const auto block = std::make_shared<Block>(
      Block{distribution.comm, distribution.layout, distribution.sizes, distribution.weighted});
  const Communicator& comm = block->comm;
  const Layout& layout = block->layout;
  auto& axes = block->axes;
  const auto& coordinates = distribution.coordinates;
  PerSide<Renumbering> keys;
  comm.agree([&] {
    keys = Renumbering::of(distribution.entries.positions,
                           {coordinates.left.limit(), coordinates.right.limit()});
  });
  for (const Side side : both_sides) {
    axes[side] = std::make_unique<const Axis>(comm, layout, coordinates[side],
                                              layout.local_count(comm.rank(), block->sizes[side]),
                                              keys[side].touched(), keys[side].uses());
  }

  Compressed compressed;
  comm.agree([&] {
    const auto& row_slots = axes.left->slot_of_touched;
    std::vector<Slot> row_sizes(axes.left->node_of_slot.size());
    for (std::size_t k = 0; k < row_slots.size(); ++k)
      row_sizes[row_slots[k]] = keys.left.uses()[k];
    PerSide<std::vector<Slot>> slots{std::move(keys.left).slots(row_slots),
                                     std::move(keys.right).slots(axes.right->slot_of_touched)};
    keys = {};
    compressed = compress(std::move(distribution.entries), std::move(slots), row_sizes,
                          static_cast<std::int64_t>(axes.right->node_of_slot.size()));
    check_finite_weights(compressed.matrix.weights);
  });
  block->entry_count = compressed.matrix.starts.back();
  block->repeats = comm.sum(compressed.repeats);
  return {block, std::move(compressed.matrix)};
}

std::optional<Slot> Block::slot(Side side, NodeId node) const {
  const auto place = layout.place(node);
  const Coordinates& coordinates = axes[side]->coordinates;
  if (coordinates.line(place.rank) != coordinates.line(comm.rank())) return std::nullopt;
  return axes[side]->slot(place);
}

std::optional<LocalEntries::Position> Block::position(const Edge& edge) const {
  const auto row = slot(Side::left, edge.source);
  const auto column = slot(Side::right, edge.target);
  if (!row || !column) return std::nullopt;
  return LocalEntries::Position{*row, *column};
}

}  // namespace diaulos

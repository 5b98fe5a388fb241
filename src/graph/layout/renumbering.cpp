#include "graph/layout/renumbering.hpp"

#include <algorithm>
#include <utility>

#include "core/large_vectors.hpp"
#include "core/tasks.hpp"

namespace diaulos {
namespace {

void count_uses(const LocalEntries::Position* positions, std::size_t count, Slot* rows,
                Slot* columns) {
  constexpr std::size_t lookahead = 32;
  for (std::size_t k = 0; k < count; ++k) {
    if (k + lookahead < count) {
      __builtin_prefetch(rows + positions[k + lookahead].row, 1);
      __builtin_prefetch(columns + positions[k + lookahead].column, 1);
    }
    ++rows[positions[k].row];
    ++columns[positions[k].column];
  }
}

}  // namespace

PerSide<Renumbering> Renumbering::of(UnsetVector<LocalEntries::Position>& positions,
                                     const PerSide<std::int64_t>& limits) {
  PerSide<Renumbering> both;
  const std::size_t count = positions.size();
  for (const Side side : both_sides) both[side].make_keys(positions, side, limits[side]);

  // Each further thread counts in tables of its own. Together they take at most four bytes an
  // entry.
  constexpr std::size_t least_share = std::size_t{1} << 17U;
  const std::size_t parts = parallel::parts_for(
      count, std::max(least_share, both.left.table_.size() + both.right.table_.size()));
  std::vector<PerSide<std::vector<Slot>>> further(parts - 1);
  parallel::for_tasks("diaulos::graph::count", parts, [&](std::size_t part) {
    PerSide<Slot*> tables;
    for (const Side side : both_sides) {
      if (part > 0) further[part - 1][side] = large_vector<Slot>(both[side].table_.size());
      tables[side] = part > 0 ? further[part - 1][side].data() : both[side].table_.data();
    }
    const auto first = count * part / parts;
    count_uses(positions.data() + first, count * (part + 1) / parts - first, tables.left,
               tables.right);
  });
  const auto finish = [&](Side side) {
    auto& table = both[side].table_;
    for (const auto& more : further)
      std::transform(table.begin(), table.end(), more[side].begin(), table.begin(), std::plus<>());
    both[side].read_counts();
  };
  parallel::for_runs("diaulos::graph::count", 2, parts > 1 ? 1 : 2,
                     [&](std::size_t first, std::size_t end) {
                       for (auto k = first; k < end; ++k) finish(both_sides[k]);
                     });
  return both;
}

void Renumbering::make_keys(UnsetVector<LocalEntries::Position>& positions, Side side,
                            std::int64_t limit) {
  touched_ = IndexSet(limit);
  // On a wide grid, a table with a place for every coordinate could outweigh the block.
  keys_are_coordinates_ = limit <= static_cast<std::int64_t>(positions.size());
  if (!keys_are_coordinates_) {
    using Position = LocalEntries::Position;
    const auto field = side == Side::left ? &Position::row : &Position::column;
    for (const Position& position : positions) touched_.insert(position.*field);
    touched_.seal();
    for (Position& position : positions)
      position.*field = static_cast<Slot>(touched_.number(position.*field));
  }
  table_ = large_vector<Slot>(keys_are_coordinates_ ? limit : touched_.size());
}

// Whether a key is used is hard to predict, so these loops do not branch on it.
void Renumbering::read_counts() {
  const std::size_t unused = std::count(table_.begin(), table_.end(), 0);
  uses_ = large_vector<Slot>(table_.size() - unused + 1);
  std::size_t found = 0;
  for (Slot key = 0; key < table_.size(); ++key) {
    uses_[found] = key;
    found += table_[key] == 0 ? 0 : 1;
  }
  uses_.pop_back();
  for (Slot& use : uses_) {
    if (keys_are_coordinates_) touched_.insert(use);
    use = table_[use];
  }
  if (keys_are_coordinates_) touched_.seal();
}

std::vector<Slot> Renumbering::slots(const std::vector<Slot>& slot_of_touched) && {
  // An unused key gets any slot.
  for (std::size_t key = 0, found = 0; found < slot_of_touched.size(); ++key)
    found += std::exchange(table_[key], slot_of_touched[found]) == 0 ? 0 : 1;
  return std::move(table_);
}

}  // namespace diaulos

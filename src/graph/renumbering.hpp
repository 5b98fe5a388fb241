#pragma once

#include <diaulos/core/side.hpp>
#include <vector>

#include "core/large_vectors.hpp"
#include "graph/csr.hpp"
#include "graph/index_set.hpp"

namespace diaulos {

/// Renumbers the rows, or the columns, of a block's entries from coordinates to slots.
class Renumbering {
 public:
  using Position = LocalEntries::Position;

  /// Counts how often each coordinate is used.
  Renumbering(std::vector<Position>& positions, Side side, std::int64_t limit)
      : positions_(positions),
        field_(side == Side::left ? &Position::row : &Position::column),
        touched_(limit) {
    // On a wide grid, a table with a place for every coordinate could outweigh the block.
    const bool sparse = limit > static_cast<std::int64_t>(positions.size());
    if (sparse) number_those_in_use();
    table_ = large_vector<Slot>(sparse ? touched_.size() : limit);
    for_each_key([&](Slot key) { ++table_[key]; });
    for (Slot key = 0; key < table_.size(); ++key) {
      if (table_[key] == 0) continue;
      if (!sparse) touched_.insert(key);
      uses_.push_back(table_[key]);
    }
    if (!sparse) touched_.seal();
  }

  const IndexSet& touched() const { return touched_; }
  /// How often each of those is used.
  const std::vector<Slot>& uses() const { return uses_; }

  void to_slots(const std::vector<Slot>& slot_of_touched) {
    auto slot = slot_of_touched.begin();
    for (Slot& entry : table_) entry = entry == 0 ? 0 : *slot++;
    for_each_key([&](Slot& key) { key = table_[key]; });
  }

 private:
  void number_those_in_use() {
    for (const Position& position : positions_) touched_.insert(position.*field_);
    touched_.seal();
    for (Position& position : positions_)
      position.*field_ = static_cast<Slot>(touched_.number(position.*field_));
  }

  /// The visit looks the key up in the table, at random, so that place is fetched ahead.
  template <class Visit>
  void for_each_key(Visit visit) {
    constexpr std::size_t lookahead = 32;
    for (std::size_t k = 0; k < positions_.size(); ++k) {
      if (k + lookahead < positions_.size())
        __builtin_prefetch(&table_[positions_[k + lookahead].*field_]);
      visit(positions_[k].*field_);
    }
  }

  std::vector<Position>& positions_;
  Slot Position::*field_;
  std::vector<Slot> table_;
  IndexSet touched_;
  std::vector<Slot> uses_;
};

}  // namespace diaulos

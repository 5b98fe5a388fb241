#pragma once

#include <diaulos/core/side.hpp>
#include <vector>

#include "graph/layout/csr.hpp"
#include "graph/layout/index_set.hpp"

namespace diaulos {

/// Maps the coordinates of a block's rows, or of its columns, to their slots through a table. The
/// table's keys are the coordinates themselves, or their numbers among the coordinates in use.
class Renumbering {
 public:
  /// Turns the coordinates, which are below `limits`, into keys, and counts how often each is used.
  static PerSide<Renumbering> of(UnsetVector<LocalEntries::Position>& positions,
                                 const PerSide<std::int64_t>& limits);

  /// The coordinates in use.
  const IndexSet& touched() const { return touched_; }
  /// How many entries each coordinate in use has.
  const std::vector<Slot>& uses() const { return uses_; }

  /// The slot for each key.
  std::vector<Slot> slots(const std::vector<Slot>& slot_of_touched) &&;

 private:
  void make_keys(UnsetVector<LocalEntries::Position>& positions, Side side, std::int64_t limit);
  void read_counts();

  bool keys_are_coordinates_ = true;
  std::vector<Slot> table_;
  IndexSet touched_;
  std::vector<Slot> uses_;
};

}  // namespace diaulos

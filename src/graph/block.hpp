#pragma once

#include <diaulos/core/communicator.hpp>
#include <diaulos/graph/layout.hpp>
#include <memory>
#include <optional>

#include "graph/axis.hpp"
#include "graph/csr.hpp"
#include "graph/distribution.hpp"

namespace diaulos {

/// The entries that one rank holds, as they were before any edit.
struct Block {
  /// Collective.
  explicit Block(Distribution distribution);

  /// The slot of a row (left) or a column (right), if this rank's block uses it.
  std::optional<Slot> slot(Side side, NodeId node) const;

  struct Found {
    LocalEntries::Position position;
    std::int64_t entry;
  };
  /// Where an edge is, if this rank holds it.
  std::optional<Found> find(const Edge& edge) const;

  Communicator comm;
  Layout layout;
  PerSide<std::int64_t> sizes;
  bool weighted;
  PerSide<std::unique_ptr<const Axis>> axes;
  Csr entries;
  std::int64_t repeats = 0;  ///< Over all ranks.
};

}  // namespace diaulos

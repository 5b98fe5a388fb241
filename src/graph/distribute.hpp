#pragma once

#include "graph/axis.hpp"
#include "graph/csr.hpp"

namespace diaulos {

/// Sends each entry to its rank, and returns this rank's by their coordinates. Collective.
LocalEntries distribute(const Communicator& comm, const Layout& layout,
                        const PerSide<Coordinates>& coordinates, EdgeList list);

}  // namespace diaulos

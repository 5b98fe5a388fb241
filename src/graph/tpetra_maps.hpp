#pragma once

#include <diaulos/core/communicator.hpp>
#include <diaulos/core/types.hpp>
#include <vector>

namespace diaulos {

/// The map of `size` indices in which this rank has `indices`. Collective.
Teuchos::RCP<const Map> make_map(const Communicator& comm, std::int64_t size,
                                 const std::vector<std::int64_t>& indices);

}  // namespace diaulos

#pragma once

#include <diaulos/core/communicator.hpp>

namespace diaulos::test {

/// All the ranks of the test run.
inline Communicator world() {
  return MPI_COMM_WORLD;
}

}  // namespace diaulos::test

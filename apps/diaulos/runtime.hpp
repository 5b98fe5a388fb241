#pragma once

#include <optional>

namespace diaulos::cli {

/// This process's rank, if a launcher such as mpirun or srun started it. It needs no MPI.
std::optional<int> launcher_rank();

/// MPI and Kokkos, for as long as it lives.
class Runtime {
 public:
  /// `threads` is as for set_threads().
  explicit Runtime(int threads);
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
  ~Runtime();
};

}  // namespace diaulos::cli

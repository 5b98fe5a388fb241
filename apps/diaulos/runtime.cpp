#include "runtime.hpp"

#include <dlfcn.h>
#include <mpi.h>

#include <Kokkos_Core.hpp>
#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace diaulos::cli {
namespace {

/// Run alone, Open MPI would start a daemon and probe the network and the devices, which takes
/// longer than many whole jobs. The user's own settings win.
void prepare_to_run_alone() {
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  setenv("HWLOC_PLUGINS_PATH", "", 0);
}

/// Our dense problems are small, and OpenBLAS' own threads would only spin against the ranks.
void stop_blas_threads() {
  constexpr int uses_own_threads = 1;
  const auto threading = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_parallel"));
  const auto set = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "openblas_set_num_threads"));
  if (threading == nullptr || set == nullptr || threading() != uses_own_threads) return;
  if (std::getenv("OPENBLAS_NUM_THREADS") == nullptr) set(1);
}

/// The solvers free and allocate the same vectors over and over. By default glibc hands them back
/// to the system each time, and the page faults then cost as much as the arithmetic. Long
/// vectors do go back: they lie on huge pages, and kept they would raise the peak.
void keep_freed_vectors() {
#ifdef __GLIBC__
  constexpr int largest_kept_block = 9 << 20;
  mallopt(M_MMAP_THRESHOLD, largest_kept_block);
  mallopt(M_TRIM_THRESHOLD, 16 * largest_kept_block);
#endif
}

}  // namespace

std::optional<int> launcher_rank() {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "PMI_ID", "PALS_RANKID",
                           "ALPS_APP_PE", "SLURM_PROCID"}) {
    if (const char* rank = std::getenv(name)) return std::atoi(rank);
  }
  return std::nullopt;
}

Runtime::Runtime() {
  if (!launcher_rank()) prepare_to_run_alone();
  stop_blas_threads();
  keep_freed_vectors();
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  // With OpenMP, Kokkos would print its advice on standard output, among the results.
  setenv("KOKKOS_DISABLE_WARNINGS", "1", 0);
  Kokkos::initialize();
}

Runtime::~Runtime() {
  // A launcher ends the job when one rank exits with an error, so none leaves before all is said.
  MPI_Barrier(MPI_COMM_WORLD);
  Kokkos::finalize();
  MPI_Finalize();
}

}  // namespace diaulos::cli

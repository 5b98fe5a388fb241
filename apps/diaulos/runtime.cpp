#include "runtime.hpp"

#include <dlfcn.h>
#include <mpi.h>

#include <Kokkos_Core.hpp>
#include <cstdlib>
#include <diaulos/core/threads.hpp>
#include <filesystem>
#include <string>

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

/// While it lives, TMPDIR names a new folder. Lone Open MPI processes otherwise share one session
/// folder, which the first to end removes under those that are starting. A lone process needs
/// nothing in its folder after MPI_Init, so this can go at once, and a kill leaves nothing behind.
class PrivateTmpdir {
 public:
  PrivateTmpdir() {
    if (const char* value = std::getenv("TMPDIR")) previous_ = value;
    for (const std::string& parent : {previous_.value_or(""), std::string("/tmp")}) {
      std::string pattern = parent + "/diaulos-XXXXXX";
      if (parent.empty() || mkdtemp(pattern.data()) == nullptr) continue;
      folder_ = pattern;
      setenv("TMPDIR", folder_.c_str(), 1);
      break;
    }
  }
  PrivateTmpdir(const PrivateTmpdir&) = delete;
  PrivateTmpdir& operator=(const PrivateTmpdir&) = delete;

  ~PrivateTmpdir() {
    if (folder_.empty()) return;
    previous_ ? setenv("TMPDIR", previous_->c_str(), 1) : unsetenv("TMPDIR");
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

 private:
  std::optional<std::string> previous_;
  std::string folder_;
};

void start_mpi() {
  std::optional<PrivateTmpdir> tmpdir;
  if (!launcher_rank()) {
    prepare_to_run_alone();
    tmpdir.emplace();
  }
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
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
/// to the system each time, and the page faults then cost as much as the arithmetic. Longer
/// blocks are still returned: their huge pages fault cheaply, and keeping them would raise the
/// peak.
void keep_freed_vectors() {
#ifdef __GLIBC__
  constexpr int largest_kept_block = 9 << 20;
  mallopt(M_MMAP_THRESHOLD, largest_kept_block);
  mallopt(M_TRIM_THRESHOLD, 16 * largest_kept_block);
#endif
}

}  // namespace

std::optional<int> launcher_rank() {
  for (const char* name :
       {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "PMI_ID", "PALS_RANKID", "ALPS_APP_PE"}) {
    if (const char* rank = std::getenv(name)) return std::atoi(rank);
  }
  // A batch script has a SLURM_PROCID too, but only srun's tasks have a step.
  const char* task = std::getenv("SLURM_PROCID");
  if (task != nullptr && std::getenv("SLURM_STEP_ID") != nullptr) return std::atoi(task);
  return std::nullopt;
}

Runtime::Runtime(int threads) {
  stop_blas_threads();
  keep_freed_vectors();
  start_mpi();
  // With OpenMP, Kokkos would print its advice on standard output, among the results.
  setenv("KOKKOS_DISABLE_WARNINGS", "1", 0);
  // If Kokkos has threads, they are the only ones.
  const char* variable = std::getenv("DIAULOS_THREADS");
  if (threads == 0 && variable != nullptr) threads = std::atoi(variable);
  const auto count = std::to_string(threads > 0 ? threads : available_threads());
  setenv("KOKKOS_NUM_THREADS", count.c_str(), threads > 0 ? 1 : 0);
  Kokkos::initialize();
}

Runtime::~Runtime() {
  // A launcher ends the job when one rank exits with an error, so all wait until rank 0 has
  // printed.
  MPI_Barrier(MPI_COMM_WORLD);
  Kokkos::finalize();
  MPI_Finalize();
}

}  // namespace diaulos::cli

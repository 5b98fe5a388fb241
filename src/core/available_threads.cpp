#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <cstdlib>
#include <diaulos/core/threads.hpp>
#include <fstream>
#include <optional>
#include <thread>

#include "core/control_group.hpp"

namespace diaulos {
namespace {

/// The number that the first of these variables to be set starts with, if it is positive.
std::optional<int> leading_count(std::initializer_list<const char*> variables) {
  for (const char* name : variables) {
    const char* text = std::getenv(name);
    const long count = text != nullptr ? std::strtol(text, nullptr, 10) : 0;
    if (count > 0) return static_cast<int>(std::min<long>(count, INT_MAX));
  }
  return std::nullopt;
}

int allowed_cores([[maybe_unused]] pid_t process) {
#ifdef __linux__
  if (cpu_set_t mask; ::sched_getaffinity(process, sizeof mask, &mask) == 0)
    return CPU_COUNT(&mask);
#endif
  return static_cast<int>(std::thread::hardware_concurrency());
}

/// The whole cores that the tightest quota of processor time amounts to.
int core_quota() {
  double cores = INT_MAX;
  for (const auto& group : control_groups("cpu")) {
    double time = 0;
    double period = 0;
    if (!(std::ifstream(group / "cpu.max") >> time >> period)) {
      std::ifstream(group / "cpu.cfs_quota_us") >> time;
      std::ifstream(group / "cpu.cfs_period_us") >> period;
    }
    if (time > 0 && period > 0) cores = std::min(cores, time / period);
  }
  return static_cast<int>(cores);
}

/// How many ranks a launcher has put on this machine, or INT_MAX if it does not say.
int ranks_sharing_the_machine() {
  if (const auto ranks = leading_count({"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS",
                                        "PALS_LOCAL_SIZE", "SLURM_STEP_TASKS_PER_NODE"})) {
    return *ranks;
  }
  for (const char* name : {"PMIX_RANK", "PMI_RANK", "PMI_ID", "PALS_RANKID", "ALPS_APP_PE"}) {
    if (std::getenv(name) != nullptr) return INT_MAX;
  }
  return 1;
}

}  // namespace

int available_threads() {
  const int own = allowed_cores(0);
  // Ranks may be bound to one socket together, or not at all. The launcher has the cores of all.
  const int shared = std::min(std::max(own, allowed_cores(::getppid())), core_quota());
  const int asked = leading_count({"OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK"}).value_or(own);
  return std::max(1, std::min({own, asked, shared / ranks_sharing_the_machine()}));
}

}  // namespace diaulos

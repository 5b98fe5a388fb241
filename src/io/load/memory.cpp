#include "io/load/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>

#include "core/control_group.hpp"

namespace diaulos::io {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

double control_group_limit() {
  double limit = unlimited;
  for (const auto& group : control_groups("memory")) {
    for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
      if (double bytes = 0; std::ifstream(group / name) >> bytes) limit = std::min(limit, bytes);
    }
  }
  return limit;
}

double address_space_limit() {
  rlimit limit{};
  const bool is_set = ::getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  return is_set ? static_cast<double>(limit.rlim_cur) : unlimited;
}

int ranks_on_this_machine(const Communicator& comm) {
  if (comm.size() == 1) return 1;
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(comm.duplicate(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  int ranks = 1;
  MPI_Comm_size(machine, &ranks);
  MPI_Comm_free(&machine);
  return ranks;
}

}  // namespace

double total_memory(const Communicator& comm) {
  const double physical = static_cast<double>(::sysconf(_SC_PHYS_PAGES)) * ::sysconf(_SC_PAGESIZE);
  // A control group's limit may be shared by a machine's ranks. It is counted for each, so that no
  // file that would fit is refused.
  const double own_limit = std::min(control_group_limit(), address_space_limit());
  return comm.sum(std::min(physical / ranks_on_this_machine(comm), own_limit));
}

}  // namespace diaulos::io

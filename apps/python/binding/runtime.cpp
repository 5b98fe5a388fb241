#include <mpi.h>
#include <unistd.h>

#include <Kokkos_Core.hpp>
#include <cstdlib>
#include <diaulos/core/error.hpp>
#include <diaulos/core/threads.hpp>
#include <map>

#include "binding.hpp"

#ifdef DIAULOS_BUNDLED_OPENBLAS
extern "C" void openblas_set_num_threads(int count);
#endif

namespace diaulos::python {
namespace {

using Settings = std::vector<std::pair<std::string, std::optional<std::string>>>;

bool started_mpi = false;
bool started_kokkos = false;
bool may_end_mpi = false;

std::map<std::string, std::string> environment() {
  std::map<std::string, std::string> variables;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    const auto equals = text.find('=');
    if (equals != text.npos) variables.emplace(text.substr(0, equals), text.substr(equals + 1));
  }
  return variables;
}

void restore(const std::map<std::string, std::string>& saved) {
  for (const auto& [name, value] : environment()) {
    if (saved.count(name) == 0) unsetenv(name.c_str());
  }
  for (const auto& [name, value] : saved) {
    const char* now = std::getenv(name.c_str());
    if (now == nullptr || now != value) setenv(name.c_str(), value.c_str(), 1);
  }
}

bool mpi_has_ended() {
  int ended = 0;
  MPI_Finalized(&ended);
  return ended != 0;
}

/// Runs after the interpreter's own handlers, and after those that PETSc and the like have
/// registered since, which still need MPI.
void end_mpi() {
  if (may_end_mpi && !mpi_has_ended()) MPI_Finalize();
}

/// Starts whichever of MPI and Kokkos is not running, with `settings` in the environment; one
/// without a value is taken out. If the process is `alone`, the environment is then put back: with
/// what MPI adds to it, a child process would take itself for a rank of this job. Returns whether
/// MPI was started here.
bool start(const Settings& settings, bool alone) {
  if (mpi_has_ended()) throw Error("MPI has been finalized, and cannot start again");
  const auto saved = environment();
  for (const auto& [name, value] : settings)
    value ? setenv(name.c_str(), value->c_str(), 1) : unsetenv(name.c_str());
  int running = 0;
  MPI_Initialized(&running);
  started_mpi = running == 0;
  int provided = 0;
  if (started_mpi) MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  if (started_mpi && Py_AtExit(end_mpi) != 0) std::atexit(end_mpi);
  started_kokkos = !Kokkos::is_initialized();
  if (started_kokkos) Kokkos::initialize();
  if (alone) restore(saved);
  return started_mpi;
}

/// Ends what start() started. A rank that has `failed` leaves MPI running, so that the launcher
/// ends the job: MPI_Finalize would wait for ranks that are waiting for this one.
void finish(bool failed) {
  if (started_kokkos) Kokkos::finalize();
  if (!started_mpi || mpi_has_ended()) return;
  int ranks = 1;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  may_end_mpi = !failed || ranks == 1;
}

std::string mpi_library() {
  std::string name(MPI_MAX_LIBRARY_VERSION_STRING, '\0');
  int length = 0;
  MPI_Get_library_version(name.data(), &length);
  return name.substr(0, name.find('\0'));
}

}  // namespace

void bind_runtime(nb::module_& module) {
#ifdef DIAULOS_BUNDLED_OPENBLAS
  openblas_set_num_threads(1);  // Its threads would only spin against ours, and against the ranks.
#endif
  module.def("start", start).def("finish", finish).def("mpi_library", mpi_library);
  module.def("mpi_has_ended", mpi_has_ended);
  module.def("threads", threads).def("set_threads", set_threads);
}

}  // namespace diaulos::python

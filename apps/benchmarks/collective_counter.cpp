// Preloaded into a job, this counts its collective calls through MPI's profiling interface, and
// times the processor outside MPI between them. The sum of the slowest rank's times is how long the
// job would take with a core for each rank and free messages. At the end, rank 0 writes its count
// and that sum to the file that DIAULOS_COLLECTIVES names.
#include <mpi.h>

#include <cstdlib>
#include <ctime>
#include <fstream>
#include <numeric>
#include <vector>

namespace {

long long collectives = 0;
std::vector<double> stretches(1);  // The seconds before each call on all ranks, and since the last.
double resumed = 0;

double processor_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

int size_of(MPI_Comm comm) {
  int size = 0;
  MPI_Comm_size(comm, &size);
  return size;
}

/// Stops the clock while it lives. A collective call gives its communicator.
class InMpi {
 public:
  explicit InMpi(MPI_Comm comm = MPI_COMM_NULL) {
    if (resumed > 0) stretches.back() += processor_seconds() - resumed;
    if (comm == MPI_COMM_NULL) return;
    ++collectives;
    if (size_of(comm) == size_of(MPI_COMM_WORLD)) stretches.push_back(0);
  }
  InMpi(const InMpi&) = delete;
  InMpi& operator=(const InMpi&) = delete;
  ~InMpi() { resumed = processor_seconds(); }
};

}  // namespace

extern "C" {

int MPI_Init(int* count, char*** arguments) {
  const InMpi pause;
  return PMPI_Init(count, arguments);
}

int MPI_Init_thread(int* count, char*** arguments, int required, int* provided) {
  const InMpi pause;
  return PMPI_Init_thread(count, arguments, required, provided);
}

int MPI_Barrier(MPI_Comm comm) {
  const InMpi pause(comm);
  return PMPI_Barrier(comm);
}

int MPI_Bcast(void* data, int count, MPI_Datatype type, int root, MPI_Comm comm) {
  const InMpi pause(comm);
  return PMPI_Bcast(data, count, type, root, comm);
}

int MPI_Allreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op,
                  MPI_Comm comm) {
  const InMpi pause(comm);
  return PMPI_Allreduce(in, out, count, type, op, comm);
}

int MPI_Reduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op, int root,
               MPI_Comm comm) {
  const InMpi pause(comm);
  return PMPI_Reduce(in, out, count, type, op, root, comm);
}

int MPI_Scan(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
  const InMpi pause(comm);
  return PMPI_Scan(in, out, count, type, op, comm);
}

int MPI_Exscan(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
  const InMpi pause(comm);
  return PMPI_Exscan(in, out, count, type, op, comm);
}

int MPI_Allgather(const void* in, int in_count, MPI_Datatype in_type, void* out, int out_count,
                  MPI_Datatype out_type, MPI_Comm comm) {
  const InMpi pause(comm);
  return PMPI_Allgather(in, in_count, in_type, out, out_count, out_type, comm);
}

int MPI_Allgatherv(const void* in, int in_count, MPI_Datatype in_type, void* out,
                   const int* out_counts, const int* out_starts, MPI_Datatype out_type,
                   MPI_Comm comm) {
  const InMpi pause(comm);
  return PMPI_Allgatherv(in, in_count, in_type, out, out_counts, out_starts, out_type, comm);
}

int MPI_Alltoall(const void* in, int in_count, MPI_Datatype in_type, void* out, int out_count,
                 MPI_Datatype out_type, MPI_Comm comm) {
  const InMpi pause(comm);
  return PMPI_Alltoall(in, in_count, in_type, out, out_count, out_type, comm);
}

int MPI_Alltoallv(const void* in, const int* in_counts, const int* in_starts, MPI_Datatype in_type,
                  void* out, const int* out_counts, const int* out_starts, MPI_Datatype out_type,
                  MPI_Comm comm) {
  const InMpi pause(comm);
  return PMPI_Alltoallv(in, in_counts, in_starts, in_type, out, out_counts, out_starts, out_type,
                        comm);
}

int MPI_Comm_dup(MPI_Comm comm, MPI_Comm* copy) {
  const InMpi pause;
  return PMPI_Comm_dup(comm, copy);
}

int MPI_Comm_split_type(MPI_Comm comm, int type, int key, MPI_Info info, MPI_Comm* part) {
  const InMpi pause;
  return PMPI_Comm_split_type(comm, type, key, info, part);
}

int MPI_Waitall(int count, MPI_Request* requests, MPI_Status* statuses) {
  const InMpi pause;
  return PMPI_Waitall(count, requests, statuses);
}

int MPI_Finalize() {
  const InMpi pause;
  PMPI_Allreduce(MPI_IN_PLACE, stretches.data(), static_cast<int>(stretches.size()), MPI_DOUBLE,
                 MPI_MAX, MPI_COMM_WORLD);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  const char* path = std::getenv("DIAULOS_COLLECTIVES");
  if (rank == 0 && path != nullptr) {
    std::ofstream(path) << collectives << ' '
                        << std::accumulate(stretches.begin(), stretches.end(), 0.0) << '\n';
  }
  return PMPI_Finalize();
}

}  // extern "C"

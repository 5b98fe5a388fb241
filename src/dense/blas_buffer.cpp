#include "dense/lapack.hpp"

#include <dlfcn.h>
#include <sys/mman.h>
#include <sys/resource.h>

namespace diaulos::dense {

void reserve_blas_buffer() {
  [[maybe_unused]] static const bool reserved = [] {
    rlimit limit{};
    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY ||
        dlsym(RTLD_DEFAULT, "openblas_get_config") == nullptr) {
      return true;
    }
    constexpr std::size_t bytes = std::size_t{130} << 20;
    void* room = mmap(nullptr, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED) {
      throw Error(
          "out of memory: OpenBLAS needs 128 MiB more of address space than the limit leaves; "
          "raise "
          "it with ulimit -v");
    }
    munmap(room, bytes);
    const int one = 1;
    double a = 1, b = 1;
    int pivot = 0, info = 0;
    dgesv_(&one, &one, &a, &one, &pivot, &b, &one, &info);
    return true;
  }();
}

}  // namespace diaulos::dense

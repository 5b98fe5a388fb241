#include "core/large_vectors.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <memory>

namespace diaulos {
namespace {

void advise(void* memory, std::size_t bytes, int advice) {
  const auto page = static_cast<std::size_t>(::sysconf(_SC_PAGESIZE));
  if (std::align(page, page, memory, bytes) != nullptr)
    ::madvise(memory, bytes / page * page, advice);
}

}  // namespace

void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (bytes >= huge_page_bytes) advise(memory, bytes, MADV_HUGEPAGE);
#endif
}

void release_pages(void* memory, std::size_t bytes) {
  advise(memory, bytes, MADV_DONTNEED);
}

}  // namespace diaulos

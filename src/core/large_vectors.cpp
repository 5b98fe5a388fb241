#include "core/large_vectors.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <memory>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "core/tasks.hpp"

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

void touch_pages(void* memory, std::size_t bytes) {
  constexpr std::size_t smallest_page = 4096;
  if (parallel::parts_for(bytes, 2 * huge_page_bytes) == 1) return;
  auto* const start = static_cast<volatile char*>(memory);
  parallel::for_runs("diaulos::touch_pages", bytes, huge_page_bytes,
                     [&](std::size_t first, std::size_t end) {
                       for (auto at = first; at < end; at += smallest_page) start[at] = 0;
                     });
}

void release_free_pages() {
#ifdef __GLIBC__
  ::malloc_trim(0);
#endif
}

void release_pages(void* memory, std::size_t bytes) {
  advise(memory, bytes, MADV_DONTNEED);
}

}  // namespace diaulos

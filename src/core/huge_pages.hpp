#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace diaulos {

/// Asks the system to back untouched memory with huge pages, where it offers them. They make the
/// first touch several times cheaper, and spare random accesses most of their TLB misses.
inline void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = 4096;
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  if (bytes < huge_page) return;
  const std::size_t lead = (page - reinterpret_cast<std::uintptr_t>(memory) % page) % page;
  madvise(static_cast<char*>(memory) + lead, (bytes - lead) / page * page, MADV_HUGEPAGE);
#endif
}

/// A vector of `size` zeros, on huge pages.
template <class T>
std::vector<T> large_vector(std::size_t size) {
  std::vector<T> vector;
  vector.reserve(size);
  prefer_huge_pages(vector.data(), size * sizeof(T));
  vector.resize(size);
  return vector;
}

}  // namespace diaulos

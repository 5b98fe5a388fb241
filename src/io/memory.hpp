#pragma once

#include <algorithm>
#include <cstddef>
#include <diaulos/core/communicator.hpp>
#include <vector>

namespace diaulos::io {

/// The bytes that the ranks have together, within their control groups and resource limits.
/// Collective.
double total_memory(const Communicator& comm);

/// Gives the whole pages in this range back to the system. Their content is lost.
void release_pages(void* bytes, std::size_t count);
/// Asks for huge pages, which spare a list of edges most of its page faults.
void prefer_huge_pages(void* bytes, std::size_t count);

/// As items.reserve(), but never with two copies of the items in memory.
template <class T>
void reserve_gradually(std::vector<T>& items, std::size_t capacity) {
  constexpr std::size_t slice = (std::size_t{8} << 20U) / sizeof(T);
  if (capacity <= items.capacity()) return;
  std::vector<T> larger;
  larger.reserve(capacity);
  prefer_huge_pages(larger.data(), capacity * sizeof(T));
  for (std::size_t begin = 0; begin < items.size(); begin += slice) {
    const auto count = std::min(slice, items.size() - begin);
    larger.insert(larger.end(), items.data() + begin, items.data() + begin + count);
    release_pages(items.data() + begin, count * sizeof(T));
  }
  items.swap(larger);
}

template <class T>
void append(std::vector<T>& items, const std::vector<T>& more) {
  const auto needed = items.size() + more.size();
  if (needed > items.capacity()) reserve_gradually(items, 2 * needed);
  items.insert(items.end(), more.begin(), more.end());
}

}  // namespace diaulos::io

/// @file
/// Host vectors that fill much of the memory: on huge pages, and never held twice.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <new>
#include <vector>

namespace diaulos {

inline constexpr std::size_t huge_page_bytes = std::size_t{2} << 20U;

/// Asks the system to back untouched memory with huge pages, where it offers them. They make the
/// first touch several times cheaper, and spare random accesses most of their TLB misses.
void prefer_huge_pages(void* memory, std::size_t bytes);

/// Gives the whole pages in this range back to the system. Their content is lost.
void release_pages(void* memory, std::size_t bytes);

/// Has the threads take the page faults of untouched memory, which one of them is about to fill.
void touch_pages(void* memory, std::size_t bytes);

/// Gives the allocator's free pages back to the system, after a phase that has freed many vectors.
void release_free_pages();

/// Leaves the new items of a vector unset, so that threads can fill them without a pass before.
template <class T>
struct UnsetAllocator : std::allocator<T> {
  template <class U>
  struct rebind {  // NOLINT(readability-identifier-naming): the standard's name.
    using other = UnsetAllocator<U>;
  };
  using std::allocator<T>::allocator;

  template <class U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }
};

template <class T>
using UnsetVector = std::vector<T, UnsetAllocator<T>>;

/// As items.reserve(), but on huge pages, and never with two copies of the items in memory.
template <class T, class Allocator>
void reserve_gradually(std::vector<T, Allocator>& items, std::size_t capacity) {
  constexpr std::size_t slice = 4 * huge_page_bytes / sizeof(T);
  if (capacity <= items.capacity()) return;
  std::vector<T, Allocator> larger;
  larger.reserve(capacity);
  prefer_huge_pages(larger.data(), capacity * sizeof(T));
  for (std::size_t begin = 0; begin < items.size(); begin += slice) {
    const auto count = std::min(slice, items.size() - begin);
    larger.insert(larger.end(), items.data() + begin, items.data() + begin + count);
    release_pages(items.data() + begin, count * sizeof(T));
  }
  items.swap(larger);
}

/// Makes room for `count` more items.
template <class Items>
void reserve_more(Items& items, std::size_t count) {
  const auto needed = items.size() + count;
  if (needed > items.capacity()) reserve_gradually(items, 2 * needed);
}

template <class T, class Allocator>
void append(std::vector<T, Allocator>& items, const std::vector<T>& more) {
  reserve_more(items, more.size());
  items.insert(items.end(), more.begin(), more.end());
}

/// A vector of `size` items on huge pages: zeros, unless the allocator leaves them unset.
template <class T, class Allocator = std::allocator<T>>
std::vector<T, Allocator> large_vector(std::size_t size) {
  std::vector<T, Allocator> vector;
  reserve_gradually(vector, size);
  touch_pages(vector.data(), size * sizeof(T));
  vector.resize(size);
  return vector;
}

/// Gives back the memory of a vector that is read once from the front, as the reading goes on.
template <class T, class Allocator>
class Consumer {
 public:
  explicit Consumer(std::vector<T, Allocator>& items) : items_(items) {}

  /// The items before `end` will not be looked at again.
  void done_with(std::size_t end) {
    end = std::min(end, items_.size());
    // Two huge pages always hold a whole one, wherever they start.
    if ((end - released_) * sizeof(T) < 2 * huge_page_bytes) return;
    release_pages(items_.data() + released_, (end - released_) * sizeof(T));
    released_ = end;
  }

 private:
  std::vector<T, Allocator>& items_;
  std::size_t released_ = 0;
};

}  // namespace diaulos

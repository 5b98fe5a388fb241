/// @file
/// One-dimensional Kokkos views and loops over them, in the node's spaces.
#pragma once

#include <Kokkos_Core.hpp>
#include <cstddef>
#include <cstdint>
#include <diaulos/core/types.hpp>
#include <string>
#include <vector>

#include "core/large_vectors.hpp"
#include "core/parallel.hpp"

namespace diaulos {

template <class T>
using Array = Kokkos::View<T*, Kokkos::LayoutLeft, Device>;

/// The `size` entries from `begin`.
template <class View>
View slice(const View& array, std::size_t begin, std::size_t size) {
  return Kokkos::subview(array, std::make_pair(begin, begin + size));
}

/// An array whose entries are not set. One of two to four huge pages is aligned to a huge page:
/// unaligned, up to half of it would lie on small pages. A longer array loses little that way, and
/// for a shorter one the padding would cost too much.
template <class T = double>
Array<T> uninitialized(const std::string& label, std::size_t size) {
  constexpr std::size_t page = huge_page_bytes / sizeof(T);
  const bool aligns = runs_on_host && size >= 2 * page && size < 4 * page;
  Array<T> array(Kokkos::view_alloc(Kokkos::WithoutInitializing, label),
                 aligns ? size + page : size);
  if (aligns) {
    const std::size_t lead = reinterpret_cast<std::uintptr_t>(array.data()) % huge_page_bytes;
    array = slice(array, page - lead / sizeof(T), size);
  }
  if (runs_on_host) prefer_huge_pages(array.data(), size * sizeof(T));
  return array;
}

/// Runs body(i) for i from 0 up to `size`, in parallel.
template <class Body>
void for_each_index(const std::string& label, std::size_t size, const Body& body) {
  parallel::for_indices(label.c_str(), static_cast<std::int64_t>(size), body);
}

template <class T>
void fill(const Array<T>& array, T value) {
  if (!runs_on_host) return Kokkos::deep_copy(ExecutionSpace(), array, value);
  // The compiler vectorises a plain loop over a block, but not Kokkos' own.
  T* const entries = array.data();
  const auto length = static_cast<std::int64_t>(array.size());
  parallel::for_blocks(
      "diaulos::fill", length, KOKKOS_LAMBDA(std::int64_t block) {
        const T copy = value;
        T* const first = entries + block * blocks::rows;
        for (int i = 0, size = blocks::size(block, length); i < size; ++i) first[i] = copy;
      });
}

template <class T>
Array<T> filled(const std::string& label, std::size_t size, T value) {
  auto array = uninitialized<T>(label, size);
  fill(array, value);
  return array;
}

template <class T>
using HostSpan = Kokkos::View<T*, Kokkos::LayoutLeft, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;

template <class T>
Array<T> to_device(const std::string& label, const std::vector<T>& values) {
  auto array = uninitialized<T>(label, values.size());
  Kokkos::deep_copy(array, HostSpan<const T>(values.data(), values.size()));
  return array;
}

template <class View>
auto to_host(const View& array) {
  using T = typename View::non_const_value_type;
  auto values = large_vector<T>(array.size());
  Kokkos::deep_copy(HostSpan<T>(values.data(), values.size()), array);
  return values;
}

template <class View>
auto copy_of(const View& array) {
  auto copy = uninitialized<typename View::non_const_value_type>(array.label(), array.size());
  if (runs_on_host) touch_pages(copy.data(), copy.size() * sizeof(*copy.data()));
  Kokkos::deep_copy(copy, array);
  return copy;
}

}  // namespace diaulos

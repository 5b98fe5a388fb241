/// @file
/// One-dimensional Kokkos views and loops over them, in the node's spaces.
#pragma once

#include <Kokkos_Core.hpp>
#include <cstddef>
#include <diaulos/core/types.hpp>
#include <string>
#include <vector>

#include "core/huge_pages.hpp"

namespace diaulos {

template <class T>
using Array = Kokkos::View<T*, Kokkos::LayoutLeft, Device>;

using Range = Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<std::int64_t>>;

inline constexpr bool runs_on_host =
    Kokkos::SpaceAccessibility<ExecutionSpace, Kokkos::HostSpace>::accessible;

template <class T = double>
Array<T> uninitialized(const std::string& label, std::size_t size) {
  Array<T> array(Kokkos::view_alloc(Kokkos::WithoutInitializing, label), size);
  if (runs_on_host) prefer_huge_pages(array.data(), size * sizeof(T));
  return array;
}

/// Runs body(i) for i from 0 up to `size`, in parallel.
template <class Body>
void for_each_index(const std::string& label, std::size_t size, const Body& body) {
  Kokkos::parallel_for(label, Range(0, static_cast<std::int64_t>(size)), body);
}

template <class T>
Array<T> filled(const std::string& label, std::size_t size, T value) {
  auto array = uninitialized<T>(label, size);
  for_each_index(
      "diaulos::fill", size, KOKKOS_LAMBDA(std::int64_t i) { array(i) = value; });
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
  std::vector<T> values(array.size());
  Kokkos::deep_copy(HostSpan<T>(values.data(), values.size()), array);
  return values;
}

template <class View>
auto copy_of(const View& array) {
  auto copy = uninitialized<typename View::non_const_value_type>(array.label(), array.size());
  Kokkos::deep_copy(copy, array);
  return copy;
}

/// The `size` entries from `begin`.
template <class View>
View slice(const View& array, std::size_t begin, std::size_t size) {
  return Kokkos::subview(array, std::make_pair(begin, begin + size));
}

}  // namespace diaulos

/// @file
/// Loops over vectors, with the bodies that Kokkos takes. On a device they are Kokkos' own. On a
/// host they are cut into tasks of a fixed length, whose partial results are joined in order, so a
/// reduction has the same bits on any number of threads.
#pragma once

#include <cstdint>
#include <type_traits>
#include <vector>

#include "core/blocks.hpp"
#include "core/tasks.hpp"

namespace diaulos::parallel {
namespace detail {

/// `count` items, in tasks of `length`.
struct Items {
  /// A task takes some microseconds. A vector of under four such tasks is not worth a thread.
  Items(std::int64_t rows, int rows_per_item) : count((rows + rows_per_item - 1) / rows_per_item) {
    constexpr std::int64_t task_rows = 16384;
    length = (rows < 4 * task_rows ? 4 * task_rows : task_rows) / rows_per_item;
  }
  /// How many tasks follow the first.
  std::size_t later_tasks() const { return count > 0 ? (count - 1) / length : 0; }

  std::int64_t count;
  std::int64_t length = 0;
};

template <class Body>
void for_items(const char* label, Items items, const Body& body) {
  if (items.count == 0) return;
  if constexpr (!runs_on_host) {
    Kokkos::parallel_for(label, Range(0, items.count), body);
  } else {
    for_runs(label, items.count, items.length, [&](std::int64_t first, std::int64_t end) {
      for (auto i = first; i < end; ++i) body(i);
    });
  }
}

template <class Result, class = void>
inline constexpr bool is_reducer = false;
template <class Result>
inline constexpr bool is_reducer<Result, std::void_t<typename Result::reducer>> = true;

/// The reducer for a sum of any type that has += and whose default value is zero.
template <class Value>
struct PlainSum {
  using reducer = PlainSum;
  using value_type = Value;

  Value& reference() const { return result; }
  void init(Value& value) const { value = Value(); }
  void join(Value& to, const Value& from) const { to += from; }

  Value& result;
};

template <class Body, class Result>
void reduce_items(const char* label, Items items, const Body& body, Result& result) {
  if constexpr (!runs_on_host) {
    Kokkos::parallel_reduce(label, Range(0, items.count), body, result);
  } else if constexpr (!is_reducer<Result>) {
    const PlainSum<Result> sum{result};
    reduce_items(label, items, body, sum);
  } else {
    using Value = typename Result::value_type;
    std::vector<Value> later(items.later_tasks());
    result.init(result.reference());
    for_runs(label, items.count, items.length, [&](std::int64_t first, std::int64_t end) {
      Value part;
      result.init(part);
      for (auto i = first; i < end; ++i) body(i, part);
      (first == 0 ? result.reference() : later[first / items.length - 1]) = part;
    });
    for (const Value& part : later) result.join(result.reference(), part);
  }
}

}  // namespace detail

/// Runs body(i) for i from 0 up to `size`.
template <class Body>
void for_indices(const char* label, std::int64_t size, const Body& body) {
  detail::for_items(label, {size, 1}, body);
}

/// Runs body(block) for each block of a vector of this length.
template <class Body>
void for_blocks(const char* label, std::int64_t length, const Body& body) {
  detail::for_items(label, {length, blocks::rows}, body);
}

/// Runs body(i, part). `result` is a variable for the sum, or a reducer such as Kokkos::Max.
template <class Body, class Result>
void reduce_indices(const char* label, std::int64_t size, const Body& body, Result&& result) {
  detail::reduce_items(label, {size, 1}, body, result);
}

/// The same with body(block, part).
template <class Body, class Result>
void reduce_blocks(const char* label, std::int64_t length, const Body& body, Result&& result) {
  detail::reduce_items(label, {length, blocks::rows}, body, result);
}

/// Many sums at once: body(block, parts) adds to body.value_count of them. `sums` is on the host.
template <class Body>
void sum_over_blocks(const char* label, std::int64_t length, const Body& body, double* sums) {
  const std::size_t width = body.value_count;
  const detail::Items items(length, blocks::rows);
  if constexpr (!runs_on_host) {
    Kokkos::parallel_reduce(label, Range(0, items.count), body,
                            Kokkos::View<double*, Kokkos::HostSpace>(sums, width));
    Kokkos::fence();
  } else {
    const std::size_t stride = width + 16;  // Tasks share no cache line.
    std::vector<double> later(items.later_tasks() * stride);
    std::fill_n(sums, width, 0);
    for_runs(label, items.count, items.length, [&](std::int64_t first, std::int64_t end) {
      double* const parts = first == 0 ? sums : &later[(first / items.length - 1) * stride];
      for (auto block = first; block < end; ++block) body(block, parts);
    });
    for (std::size_t at = 0; at < later.size(); at += stride) {
      for (std::size_t k = 0; k < width; ++k) sums[k] += later[at + k];
    }
  }
}

}  // namespace diaulos::parallel

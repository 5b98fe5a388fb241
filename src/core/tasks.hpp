/// @file
/// Hands work to the host's threads: to Kokkos' if it has any, and else to oneTBB's.
/// core/parallel.hpp builds the loops over vectors on it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <diaulos/core/threads.hpp>
#include <functional>

namespace diaulos::parallel {

/// for_tasks(), without the template.
void run_tasks(const char* label, std::size_t count, const std::function<void(std::size_t)>& task);

/// Runs task(k) for k from 0 up to `count`, in any order and on any threads, and waits for all. If
/// tasks throw, the exception of the first in order is passed on. A task must not call MPI, nor
/// make, copy or slice a managed Kokkos view. Loops within it run on its own thread.
template <class Task>
void for_tasks(const char* label, std::size_t count, const Task& task) {
  run_tasks(label, count, std::cref(task));
}

/// How many threads are worth waking for `work` items, if each should get at least `least`.
inline std::size_t parts_for(std::size_t work, std::size_t least) {
  return work < 2 * least ? 1 : std::min<std::size_t>(work / least, threads());
}

/// Runs body(first, end) for the runs of `length` items that make up `count`.
template <class Body>
void for_runs(const char* label, std::size_t count, std::size_t length, const Body& body) {
  for_tasks(label, (count + length - 1) / length,
            [&](std::size_t k) { body(k * length, std::min(count, (k + 1) * length)); });
}

}  // namespace diaulos::parallel

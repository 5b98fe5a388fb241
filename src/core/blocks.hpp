/// @file
/// How the vector kernels divide their work. A Kokkos work item is a block of rows, and the loops
/// inside it are marked `omp simd`, which lets the compiler vectorise sums too.
#pragma once

#include <Kokkos_Core.hpp>
#include <cstdint>
#include <diaulos/core/types.hpp>

// Compiles a block's loops for each width of x86 vector, to be chosen when the program loads.
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12 && !defined(KOKKOS_ENABLE_CUDA)
#define DIAULOS_BLOCK_FUNCTION \
  __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define DIAULOS_BLOCK_FUNCTION KOKKOS_INLINE_FUNCTION
#endif

namespace diaulos {

using Range = Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<std::int64_t>>;

inline constexpr bool runs_on_host =
    Kokkos::SpaceAccessibility<ExecutionSpace, Kokkos::HostSpace>::accessible;

}  // namespace diaulos

namespace diaulos::blocks {

/// On a host, a block of one vector stays in the first-level cache while others stream past it.
inline constexpr int rows = runs_on_host ? 2048 : 16;

inline Range covering(std::int64_t length) {
  return {0, (length + rows - 1) / rows};
}

/// The number of rows in a block of a vector.
KOKKOS_INLINE_FUNCTION int size(std::int64_t block, std::int64_t length) {
  const std::int64_t left = length - block * rows;
  return left < rows ? static_cast<int>(left) : rows;
}

}  // namespace diaulos::blocks

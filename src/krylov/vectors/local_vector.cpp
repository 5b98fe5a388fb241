#include <cmath>
#include <diaulos/core/hash.hpp>
#include <diaulos/krylov/local_vector.hpp>
#include <limits>

#include "core/blocks.hpp"
#include "core/views.hpp"
#include "krylov/vectors/kernels.hpp"

namespace diaulos {
namespace {

/// Below this a sum of squares may have lost terms to underflow.
constexpr double smallest_safe_square = 1e-280;

DIAULOS_BLOCK_FUNCTION void scale_block(int n, double* y, double factor, const double* x) {
#pragma omp simd
  for (int i = 0; i < n; ++i) y[i] = factor * x[i];
}

DIAULOS_BLOCK_FUNCTION double dot_block(int n, const double* x, const double* y) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < n; ++i) sum += x[i] * y[i];
  return sum;
}

DIAULOS_BLOCK_FUNCTION double largest_block(int n, const double* x) {
  double largest = 0;
#pragma omp simd reduction(max : largest)
  for (int i = 0; i < n; ++i) largest = std::fabs(x[i]) > largest ? std::fabs(x[i]) : largest;
  return largest;
}

DIAULOS_BLOCK_FUNCTION std::int64_t count_between_block(int n, const double* x, double low,
                                                        double high) {
  std::int64_t count = 0;
#pragma omp simd reduction(+ : count)
  for (int i = 0; i < n; ++i) count += (low < x[i] ? 1 : 0) & (x[i] < high ? 1 : 0);
  return count;
}

/// z may be y.
DIAULOS_BLOCK_FUNCTION double add_and_dot_block(int n, double* y, double factor, const double* x,
                                                const double* z) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < n; ++i) {
    y[i] += factor * x[i];
    sum += z[i] * y[i];
  }
  return sum;
}

bool any_between(const Communicator& comm, const ConstLocalVector& x, double low, double high) {
  std::int64_t total = 0;
  parallel::reduce_blocks(
      "diaulos::krylov::any_between", x.extent(0),
      KOKKOS_LAMBDA(std::int64_t block, std::int64_t & count) {
        count += count_between_block(blocks::size(block, x.extent(0)), &x(block * blocks::rows),
                                     low, high);
      },
      total);
  return comm.any(total > 0);
}

/// The norm by way of the largest magnitude.
double rescaled_norm(const Communicator& comm, const ConstLocalVector& x) {
  const double largest = comm.max(kernels::largest_magnitude(x));
  if (largest == 0) return 0;
  if (std::isinf(largest)) return std::numeric_limits<double>::quiet_NaN();
  double total = 0;
  parallel::reduce_indices(
      "diaulos::krylov::rescaled_norm", x.extent(0),
      KOKKOS_LAMBDA(std::int64_t i, double& sum) { sum += (x(i) / largest) * (x(i) / largest); },
      total);
  return largest * std::sqrt(comm.sum(total));
}

}  // namespace

double kernels::dot(const ConstLocalVector& x, const ConstLocalVector& y) {
  const std::int64_t length = y.extent(0);
  double total = 0;
  parallel::reduce_blocks(
      "diaulos::krylov::dot", length,
      KOKKOS_LAMBDA(std::int64_t block, double& sum) {
        const std::int64_t at = block * blocks::rows;
        sum += dot_block(blocks::size(block, length), &x(at), &y(at));
      },
      total);
  return total;
}

double kernels::add_and_dot(const LocalVector& y, double factor, const ConstLocalVector& x,
                            const ConstLocalVector& z) {
  const std::int64_t length = y.extent(0);
  double total = 0;
  parallel::reduce_blocks(
      "diaulos::krylov::add_and_dot", length,
      KOKKOS_LAMBDA(std::int64_t block, double& sum) {
        const std::int64_t at = block * blocks::rows;
        sum += add_and_dot_block(blocks::size(block, length), &y(at), factor, &x(at), &z(at));
      },
      total);
  return total;
}

double kernels::largest_magnitude(const ConstLocalVector& x) {
  double result = 0;
  parallel::reduce_blocks(
      "diaulos::krylov::largest_magnitude", x.extent(0),
      KOKKOS_LAMBDA(std::int64_t block, double& largest) {
        const double magnitude =
            largest_block(blocks::size(block, x.extent(0)), &x(block * blocks::rows));
        if (magnitude > largest) largest = magnitude;
      },
      Kokkos::Max<double>(result));
  return std::max(result, 0.0);
}

double kernels::largest_entry(const ConstLocalVector& x) {
  double result = 0;
  parallel::reduce_indices(
      "diaulos::krylov::largest_entry", x.extent(0),
      KOKKOS_LAMBDA(std::int64_t i, double& largest) {
        if (x(i) > largest) largest = x(i);
      },
      Kokkos::Max<double>(result));
  return result;
}

kernels::Support kernels::support(const Communicator& comm, const ConstLocalVector& x) {
  constexpr double gap_ratio = 1e-8;
  const double gap = gap_ratio * comm.max(largest_magnitude(x));
  return {any_between(comm, x, -gap, gap),
          any_between(comm, x, -HUGE_VAL, 0) && any_between(comm, x, 0, HUGE_VAL)};
}

double kernels::norm_from_square(const Communicator& comm, const ConstLocalVector& x,
                                 double square) {
  if (square < smallest_safe_square || std::isinf(square)) return rescaled_norm(comm, x);
  return std::sqrt(square);
}

LocalVector allocate_vector(std::size_t length) {
  return uninitialized("diaulos::krylov::vector", length);
}

void fill_random(const LinearMap& a, Side side, std::uint64_t seed, const LocalVector& x) {
  const std::vector<std::int64_t> indices = a.global_indices(side);
  const auto host = Kokkos::create_mirror_view(x);
  for (std::size_t i = 0; i < indices.size(); ++i) {
    host(i) = 2 * unit_interval(mix(seed, indices[i])) - 1;
  }
  Kokkos::deep_copy(x, host);
}

void assign_scaled(const LocalVector& y, double factor, const ConstLocalVector& x) {
  const std::int64_t length = y.extent(0);
  parallel::for_blocks(
      "diaulos::krylov::scale", length, KOKKOS_LAMBDA(std::int64_t block) {
        const std::int64_t at = block * blocks::rows;
        scale_block(blocks::size(block, length), &y(at), factor, &x(at));
      });
}

void add_scaled(const LocalVector& y, double factor, const ConstLocalVector& x) {
  kernels::add_and_dot(y, factor, x, y);
}

double dot(const Communicator& comm, const ConstLocalVector& x, const ConstLocalVector& y) {
  return comm.sum(kernels::dot(x, y));
}

double norm(const Communicator& comm, const ConstLocalVector& x) {
  return kernels::norm_from_square(comm, x, dot(comm, x, x));
}

double add_scaled_and_norm(const Communicator& comm, const LocalVector& y, double factor,
                           const ConstLocalVector& x) {
  return kernels::norm_from_square(comm, y, add_scaled_and_dot(comm, y, factor, x, y));
}

double add_scaled_and_dot(const Communicator& comm, const LocalVector& y, double factor,
                          const ConstLocalVector& x, const ConstLocalVector& z) {
  return comm.sum(kernels::add_and_dot(y, factor, x, z));
}

}  // namespace diaulos

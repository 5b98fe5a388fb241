#include "krylov/vectors/kernels.hpp"

#include <algorithm>

#include "core/blocks.hpp"
#include "core/views.hpp"

namespace diaulos::kernels {
namespace {

/// Columns are taken this many at a time, to share the loads and stores of the other operand.
constexpr int group = 4;
/// The results, and the rows of each, that multiply() holds in twelve of AVX2's sixteen registers.
constexpr int result_group = 6;
constexpr int strip = 8;
/// The rows that multiply() copies aside at a time: long enough runs for the prefetcher, and few
/// enough that a hundred columns stay in the second-level cache.
constexpr int tile = runs_on_host ? 512 : strip;
/// Bounds multiply()'s work space on a device with very many threads.
constexpr std::int64_t max_workers = 8192;

/// Kokkos would take a view of pointers for one of higher rank.
struct Address {
  double* entries;
};

template <class T>
using DeviceArray = Kokkos::View<const T*, Device>;

/// The items where kernels can read them. On a host that is where they are.
template <class T>
DeviceArray<T> on_device(const std::vector<T>& items) {
  const Kokkos::View<const T*, Kokkos::HostSpace> host(items.data(), items.size());
  return Kokkos::create_mirror_view_and_copy(Device::memory_space(), host);
}

std::vector<Address> addresses(const Columns& columns) {
  std::vector<Address> result;
  result.reserve(columns.size());
  for (double* column : columns) result.push_back({column});
  return result;
}

DIAULOS_BLOCK_FUNCTION void inner_products_block(int n, std::int64_t at, const Address* q,
                                                 int count, const double* w, double* sums) {
  int j = 0;
  for (; j + group <= count; j += group) {
    const double* q0 = q[j].entries + at;
    const double* q1 = q[j + 1].entries + at;
    const double* q2 = q[j + 2].entries + at;
    const double* q3 = q[j + 3].entries + at;
    double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
#pragma omp simd reduction(+ : s0, s1, s2, s3)
    for (int i = 0; i < n; ++i) {
      s0 += q0[i] * w[i];
      s1 += q1[i] * w[i];
      s2 += q2[i] * w[i];
      s3 += q3[i] * w[i];
    }
    sums[j] += s0;
    sums[j + 1] += s1;
    sums[j + 2] += s2;
    sums[j + 3] += s3;
  }
  for (; j < count; ++j) {
    const double* column = q[j].entries + at;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < n; ++i) sum += column[i] * w[i];
    sums[j] += sum;
  }
}

DIAULOS_BLOCK_FUNCTION void add_columns_block(int n, std::int64_t at, const Address* q, int count,
                                              const double* c, double* y) {
  int j = 0;
  for (; j + group <= count; j += group) {
    const double* q0 = q[j].entries + at;
    const double* q1 = q[j + 1].entries + at;
    const double* q2 = q[j + 2].entries + at;
    const double* q3 = q[j + 3].entries + at;
    const double c0 = c[j], c1 = c[j + 1], c2 = c[j + 2], c3 = c[j + 3];
#pragma omp simd
    for (int i = 0; i < n; ++i) y[i] += c0 * q0[i] + c1 * q1[i] + c2 * q2[i] + c3 * q3[i];
  }
  for (; j < count; ++j) {
    const double* column = q[j].entries + at;
    const double factor = c[j];
#pragma omp simd
    for (int i = 0; i < n; ++i) y[i] += factor * column[i];
  }
}

DIAULOS_BLOCK_FUNCTION double accumulate_block(int n, std::int64_t at, const Address* q, int count,
                                               const double* c, double keep, double* y) {
  if (keep == 0) {
    for (int i = 0; i < n; ++i) y[i] = 0;
  } else if (keep != 1) {
    for (int i = 0; i < n; ++i) y[i] *= keep;
  }
  add_columns_block(n, at, q, count, c, y);
  double square = 0;
#pragma omp simd reduction(+ : square)
  for (int i = 0; i < n; ++i) square += y[i] * y[i];
  return square;
}

/// Copies n rows of Q to `packed`, strip after strip, and fills the last strip with zeros.
DIAULOS_BLOCK_FUNCTION void pack_tile(int n, std::int64_t at, const Address* q, int count,
                                      double* packed) {
  const int whole = n - n % strip;
  for (int j = 0; j < count; ++j) {
    const double* column = q[j].entries + at;
    for (int row = 0; row < whole; row += strip) {
      double* to = packed + row * count + j * strip;
#pragma omp simd
      for (int i = 0; i < strip; ++i) to[i] = column[row + i];
    }
    for (int i = 0; whole < n && i < strip; ++i) {
      packed[whole * count + j * strip + i] = whole + i < n ? column[whole + i] : 0;
    }
  }
}

/// One strip of up to `result_group` results. `c` holds their coefficients, row after row.
DIAULOS_BLOCK_FUNCTION void multiply_strip(int n, std::int64_t at, const double* packed, int count,
                                           const double* c, const Address* results, int width) {
  double sums[result_group][strip] = {};
  for (int j = 0; j < count; ++j, packed += strip, c += result_group) {
#pragma GCC unroll 6
    for (int k = 0; k < result_group; ++k) {
#pragma GCC unroll 8
      for (int i = 0; i < strip; ++i) sums[k][i] += c[k] * packed[i];
    }
  }
  for (int k = 0; k < width; ++k) {
    double* result = results[k].entries + at;
#pragma omp simd
    for (int i = 0; i < n; ++i) result[i] = sums[k][i];
  }
}

/// c in the order in which multiply_strip reads it, padded with zero columns.
std::vector<double> in_groups(const dense::Matrix& c) {
  const std::size_t rows = c.rows();
  std::vector<double> grouped((c.columns() + result_group - 1) / result_group * rows *
                              result_group);
  for (int k = 0; k < c.columns(); ++k) {
    for (int j = 0; j < c.rows(); ++j)
      grouped[(k / result_group * rows + j) * result_group + k % result_group] = c(j, k);
  }
  return grouped;
}

struct InnerProducts {
  using value_type = double[];

  KOKKOS_FUNCTION void operator()(std::int64_t block, value_type sums) const {
    const std::int64_t at = block * blocks::rows;
    inner_products_block(blocks::size(block, w.extent(0)), at, q.data(), value_count, &w(at), sums);
  }

  int value_count;
  DeviceArray<Address> q;
  ConstLocalVector w;
};

/// All targets take a group of columns before the next is read, so each comes from memory once.
struct AccumulateAndProbe {
  using value_type = double[];

  KOKKOS_FUNCTION void operator()(std::int64_t block, value_type sums) const {
    const std::int64_t at = block * blocks::rows;
    const int n = blocks::size(block, length);
    const int added = q.extent_int(0);
    const int probed = probes.extent_int(0);
    for (int j = 0; j < added; j += group) {
      for (int t = 0; t < targets.extent_int(0); ++t) {
        add_columns_block(n, at, &q(j), added - j < group ? added - j : group, &c(t * added + j),
                          targets(t).entries + at);
      }
    }
    for (int j = 0; j < probed; j += group) {
      for (int t = 0; t < targets.extent_int(0); ++t) {
        inner_products_block(n, at, &probes(j), probed - j < group ? probed - j : group,
                             targets(t).entries + at, sums + t * probed + j);
      }
    }
  }

  int value_count;
  std::int64_t length;
  DeviceArray<Address> q;
  DeviceArray<double> c;
  DeviceArray<Address> targets;
  DeviceArray<Address> probes;
};

}  // namespace

std::vector<double> inner_products(const Columns& q, const ConstLocalVector& w) {
  std::vector<double> sums(q.size());
  if (q.empty()) return sums;
  const auto columns = addresses(q);
  parallel::sum_over_blocks("diaulos::krylov::inner_products", w.extent(0),
                            InnerProducts{static_cast<int>(q.size()), on_device(columns), w},
                            sums.data());
  return sums;
}

double accumulate(const Columns& q, const std::vector<double>& c, double keep,
                  const LocalVector& y) {
  const auto host_columns = addresses(q);
  const auto columns = on_device(host_columns);
  const auto factors = on_device(c);
  const std::int64_t length = y.extent(0);
  double total = 0;
  parallel::reduce_blocks(
      "diaulos::krylov::accumulate", length,
      KOKKOS_LAMBDA(std::int64_t block, double& square) {
        const std::int64_t at = block * blocks::rows;
        square += accumulate_block(blocks::size(block, length), at, columns.data(),
                                   columns.extent_int(0), factors.data(), keep, &y(at));
      },
      total);
  return total;
}

dense::Matrix accumulate_and_probe(const Columns& q, const dense::Matrix& c, const Columns& targets,
                                   const Columns& probes, std::size_t length) {
  dense::Matrix sums(static_cast<int>(probes.size()), static_cast<int>(targets.size()));
  const auto host_q = addresses(q);
  const auto host_targets = addresses(targets);
  const auto host_probes = addresses(probes);
  const std::vector<double> factors(c.data(), c.data() + q.size() * targets.size());
  const int count = sums.rows() * sums.columns();
  const auto rows = static_cast<std::int64_t>(length);
  parallel::sum_over_blocks("diaulos::krylov::accumulate_and_probe", rows,
                            AccumulateAndProbe{count, rows, on_device(host_q), on_device(factors),
                                               on_device(host_targets), on_device(host_probes)},
                            sums.data());
  return sums;
}

void multiply(const Columns& q, const dense::Matrix& c, const Columns& results,
              std::size_t length) {
  const auto host_inputs = addresses(q);
  const auto host_outputs = addresses(results);
  const auto host_factors = in_groups(c);
  const auto inputs = on_device(host_inputs);
  const auto outputs = on_device(host_outputs);
  const auto factors = on_device(host_factors);
  const int count = c.rows();
  const int width = c.columns();
  const auto rows = static_cast<std::int64_t>(length);
  const std::int64_t tiles = (rows + tile - 1) / tile;
  constexpr std::size_t least_tiles = 8;
  const std::int64_t workers =
      runs_on_host ? parallel::parts_for(tiles, least_tiles)
                   : std::min<std::int64_t>({ExecutionSpace().concurrency(), tiles, max_workers});
  const LocalVector space = uninitialized("diaulos::krylov::tiles", workers * tile * count);

  const auto work = KOKKOS_LAMBDA(std::int64_t worker) {
    double* packed = space.data() + worker * tile * count;
    for (auto t = worker * tiles / workers; t < (worker + 1) * tiles / workers; ++t) {
      const std::int64_t at = t * tile;
      const int n = rows - at < tile ? static_cast<int>(rows - at) : tile;
      pack_tile(n, at, inputs.data(), count, packed);
      for (int row = 0; row < n; row += strip) {
        for (int k = 0; k < width; k += result_group) {
          multiply_strip(n - row < strip ? n - row : strip, at + row, packed + row * count, count,
                         factors.data() + k * count, &outputs(k),
                         width - k < result_group ? width - k : result_group);
        }
      }
    }
  };
  if (runs_on_host) return parallel::for_tasks("diaulos::krylov::multiply", workers, work);
  Kokkos::parallel_for("diaulos::krylov::multiply", Range(0, workers), work);
  Kokkos::fence();
}

void multiply_entries(const LocalVector& y, const ConstLocalVector& weights,
                      const ConstLocalVector& x) {
  for_each_index(
      "diaulos::krylov::multiply_entries", y.size(),
      KOKKOS_LAMBDA(std::int64_t i) { y(i) = weights(i) * x(i); });
}

}  // namespace diaulos::kernels

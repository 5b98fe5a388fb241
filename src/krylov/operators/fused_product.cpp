#include "krylov/operators/fused_product.hpp"

#include <algorithm>
#include <array>
#include <diaulos/core/threads.hpp>

#include "core/host_function.hpp"

namespace diaulos {
namespace {

constexpr int chunk_rows = SlicedMatrix::chunk_rows;
/// Fewer are not worth a thread.
constexpr std::int64_t chunks_per_task = 64;

const double* spread(const FusedProduct& a, const double* x, int width) {
  return a.matrix->exchange().spread(x, width * a.parts());
}

/// product ← z (product + i · other) − iωx, where each row has `width` real parts and then as many
/// imaginary ones.
template <class Width>
__attribute__((always_inline)) inline void turn_rows(const Turn& turn, int rows, Width width,
                                                     const double* x, const double* other,
                                                     double* product) {
  const double a = turn.factor.real(), b = turn.factor.imag(), omega = turn.frequency;
  for (int j = 0; j < width; ++j) {
    if (other != nullptr) {
#pragma omp simd
      for (int i = 0; i < rows; ++i) {
        const int re = 2 * i * width + j, im = re + width;
        product[re] -= other[im];
        product[im] += other[re];
      }
    }
#pragma omp simd
    for (int i = 0; i < rows; ++i) {
      const int re = 2 * i * width + j, im = re + width;
      const double p = product[re], q = product[im];
      product[re] = a * p - b * q + omega * x[im];
      product[im] = a * q + b * p - omega * x[re];
    }
  }
}

/// One chunk's rows of the product, and how many they are.
DIAULOS_HOST_BLOCK_FUNCTION int chunk_product(const FusedProduct& a, std::int64_t chunk, int width,
                                              const double* x, const double* ghosts,
                                              double* product) {
  if (!a.turn) return a.matrix->multiply_chunk(chunk, width, x, ghosts, product);
  alignas(64) double storage[chunk_rows * Panel::widest];
  double* other = a.matrix->is_complex() ? storage : nullptr;
  const int rows = a.matrix->multiply_chunk(chunk, 2 * width, x, ghosts, product, other);
  x += chunk * chunk_rows * 2 * width;
  width == 1 ? turn_rows(*a.turn, rows, std::integral_constant<int, 1>(), x, other, product)
             : turn_rows(*a.turn, rows, width, x, other, product);
  return 2 * rows;
}

DIAULOS_HOST_BLOCK_FUNCTION void step_chunk(const FusedProduct& a, std::int64_t chunk,
                                            const ThreeTermStep& step, const double* ghosts,
                                            double* squares) {
  alignas(64) double product[chunk_rows * Panel::widest];
  const int rows = chunk_product(a, chunk, step.width, step.x, ghosts, product);
  step_rows(step, chunk * chunk_rows * a.parts(), rows, product, squares);
}

/// How many steps each chunk can make before it needs one that is shared with another rank, or that
/// lies in another of the parts.
std::vector<std::int64_t> depths_of(const FusedProduct& a, std::int64_t reach, std::int64_t parts) {
  const std::int64_t chunks = a.matrix->chunks();
  std::vector<std::int64_t> distances(chunks, std::numeric_limits<int>::max() * reach);
  for (std::int64_t part = 1; part < parts; ++part)
    distances[chunks * part / parts - 1] = distances[chunks * part / parts] = 0;
  for (std::int64_t chunk = 0; chunk < chunks; ++chunk) {
    if (a.matrix->is_shared(chunk)) distances[chunk] = 0;
    if (chunk > 0) distances[chunk] = std::min(distances[chunk], distances[chunk - 1] + 1);
  }
  for (std::int64_t chunk = chunks - 2; chunk >= 0; --chunk)
    distances[chunk] = std::min(distances[chunk], distances[chunk + 1] + 1);
  for (std::int64_t& distance : distances) distance = (distance + reach - 1) / reach;
  return distances;
}

/// The first and the last chunk where a step has something other than zeros to work on.
std::pair<std::int64_t, std::int64_t> busy_chunks(const FusedProduct& a,
                                                  const ThreeTermStep& step) {
  const std::int64_t width = step.width * a.parts();
  std::int64_t low = 0;
  std::int64_t high = a.matrix->rows() * width;
  const bool is_alone = a.matrix->exchange().is_idle();
  const auto is_idle = [&](std::int64_t k) {
    return is_alone && step.forcings == 0 && step.x[k] == 0 && step.next[k] == 0;
  };
  while (low < high && is_idle(low)) ++low;
  while (low < high && is_idle(high - 1)) --high;
  return {low / (chunk_rows * width), high / (chunk_rows * width)};
}

}  // namespace

void FusedProduct::multiply(const double* x, double* y) const {
  const double* ghosts = spread(*this, x, 1);
  parallel::for_runs("diaulos::krylov::sliced_product", matrix->chunks(), chunks_per_task,
                     [&](std::int64_t first, std::int64_t end) {
                       alignas(64) double product[2 * chunk_rows];
                       for (std::int64_t chunk = first; chunk < end; ++chunk)
                         std::copy_n(product, chunk_product(*this, chunk, 1, x, ghosts, product),
                                     y + chunk * chunk_rows * parts());
                     });
}

// Each thread first takes its part as deep as it can alone. The rest follows step by step, with the
// ghosts. The squares are summed by chunk, so that their order never changes.
std::vector<double> FusedProduct::advance(const std::vector<ThreeTermStep>& steps) const {
  const int width = steps.front().width;
  const auto count = static_cast<std::int64_t>(steps.size());
  const std::int64_t chunks = matrix->chunks();
  const std::int64_t reach = std::max<std::int64_t>(matrix->reach(), 1);
  const std::int64_t pieces = std::clamp<std::int64_t>(chunks / chunks_per_task, 1, threads());
  const std::vector<std::int64_t> depths = depths_of(*this, reach, pieces);
  const std::pair<std::int64_t, std::int64_t> busy = busy_chunks(*this, steps.front());
  std::vector<double> squares((chunks + 1) * count * width);
  const auto step = [&](std::int64_t k, std::int64_t chunk, const double* ghosts) {
    if (chunk >= busy.first - (k + 1) * reach && chunk <= busy.second + (k + 1) * reach)
      step_chunk(*this, chunk, steps[k], ghosts, &squares[((chunk + 1) * count + k) * width]);
  };

  parallel::for_tasks("diaulos::krylov::fused_steps", pieces, [&](std::int64_t piece) {
    const std::int64_t first = chunks * piece / pieces, end = chunks * (piece + 1) / pieces;
    for (std::int64_t front = first; front < end + (count - 1) * reach; ++front) {
      for (std::int64_t k = 0, chunk = front; k < count && chunk >= first; ++k, chunk -= reach) {
        if (chunk < end && k < depths[chunk]) step(k, chunk, nullptr);
      }
    }
  });
  for (std::int64_t k = 0; k < count; ++k) {
    const double* ghosts = spread(*this, steps[k].x, width);
    std::vector<std::int64_t> rest;
    for (std::int64_t chunk = 0; chunk < chunks; ++chunk) {
      if (k >= depths[chunk]) rest.push_back(chunk);
    }
    parallel::for_runs("diaulos::krylov::fused_borders", static_cast<std::int64_t>(rest.size()),
                       chunks_per_task / 4, [&](std::int64_t first, std::int64_t end) {
                         for (std::int64_t i = first; i < end; ++i) step(k, rest[i], ghosts);
                       });
  }
  for (auto i = static_cast<std::size_t>(count * width); i < squares.size(); ++i)
    squares[i % (count * width)] += squares[i];
  squares.resize(count * width);
  return squares;
}

}  // namespace diaulos

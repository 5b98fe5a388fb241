#include "krylov/vectors/panel.hpp"

#include "core/views.hpp"
#include "krylov/vectors/kernels.hpp"

namespace diaulos {
namespace {

DIAULOS_BLOCK_FUNCTION void three_term_block(const ThreeTermStep& step, std::int64_t first,
                                             int rows, const double* product, double* squares) {
  step_rows(step, first, rows, product, squares);
}

struct ThreeTermBlocks {
  using value_type = double[];

  KOKKOS_FUNCTION void operator()(std::int64_t block, value_type squares) const {
    const std::int64_t first = block * blocks::rows;
    three_term_block(step, first, blocks::size(block, rows), product + first * step.width, squares);
  }

  ThreeTermStep step;
  const double* product;
  std::int64_t rows;
  int value_count;
};

struct ColumnSquares {
  using value_type = double[];

  KOKKOS_FUNCTION void operator()(std::int64_t block, value_type squares) const {
    const double* x = entries + block * blocks::rows * value_count;
    for (int j = 0, n = blocks::size(block, rows); j < value_count; ++j) {
      double sum = 0;
#pragma omp simd reduction(+ : sum)
      for (int i = 0; i < n; ++i) sum += x[i * value_count + j] * x[i * value_count + j];
      squares[j] += sum;
    }
  }

  const double* entries;
  std::int64_t rows;
  int value_count;
};

}  // namespace

int Panel::width_for(int columns) {
  if (columns <= 2) return columns;
  return columns <= lanes / 2 ? lanes / 2 : (columns + lanes - 1) / lanes * lanes;
}

void Panel::set_column(int j, double factor, const ConstLocalVector& x) const {
  double* const to = entries.data() + j;
  const int stride = width;
  for_each_index(
      "diaulos::krylov::set_column", x.size(),
      KOKKOS_LAMBDA(std::int64_t i) { to[i * stride] = factor * x(i); });
}

void Panel::get_column(int j, const LocalVector& x) const {
  const double* const from = entries.data() + j;
  const int stride = width;
  for_each_index(
      "diaulos::krylov::get_column", x.size(),
      KOKKOS_LAMBDA(std::int64_t i) { x(i) = from[i * stride]; });
}

void Panel::assign(const std::vector<double>& factors, const Panel& other) const {
  Kokkos::Array<double, widest> factor{};
  for (std::size_t j = 0; j < factors.size(); ++j) factor[j] = factors[j];
  double* const to = entries.data();
  const double* const from = other.entries.data();
  const int stride = width;
  for_each_index(
      "diaulos::krylov::assign_columns", entries.size() / width, KOKKOS_LAMBDA(std::int64_t i) {
        for (int j = 0; j < stride; ++j) to[i * stride + j] = factor[j] * from[i * stride + j];
      });
}

std::vector<double> Panel::squares() const {
  if (width == 1) return {kernels::dot(entries, entries)};
  const auto rows = static_cast<std::int64_t>(entries.size() / width);
  std::vector<double> sums(width);
  parallel::sum_over_blocks("diaulos::krylov::column_squares", rows,
                            ColumnSquares{entries.data(), rows, width}, sums.data());
  return sums;
}

std::vector<double> three_term_step(ThreeTermStep step, const LocalVector& product) {
  const auto rows = static_cast<std::int64_t>(product.size() / step.width);
  const auto addends = Kokkos::create_mirror_view_and_copy(
      Device::memory_space(), HostSpan<const Addend>(step.addends, step.forcings + step.sums));
  step.addends = addends.data();
  std::vector<double> squares(step.width);
  parallel::sum_over_blocks("diaulos::krylov::three_term_step", rows,
                            ThreeTermBlocks{step, product.data(), rows, step.width},
                            squares.data());
  return squares;
}

}  // namespace diaulos

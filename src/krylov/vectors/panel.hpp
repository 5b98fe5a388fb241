/// @file
/// Vectors that lie side by side, so that one pass over a matrix serves them all, and the step of a
/// polynomial recurrence on them.
#pragma once

#include <diaulos/core/linear_map.hpp>

#include "core/blocks.hpp"

namespace diaulos {

/// Entry i of column j is entries(i · width + j).
struct Panel {
  /// The kernels take this many entries at a time.
  static constexpr int lanes = 8;
  static constexpr int widest = 48;
  /// The least width for so many columns: a divisor or a multiple of `lanes`.
  static int width_for(int columns);

  /// All are local. assign() scales each column of another panel, and squares() gives this rank's
  /// share of each column's squared norm.
  void set_column(int j, double factor, const ConstLocalVector& x) const;
  void get_column(int j, const LocalVector& x) const;
  void assign(const std::vector<double>& factors, const Panel& other) const;
  std::vector<double> squares() const;

  LocalVector entries;
  int width = 1;
};

/// weight · the entries of a panel.
struct Addend {
  double weight;
  double* entries;
};

/// next ← of_product · A x + of_x · x + of_previous · next + Σ forcing, and then each sum gets
/// its weight · next.
struct ThreeTermStep {
  int width;
  double of_product;
  double of_x;
  double of_previous;
  const double* x;
  double* next;
  const Addend* addends = nullptr;  ///< The forcing, and then the sums.
  int forcings = 0;
  int sums = 0;
};

/// The step on `rows` rows from `first`. `product` holds those rows of A x.
/// Adds the squares of each column of `next` to `squares`.
KOKKOS_FORCEINLINE_FUNCTION void step_rows(const ThreeTermStep& step, std::int64_t first, int rows,
                                           const double* product, double* squares) {
  constexpr int lanes = Panel::lanes;
  const std::int64_t at = first * step.width;
  const int n = rows * step.width;
  const double* x = step.x + at;
  double* next = step.next + at;
  const double a = step.of_product, b = step.of_x, c = step.of_previous;
#pragma omp simd
  for (int i = 0; i < n; ++i) next[i] = a * product[i] + b * x[i] + c * next[i];
  for (int k = 0; k < step.forcings + step.sums; ++k) {
    const double weight = step.addends[k].weight;
    const double* from = k < step.forcings ? step.addends[k].entries + at : next;
    double* to = k < step.forcings ? next : step.addends[k].entries + at;
#pragma omp simd
    for (int i = 0; i < n; ++i) to[i] += weight * from[i];
  }
  const int stride = step.width > lanes ? step.width : lanes;
  for (int group = 0; group < stride; group += lanes) {
    double sums[lanes] = {};
    int i = group;
    for (; i + lanes <= n; i += stride) {
#pragma omp simd
      for (int lane = 0; lane < lanes; ++lane) sums[lane] += next[i + lane] * next[i + lane];
    }
    for (int lane = 0; i + lane < n; ++lane)
      squares[lane % step.width] += next[i + lane] * next[i + lane];
    const int mask = (step.width < lanes ? step.width : lanes) - 1;
    for (int lane = 0; lane < lanes; ++lane) squares[group + (lane & mask)] += sums[lane];
  }
}

/// The step, from a product that has been made. Returns this rank's squares. Local.
std::vector<double> three_term_step(ThreeTermStep step, const LocalVector& product);

}  // namespace diaulos

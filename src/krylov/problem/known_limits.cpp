#include "krylov/problem/known_limits.hpp"

#include <algorithm>
#include <array>
#include <diaulos/krylov/local_vector.hpp>

#include "core/views.hpp"
#include "dense/scaled_vector.hpp"
#include "krylov/checks.hpp"
#include "krylov/vectors/kernels.hpp"

namespace diaulos {
namespace {

/// A row sum is right to this share of the row's magnitude.
constexpr double row_sum_rounding = 8 * epsilon;

/// Gershgorin's discs of the rows, and of the columns. The field of values lies within those whose
/// radii are the means of the two (Johnson, 1973).
struct Discs {
  dense::Box rows{HUGE_VAL, -HUGE_VAL, 0};
  dense::Box columns = rows;
  dense::Box means = rows;
  double sum = 0;  ///< Of all entries.
  double radius = HUGE_VAL;
};

dense::Box disc(double centre, double radius) {
  radius += radius == 0 ? 0 : row_sum_rounding * (std::abs(centre) + radius);
  return {centre - radius, centre + radius, radius};
}

void join(dense::Box& box, const dense::Box& other) {
  box = {std::min(box.lower, other.lower), std::max(box.upper, other.upper),
         std::max(box.height, other.height)};
}

// ρ(A) ≤ max (|A| w)_i / w_i for any positive w (Collatz and Wielandt). For w = |A| 1 that is well
// below the discs on an irregular mesh.
Discs discs_of_rows(const Communicator& comm, const MatrixRows& a, bool symmetric) {
  const int n = a.rows();
  std::vector<double> weights = large_vector<double>(a.indices.size());
  std::vector<double> of_columns = large_vector<double>(symmetric ? 0 : a.indices.size());
  Discs discs;
  for (int i = 0; i < n; ++i) {
    double magnitude = 0;
    for (auto k = a.starts[i]; k < a.starts[i + 1]; ++k) {
      magnitude += std::abs(a.values[k]);
      if (!symmetric) of_columns[a.columns[k]] += std::abs(a.values[k]);
    }
    weights[i] = magnitude;
  }
  if (!symmetric) a.exchange->fold(of_columns.data() + n, of_columns.data());
  std::copy_n(a.exchange->spread(weights.data(), 1), weights.size() - n, weights.begin() + n);

  double radius = 0;
  for (int i = 0; i < n; ++i) {
    double centre = 0, weighted = 0, sum = 0;
    for (auto k = a.starts[i]; k < a.starts[i + 1]; ++k) {
      centre += a.values[k] * (a.columns[k] == i ? 1 : 0);
      weighted += std::abs(a.values[k]) * weights[a.columns[k]];
      sum += a.values[k];
    }
    discs.sum += sum;
    if (weighted > radius * weights[i]) radius = weighted / weights[i];
    // The subtraction may round a small radius to zero.
    const double slack = epsilon * std::abs(centre) * (a.starts[i + 1] > a.starts[i] + 1 ? 1 : 0);
    const double row = weights[i] - std::abs(centre) + slack;
    join(discs.rows, disc(centre, row));
    if (symmetric) continue;
    const double column = of_columns[i] - std::abs(centre) + epsilon * of_columns[i];
    join(discs.columns, disc(centre, column));
    join(discs.means, disc(centre, (row + column) / 2));
  }
  if (symmetric) discs.columns = discs.means = discs.rows;
  for (dense::Box* box : {&discs.rows, &discs.columns, &discs.means}) {
    std::array<double, 3> most{-box->lower, box->upper, box->height};
    comm.max(most.data(), most.size());
    *box = {-most[0], most[1], most[2]};
  }
  discs.sum = comm.sum(discs.sum);
  discs.radius = comm.max(radius) * (1 + dense::eigenvalue_resolution);
  return discs;
}

// If the entries off the diagonal have one sign, products with ones give Gershgorin's discs. For a
// positive sign, the disc of a row with the sum r and the diagonal entry d spans 2d − r to r.
Discs discs_of_products(WorkingOperator& a, const EntrySummary& entries) {
  const double sign = entries.has_positive ? 1 : -1;
  const double centre = sign > 0 ? entries.least_diagonal : entries.greatest_diagonal;
  const LocalVector ones = a.vector();
  const LocalVector sums = a.vector();
  fill(ones, sign);
  const auto radius = [&](Side to) {
    a.multiply(to, ones, sums);
    return a.comm().max(kernels::largest_entry(sums)) - sign * centre;
  };
  const double rows = radius(Side::left);
  const double sum = dot(a.comm(), ones, sums);
  double columns = entries.symmetric() ? rows : HUGE_VAL;
  if (!entries.symmetric() && a.original().hasTransposeApply()) columns = radius(Side::right);
  return {disc(centre, rows), disc(centre, columns), disc(centre, (rows + columns) / 2), sum};
}

}  // namespace

GrowthBound KnownLimits::growth(double direction, double time, std::int64_t order) const {
  const GrowthBound by_field{direction > 0 ? field.upper : -field.lower};
  const GrowthBound by_discs{direction > 0 ? discs.upper : -discs.lower, std::sqrt(order)};
  const bool discs_win = by_discs.rate * time + std::log(by_discs.factor) < by_field.rate * time;
  return discs_win ? by_discs : by_field;
}

dense::Box symmetric_limits(const Communicator& comm, const MatrixRows& rows) {
  const Discs discs = discs_of_rows(comm, rows, true);
  return discs.rows.cut_to({-discs.radius, discs.radius, 0});
}

KnownLimits limits_from_entries(WorkingOperator& a, const EntrySummary& entries,
                                const std::optional<MatrixRows>& rows) {
  KnownLimits limits;
  const double size = entries.frobenius_norm();
  limits.field = {-size, size, entries.symmetric() ? 0 : size};
  const auto n = static_cast<double>(a.global_size(Side::right));
  limits.variance = entries.variance(a.global_size(Side::right));
  if (rows || entries.has_positive != entries.has_negative) {
    const Discs discs =
        rows ? discs_of_rows(a.comm(), *rows, entries.symmetric()) : discs_of_products(a, entries);
    limits.field = limits.field.cut_to(discs.means);
    limits.discs = {std::max(discs.rows.lower, discs.columns.lower),
                    std::min(discs.rows.upper, discs.columns.upper)};
    limits.mean = discs.sum / n;
    limits.radius = discs.radius;
  }
  if (entries.skew_off_diagonal())
    limits.field = limits.field.cut_to({entries.least_diagonal, entries.greatest_diagonal});
  return limits;
}

}  // namespace diaulos

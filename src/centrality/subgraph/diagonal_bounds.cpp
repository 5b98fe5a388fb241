#include "centrality/subgraph/diagonal_bounds.hpp"

#include <algorithm>
#include <cmath>

#include "core/views.hpp"
#include "krylov/checks.hpp"
#include "krylov/drivers/trace/colouring.hpp"

namespace diaulos {
namespace {

/// The rounding in a measured residual, and in a sum of squares of unit vectors' entries.
constexpr double triplet_rounding = 16 * epsilon;

double log_of_cosh(double x) {
  return x + std::log1p(std::exp(-2 * x)) - std::log(2.0);
}

}  // namespace

void DiagonalBounds::use_row_sums(const std::vector<double>& log_sums, double error) {
  for (std::size_t i = 0; i < upper.size(); ++i)
    upper[i] = std::min(upper[i], log_sums[i] + std::min(error, std::abs(log_sums[i])));
}

// The triplets are exact for some A + E, with ‖E‖ at most the norm of their residuals. For
// H = β [0 A; Aᵀ 0], √F_ii = ‖exp(H / 2) e_i‖, which E moves by less than
// √cosh(βσ₁) · (exp(β‖E‖) − 1). All sums are relative to cosh(βσ₁).
void DiagonalBounds::use_triplets(const LocalTriplets& triplets, Side side, double beta) {
  const double largest = beta * triplets.values.front();
  const double log_scale = log_of_cosh(largest);
  const double slack =
      std::expm1(largest * (dense::norm(triplets.residuals) + triplet_rounding)) + triplet_rounding;
  std::vector<double> weighted(upper.size());
  std::vector<double> rest(upper.size(), 1);
  double weight = 1;
  for (std::size_t l = 0; l < triplets.values.size(); ++l) {
    weight = std::exp(log_of_cosh(beta * triplets.values[l]) - log_scale);
    const std::vector<double> u = to_host(triplets.vectors[side][l]);
    for (std::size_t i = 0; i < u.size(); ++i) {
      weighted[i] += weight * u[i] * u[i];
      rest[i] -= u[i] * u[i];
    }
  }
  const double unit = std::exp(-log_scale);
  for (std::size_t i = 0; i < upper.size(); ++i) {
    const double r = std::max(rest[i], 0.0);
    const double least = std::sqrt(weighted[i] + r * unit) - slack;
    const double most = std::sqrt(weighted[i] + (r + triplet_rounding) * weight) + slack;
    if (least > 0) lower[i] = std::max(lower[i], log_scale + 2 * std::log(least));
    upper[i] = std::min(upper[i], log_scale + 2 * std::log(most));
  }
}

void DiagonalBounds::use_colour(SquareFunction& f, std::int64_t colour, std::int64_t colours,
                                double tolerance) {
  const LocalVector x = f.vector();
  f.fill(x, [&](std::int64_t node) { return colour_of(node, colours) == colour ? 1 : 0; });
  const SquareFunction::Image y = f.apply(x, tolerance);
  if (!y.report.converged() && y.report.stop != Stop::precision_limit) return;
  const double error = std::max(y.report.error_estimate, tolerance);
  const std::vector<double> entries = to_host(y.vector);
  for (std::size_t i = 0; i < upper.size(); ++i) {
    if (colour_of(f.indices()[i], colours) != colour) continue;
    const double bound = y.scale.log() + std::log(std::abs(entries[i]) + error);
    upper[i] = std::min(upper[i], std::max(bound, 0.0));
  }
}

}  // namespace diaulos

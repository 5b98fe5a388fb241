#include "centrality/measures/refinement.hpp"

#include <algorithm>
#include <diaulos/krylov/local_vector.hpp>
#include <vector>

#include "core/views.hpp"

namespace diaulos {
namespace {

/// Entries below this share of the largest are computed anew. The Krylov solvers run to about
/// 10⁻¹², so this leaves room for a relative gap of 10⁻⁵.
constexpr double noise_level = 1e-7;

/// Smaller entries are flushed to zero before they become slow and inexact.
constexpr double smallest_entry = 1e-300;

/// A change this small is the rounding of a sum.
constexpr double settled = 2e-14;

/// The error estimate is this many times the extrapolated changes, as the contraction may slow.
constexpr double extrapolation_margin = 4;
/// 1 − contraction is taken as at least this, which keeps the estimate finite.
constexpr double least_contraction_gap = 1e-9;

/// The contraction is measured over this many steps.
constexpr std::size_t window = 8;

/// Moves `next` to x, stores each node's relative change, and returns the largest trusted one.
double accept(const LocalVector& next, const LocalVector& x, const LocalVector& changes) {
  double worst = 0;
  parallel::reduce_indices(
      "diaulos::centrality::refine", x.size(),
      KOKKOS_LAMBDA(std::int64_t i, double& most) {
        const double value = next(i) < smallest_entry ? 0 : next(i);
        const double larger = value > x(i) ? value : x(i);
        changes(i) = larger < smallest_trusted_entry ? (next(i) > 0 ? -1 : 0)
                                                     : std::fabs(value - x(i)) / larger;
        x(i) = value;
        if (changes(i) > most) most = changes(i);
      },
      Kokkos::Max<double>(worst));
  return std::max(worst, 0.0);
}

}  // namespace

void remove_noise(const Communicator& comm, const LocalVector& x) {
  Kokkos::MinMax<double>::value_type range;
  parallel::reduce_indices(
      "diaulos::centrality::range", x.size(),
      KOKKOS_LAMBDA(std::int64_t i, Kokkos::MinMax<double>::value_type & local) {
        if (x(i) < local.min_val) local.min_val = x(i);
        if (x(i) > local.max_val) local.max_val = x(i);
      },
      Kokkos::MinMax<double>(range));
  const double highest = comm.max(range.max_val);
  const double lowest = comm.min(range.min_val);
  const double peak = highest >= -lowest ? highest : lowest;
  for_each_index(
      "diaulos::centrality::remove_noise", x.size(),
      KOKKOS_LAMBDA(std::int64_t i) { x(i) = x(i) / peak > noise_level ? x(i) / peak : 0; });
}

Refined refine_componentwise(
    const Communicator& comm, const LocalVector& x, const RefinementOptions& options,
    const ProductBudget& budget,
    const std::function<void(const LocalVector& x, const LocalVector& next)>& step) {
  if (budget.spent()) return {0, 1, filled("diaulos::centrality::errors", x.size(), 1.0)};
  const auto next = uninitialized("diaulos::centrality::next", x.size());
  const auto errors = uninitialized("diaulos::centrality::errors", x.size());
  std::vector<double> changes;
  double amplification = 1;
  do {
    step(x, next);
    changes.push_back(comm.max(accept(next, x, errors)));
    if (changes.back() <= settled) {
      amplification = 1;
      break;
    }
    // The changes that are still to come form a geometric series.
    const double observed =
        changes.size() > window
            ? std::pow(changes.back() / changes[changes.size() - 1 - window], 1.0 / window)
            : 1;
    amplification = extrapolation_margin /
                    std::max(1 - std::max(observed, options.known_rate), least_contraction_gap);
  } while (amplification * changes.back() > options.tolerance && !budget.spent());

  for_each_index(
      "diaulos::centrality::refine_errors", x.size(),
      KOKKOS_LAMBDA(std::int64_t i) { errors(i) = errors(i) < 0 ? 1 : amplification * errors(i); });
  return {static_cast<std::int64_t>(changes.size()), std::min(1.0, amplification * changes.back()),
          errors};
}

}  // namespace diaulos

#include "krylov/svd/postprocess.hpp"

#include <algorithm>
#include <cmath>
#include <diaulos/core/hash.hpp>
#include <diaulos/krylov/local_vector.hpp>
#include <limits>

#include "krylov/checks.hpp"
#include "krylov/vectors/kernels.hpp"

namespace diaulos::svd {
namespace {

/// Entries this close to the largest tie with it. It is far above the usual error of a vector, so
/// that rounding does not decide a sign.
constexpr double tie_ratio = 1 - 1e-4;

/// The global index of the first of the largest entries here, doubled, plus 1 if it is negative.
std::int64_t leading_entry(const ConstLocalVector& x, double largest,
                           const std::vector<std::int64_t>& indices) {
  const auto host = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), x);
  std::int64_t first = std::numeric_limits<std::int64_t>::max();
  for (std::size_t i = 0; i < indices.size(); ++i) {
    if (std::abs(host(i)) < tie_ratio * largest) continue;
    first = std::min(first, 2 * indices[i] + (host(i) < 0 ? 1 : 0));
  }
  return first;
}

}  // namespace

// A Ritz vector's slight overlap with u₁ or v₁ would enter its residual multiplied by σ₁.
void complete(const Task& task, std::vector<Triplet>& triplets) {
  const int nonzero = static_cast<int>(triplets.size());
  // A triplet that the iteration had no products left to find is wrong by as much as σ₁.
  const bool unknown = !task.report.converged() && nonzero > 0;
  triplets.resize(task.count, {0, unknown ? triplets.front().value : 0, {}});
  std::vector<PerSide<double>> lengths(task.count);
  for (const Side side : both_sides) {
    Basis basis(task.a.comm(), task.a.local_size(side));
    for (int j = 0; j < task.count; ++j) {
      LocalVector& x = triplets[j].vectors[side];
      if (j < nonzero) {
        basis.append(x);
      } else {
        x = basis.append();
        fill_random(task.a, side, mix(~task.options.seed, j), x);
      }
      lengths[j][side] = basis.orthogonalise(x, j).remainder;
      assign_scaled(x, 1 / lengths[j][side], x);
    }
  }
  // The recurrence gives the residuals of the vectors as they were, however orthogonal its bases.
  for (int j = 0; j < nonzero; ++j) {
    const auto [shorter, longer] = std::minmax(lengths[j].left, lengths[j].right);
    triplets[j].residual =
        triplets[j].residual / shorter + M_SQRT2 * triplets[j].value * (longer / shorter - 1);
  }
}

void recompute_residuals(const Task& task, std::vector<Triplet>& triplets) {
  const LinearMap& a = task.a;
  for (Triplet& triplet : triplets) triplet.residual = 0;
  for (const Side to : both_sides) {
    Basis products(a.comm(), a.local_size(to));
    for (int j = 0; j < task.count; j += products.size()) {
      products.truncate(0);
      const ConstLocalVector x = triplets[j].vectors[opposite(to)];
      const LocalVector y = products.append();
      if (j + 1 < task.count) {
        a.multiply_pair(to, x, triplets[j + 1].vectors[opposite(to)], y, products.append());
      } else {
        a.multiply(to, x, y);
      }
      for (int i = 0; i < products.size(); ++i) {
        Triplet& triplet = triplets[j + i];
        const double part =
            add_scaled_and_norm(a.comm(), products.column(i), -triplet.value, triplet.vectors[to]);
        check_finite_product(a.comm(), part);
        triplet.residual = std::hypot(triplet.residual, part);
      }
    }
  }
  task.budget.charge(std::int64_t{2} * task.count);
}

double relative_error(const Task& task, const std::vector<Triplet>& triplets) {
  const double floor = triplets.front().value * smallest_relative(task.options.tolerance);
  double error = 0;
  for (const Triplet& triplet : triplets) {
    if (triplet.residual == 0) continue;
    error = std::max(error, triplet.residual / std::max({triplet.value, floor, triplet.residual}));
  }
  return error;
}

void fix_signs(const LinearMap& a, std::vector<Triplet>& triplets) {
  const std::vector<std::int64_t> indices = a.global_indices(Side::right);
  for (Triplet& triplet : triplets) {
    const LocalVector& v = triplet.vectors.right;
    const double largest = a.comm().max(kernels::largest_magnitude(v));
    if (a.comm().min(leading_entry(v, largest, indices)) % 2 == 0) continue;
    for (const Side side : both_sides)
      assign_scaled(triplet.vectors[side], -1, triplet.vectors[side]);
  }
}

}  // namespace diaulos::svd

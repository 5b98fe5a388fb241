#include "krylov/drivers/trace/deflation.hpp"

#include <algorithm>
#include <diaulos/core/hash.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "dense/scaled_vector.hpp"
#include "krylov/checks.hpp"

namespace diaulos {
namespace {

/// The most directions, and the bytes that they may take when the operator is on one rank. The
/// number of ranks must not change the estimate, so it does not count.
constexpr std::int64_t most_directions = 256;
constexpr std::int64_t least_directions = 16;
constexpr std::int64_t most_bytes = std::int64_t{1} << 30;

/// An error ε in a direction leaves ε² of its eigenvalue to be sampled.
constexpr double direction_tolerance = 1e-4;

/// A direction with this share of the variance skews the samples, and is always taken.
constexpr double skewing_share = 1.0 / 8;
/// One with less than this share is never taken: the directions would run out before they helped.
constexpr double faint_share = 1.0 / (2 * most_directions);

/// The fewest samples meet the goal with room to spare if ‖P(F − μI)P‖_F is this share of it.
constexpr double negligible_share = 0.1;

}  // namespace

Deflation::Deflation(SquareFunction& f, std::uint64_t seed)
    : f_(f), seed_(seed), basis_(f.comm(), f.indices().size()) {
  const std::int64_t fit = most_bytes / (f.order() * std::int64_t{sizeof(double)});
  capacity_ =
      static_cast<int>(std::min(std::clamp(fit, least_directions, most_directions), f.order() / 2));
}

double Deflation::project(const LocalVector& x) const {
  return size() == 0 ? norm(f_.comm(), x) : basis_.orthogonalise(x, size()).remainder;
}

Scaled Deflation::power_step(const LocalVector& x, bool estimates_mean) {
  const SquareFunction::Image y = f_.apply(x, direction_tolerance);
  if (estimates_mean) mean_eigenvalue_ = y.scale * dot(f_.comm(), x, y.vector);
  const Scaled scale = std::max(y.scale, dense::magnitude(mean_eigenvalue_));
  if (scale == 0) return 0;
  assign_scaled(x, -(mean_eigenvalue_ / scale).value(), x);
  add_scaled(x, (y.scale / scale).value(), y.vector);
  const double length = project(x);
  if (length <= negligible_coupling(1)) return 0;
  assign_scaled(x, 1 / length, x);
  return scale * length;
}

bool Deflation::grow(const Goal& goal, double accuracy, std::int64_t max_products) {
  const int before = size();
  while (true) {
    const LocalVector x = f_.vector();
    seed_ = mix(seed_);
    f_.fill(x, [&](std::int64_t index) { return 2 * unit_interval(mix(seed_, index)) - 1; });
    assign_scaled(x, 1 / project(x), x);
    const auto rest = static_cast<double>(f_.order() - size());
    const Scaled frobenius = power_step(x, true) * std::sqrt(rest);
    const Scaled allowed = goal.allowed(dense::magnitude(sum_.value + mean_eigenvalue_ * rest));
    const bool negligible = size() > before && frobenius < allowed * negligible_share;
    if (negligible || size() == capacity_ || f_.products() >= max_products) break;

    // An eigenvalue that stands out by d costs 8 (d / allowed)² probes, and a direction about 8.
    const Scaled excess = frobenius == 0 ? 0 : power_step(x, false);
    const Scaled worthwhile = std::clamp(allowed, frobenius * std::sqrt(faint_share),
                                         frobenius * std::sqrt(skewing_share));
    rest_is_spread_ = !(worthwhile < excess);
    if (rest_is_spread_) break;
    basis_.append(x);
    sum_.add(f_.form(x, accuracy, dense::magnitude(sum_.value) / size()));
    if (goal.progress) goal.progress({"deflation", size(), 0, 0});
  }
  return size() > before;
}

void Deflation::refine(double accuracy) {
  sum_ = {};
  for (int j = 0; j < size(); ++j)
    sum_.add(f_.form(basis_.column(j), accuracy, dense::magnitude(sum_.value) / (j + 1)));
}

}  // namespace diaulos

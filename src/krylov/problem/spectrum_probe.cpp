#include "krylov/problem/spectrum_probe.hpp"

#include <algorithm>
#include <diaulos/krylov/local_vector.hpp>

#include "core/region.hpp"
#include "dense/hessenberg/arnoldi_error.hpp"
#include "dense/tridiagonal/ql_iteration.hpp"
#include "dense/tridiagonal/spectrum.hpp"
#include "krylov/checks.hpp"
#include "krylov/vectors/kernels.hpp"

namespace diaulos {
namespace {

/// About how likely a random start is to have too small a share of a given eigenvector.
constexpr double oversight_probability = 1e-6;

/// The nearest point from + t · step, with t ≥ 1, at which `excludes` holds. Bisection finds it, as
/// the polynomials only grow beyond the Ritz values.
template <class Test>
double first_excluded(double from, double step, const Test& excludes) {
  constexpr double stride = 16;
  while (!excludes(from + step * stride)) step *= stride;
  double factor = stride;
  for (double ratio = std::sqrt(stride); ratio > 1.02; ratio = std::sqrt(ratio)) {
    if (excludes(from + step * factor / ratio)) factor /= ratio;
  }
  return from + step * factor;
}

}  // namespace

Scaled exclusion_threshold(std::int64_t length) {
  return static_cast<double>(length) / (oversight_probability * oversight_probability);
}

void SpectrumProbe::extend_to(int wanted) {
  if (complete() || steps() >= wanted) return;
  const Region region("diaulos::krylov::spectrum_probe");
  if (steps() == 0) {
    const LocalVector start = allocate_vector(a_.local_size(input_side(kind_)));
    fill_random(a_, input_side(kind_), 0, start);
    if (metric_of(a_).mass != nullptr)
      kernels::multiply_entries(start, metric_of(a_).weights, start);
    run_.reset(start);
  }
  while (steps() < wanted && !run_.broke_down()) run_.advance();
  projection_ = run_.projection();
  ritz_values_.clear();
  inner_ = agreed(a_.comm(), [&] {
    return dense::Interval{dense::eigenpairs(projection_, 0, 1).values[0],
                           dense::eigenpairs(projection_, projection_.order() - 1, 1).values[0]};
  });
  outer_ = agreed(a_.comm(), [&] {
    const double step = dense::eigenvalue_resolution * std::max(-inner_.lower, inner_.upper) +
                        std::numeric_limits<double>::min();
    const auto test = [&](double x) { return excludes(x); };
    return dense::Interval{first_excluded(inner_.lower, -step, test),
                           first_excluded(inner_.upper, step, test)};
  });
}

bool SpectrumProbe::excludes(double x) const {
  const Scaled enough = exclusion_threshold(a_.global_size(input_side(kind_)));
  return enough < dense::christoffel_sum(projection_, x, enough);
}

std::vector<double> SpectrumProbe::plausible(std::vector<double> points,
                                             const dense::Interval& range) const {
  if (steps() == 0) return points;
  points.erase(std::remove_if(points.begin(), points.end(), [&](double x) { return excludes(x); }),
               points.end());
  if (ritz_values_.empty()) ritz_values_ = dense::end_rows(projection_).values;
  std::copy_if(ritz_values_.begin(), ritz_values_.end(), std::back_inserter(points),
               [&](double x) { return range.lower <= x && x <= range.upper; });
  // The ends of the outer interval are just excluded, and stand for what lies just inside them.
  for (const double end : {outer_.lower, outer_.upper}) {
    if (range.lower <= end && end <= range.upper) points.push_back(end);
  }
  return points;
}

void FieldProbe::extend_to(int wanted, int capacity) {
  if (complete() || steps() >= wanted) return;
  const Region region("diaulos::krylov::spectrum_probe");
  if (steps() == 0) {
    const LocalVector start = allocate_vector(a_.local_size(Side::right));
    fill_random(a_, Side::right, 0, start);
    run_.reset(start, true);
  }
  while (steps() < wanted && !run_.broke_down()) {
    if (run_.truncates() || run_.basis().size() >= capacity) run_.forget();
    const bool truncated = run_.truncates();
    run_.advance();
    is_nearly_tridiagonal_ = truncated ? is_nearly_tridiagonal_ : run_.truncates();
  }
  const dense::Matrix h = projection();
  outer_ = inner_ = agreed(a_.comm(), [&] { return dense::field_of_values(h); });
  if (complete()) return;
  outer_ = agreed(a_.comm(), [&] {
    const Scaled enough = exclusion_threshold(a_.global_size(Side::right));
    const auto excludes = [&](dense::Complex z) {
      const Scaled largest = dense::largest_polynomial(h, run_.coupling(steps()), z);
      return enough < largest * largest;
    };
    const auto above = [&](double y) { return excludes({(inner_.lower + inner_.upper) / 2, y}); };
    const double step =
        dense::eigenvalue_resolution * inner_.reach() + std::numeric_limits<double>::min();
    return dense::Box{first_excluded(inner_.lower, -step, excludes),
                      first_excluded(inner_.upper, step, excludes),
                      first_excluded(inner_.height, step, above)};
  });
}

}  // namespace diaulos

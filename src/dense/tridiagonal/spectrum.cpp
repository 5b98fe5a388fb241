#include "dense/tridiagonal/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "dense/tridiagonal/ql_iteration.hpp"

namespace diaulos::dense {
namespace {

/// An entry this large has nearly all its digits.
constexpr double reliable_entry = 1e-2;

/// A recomputed entry must agree with LAPACK's to this, or the recurrence was not stable.
constexpr double agreement = 1e-13;

/// Past this order, all of S would take too long for the sake of graded shares.
constexpr int largest_graded_order = 1500;

/// Recomputes the small leading entries of eigenvector k from their ratios, which the rows of
/// (T − θI) s = 0 give stably while the entries grow. Returns how many it replaced.
int refine_head(const Tridiagonal& t, Eigenpairs& pairs, int k) {
  std::vector<double> head;
  for (int j = 0; j + 1 < t.order() && std::abs(pairs.vectors(j, k)) < reliable_entry; ++j) {
    const double above = j == 0 ? 0 : t.off_diagonal[j - 1] * head.back();
    head.push_back(t.off_diagonal[j] / (pairs.values[k] - t.diagonal[j] - above));
  }
  const int count = static_cast<int>(head.size());
  for (int j = count - 1; j >= 0; --j) {
    head[j] *= j + 1 == count ? pairs.vectors(count, k) : head[j + 1];
    if (!(std::abs(head[j] - pairs.vectors(j, k)) < agreement)) return 0;
  }
  for (int j = 0; j < count; ++j) pairs.vectors(j, k) = head[j];
  return count;
}

}  // namespace

Spectrum::Spectrum(Tridiagonal t, bool graded)
    : share_errors(t.order(), rounding_ratio), t_(std::move(t)) {
  if (graded && t_.order() <= largest_graded_order) {
    with_all_vectors();
    return;
  }
  const EndRows rows = end_rows(t_);
  positions_.resize(t_.order());
  std::iota(positions_.begin(), positions_.end(), 0);
  std::sort(positions_.begin(), positions_.end(),
            [&](int i, int j) { return rows.values[i] < rows.values[j]; });
  for (const int i : positions_) {
    values.push_back(rows.values[i]);
    shares.push_back(rows.first[i]);
    last.push_back(rows.last[i]);
  }
}

void Spectrum::with_all_vectors() {
  Eigenpairs pairs = eigenpairs(t_);
  for (int k = 0; k < t_.order(); ++k) {
    const bool tiny = std::abs(pairs.vectors(0, k)) <= reliable_entry * reliable_entry;
    // A share that underflows is not known at all.
    if (tiny && refine_head(t_, pairs, k) > 0) {
      share_errors[k] = std::max(rounding_ratio * std::abs(pairs.vectors(0, k)) / reliable_entry,
                                 std::numeric_limits<double>::min());
    }
    shares.push_back(pairs.vectors(0, k));
    last.push_back(pairs.vectors(t_.order() - 1, k));
  }
  values = std::move(pairs.values);
  vectors_ = std::move(pairs.vectors);
}

double Spectrum::radius() const {
  return std::max({-values.front(), values.back(), coupling()});
}

std::vector<double> Spectrum::combine(const std::vector<double>& x) const {
  if (graded()) return (vectors_ * Matrix::from_column(x)).column(0);
  std::vector<double> unsorted(order());
  for (int i = 0; i < order(); ++i) unsorted[positions_[i]] = x[i];
  return eigenvectors_times(t_, std::move(unsorted));
}

Scaled christoffel_sum(const Tridiagonal& t, double x, const Scaled& enough) {
  constexpr double rescale_above = 1e50;
  Scaled scale = 1;
  double sum = 1;
  double p = 1;
  double before = 0;
  for (int j = 0; j < t.order(); ++j) {
    const double next = (x - t.diagonal[j]) * p - (j == 0 ? 0 : t.off_diagonal[j - 1] * before);
    double below = t.off_diagonal[j];
    if (below == 0)
      return next == 0 ? scale * scale * sum : std::max(enough * 2, scale * scale * sum);
    if (std::abs(next) > rescale_above * below) {
      const double factor = below / std::abs(next);
      scale = scale * std::abs(next) / below;
      sum *= factor * factor;
      p *= factor;
      below = std::abs(next);
      if (Scaled(0) < enough && enough < scale * scale) return scale * scale;
    }
    before = std::exchange(p, next / below);
    sum += p * p;
  }
  return scale * scale * sum;
}

}  // namespace diaulos::dense

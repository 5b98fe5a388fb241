#include "krylov/orthogonality_monitor.hpp"

#include <algorithm>
#include <cmath>

#include "krylov/checks.hpp"

namespace diaulos {
namespace {

/// Overlaps below this share of the limit are left alone. Orthogonality is lost towards converged
/// Ritz vectors, which lie mostly in the early vectors, so this spares the later ones.
constexpr double harmless_share = 1e-3;

}  // namespace

void OrthogonalityMonitor::reset(int last) {
  previous_.assign(last, epsilon);
  current_.assign(last + 1, epsilon);
  current_.back() = 1;
  if (last > 0) {
    previous_.back() = 1;
  } else {
    rounding_ = epsilon;
    defect_ = 0;
  }
  owed_ = kept_ = last;
  kept_defect_ = defect_;
}

int OrthogonalityMonitor::advance(const std::vector<double>& a, const std::vector<double>& c,
                                  double norm) {
  const int j = static_cast<int>(current_.size()) - 1;
  std::vector<double> next(j + 2);
  double largest = 0;
  int count = 0;
  for (int i = (j + 1) % period_; i <= j; i += period_) {
    double sum = 0;
    if (i < j) {
      sum = (c[i + 1] * current_[i + 1] - c[j] * previous_[i]) + (a[i] - a[j]) * current_[i];
      if (i > 0) sum += c[i] * current_[i - 1];
    }
    const double noise = rounding_ * norm + (i < kept_ ? kept_defect_ : 0);
    next[i] = (sum + std::copysign(noise, sum)) / c[j + 1];
    largest = std::max(largest, std::abs(next[i]));
    if (std::abs(next[i]) > harmless_share * limit_) count = i + 1;
  }
  next.back() = 1;
  previous_ = std::move(current_);
  current_ = std::move(next);

  if (owed_ > 0) {
    count = std::min(std::max(count, owed_ + 1), j + 1);
    owed_ = 0;
    return count;
  }
  if (largest > limit_) owed_ = count;
  return owed_;
}

void OrthogonalityMonitor::orthogonalised(int count, double removed, double coupling) {
  double estimate = epsilon;
  for (int i = 0; i < count; ++i) {
    estimate = std::max(estimate, std::abs(current_[i]));
    current_[i] = epsilon;
  }
  rounding_ = std::min(limit_, rounding_ * std::max(1.0, removed / (coupling * estimate)));
  rounding_ = std::max(rounding_, epsilon);
  defect_ = std::max(defect_, removed);
}

}  // namespace diaulos

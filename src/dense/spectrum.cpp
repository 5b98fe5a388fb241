#include "dense/spectrum.hpp"

#include <cmath>

namespace diaulos::dense {
namespace {

/// An entry this large has nearly all its digits.
constexpr double reliable_entry = 1e-2;

/// A recomputed entry must agree with LAPACK's to this, or the recurrence was not stable.
constexpr double agreement = 1e-13;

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

Spectrum spectrum(const Tridiagonal& t, bool graded) {
  Spectrum result{eigenpairs(t), std::vector<double>(t.order(), rounding_ratio)};
  for (int k = 0; graded && k < t.order(); ++k) {
    if (std::abs(result.vectors(0, k)) > reliable_entry * reliable_entry) continue;
    if (refine_head(t, result, k) == 0) continue;
    result.share_errors[k] *= std::abs(result.vectors(0, k)) / reliable_entry;
  }
  return result;
}

}  // namespace diaulos::dense

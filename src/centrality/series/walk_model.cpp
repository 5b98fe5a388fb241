#include "centrality/series/walk_model.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace diaulos {
namespace {

/// Enough for βσ₁ ≈ 200. Products of two terms and k! l! / (k + l + 1)! then still fit a double.
constexpr int longest_model = 320;

/// The series ends at a term that adds less than this share to the totals.
constexpr double last_share = 1e-13;

/// BLAS makes about this many multiplications in the time of one indirect update.
constexpr double dense_speedup = 10;

}  // namespace

WalkModel::WalkModel(int nodes) : nodes_(nodes), beta_function_(longest_model, longest_model) {
  for (int l = 0; l < longest_model; ++l) {
    beta_function_(0, l) = 1.0 / (l + 1);
    for (int k = 1; k < longest_model; ++k)
      beta_function_(k, l) = beta_function_(k - 1, l) * k / (k + l + 1);
  }
}

bool WalkModel::expand(const std::vector<WeightedEdge>& entries) {
  entries_ = entries.size();
  length_ = sum_from_ones(entries, nodes_, longest_model, terms_, totals_,
                          [](int /*k*/, double share) { return share < last_share; });
  return length_ > 0;
}

void WalkModel::differentiate(const PerSide<double>& slopes) {
  // By side and by the parity of k. Even terms belong to the series that starts on their side.
  const int half = length_ / 2;
  const auto terms_of = [&](Side side, int parity) {
    dense::Matrix terms(nodes_, half);
    for (int c = 0; c < half; ++c) {
      std::copy_n(terms_[side].data() + static_cast<std::size_t>(2 * c + parity) * nodes_, nodes_,
                  &terms(0, c));
    }
    return terms;
  };
  const auto weights = [&](int first, int second, double factor) {
    dense::Matrix table(half, half);
    for (int c = 0; c < half; ++c) {
      for (int r = 0; r < half; ++r) {
        const int k = 2 * r + first;
        const int l = 2 * c + second;
        table(r, c) = factor * beta_function_(k, l) / (first == second ? k + l + 2 : 1);
      }
    }
    return table;
  };

  for (const Side side : both_sides) returns_[side].assign(nodes_, 0);
  PerSide<dense::Matrix> factors{dense::Matrix(nodes_, length_), dense::Matrix(nodes_, length_)};
  for (const Side start : both_sides) {
    const PerSide<int> parity{start == Side::left ? 0 : 1, start == Side::left ? 1 : 0};
    for (const Side side : both_sides) {
      auto terms = terms_of(side, parity[side]);
      const auto weighted = terms * weights(parity[side], parity[side], slopes[start]);
      for (int c = 0; c < half; ++c) {
        for (int i = 0; i < nodes_; ++i) returns_[side][i] += terms(i, c) * weighted(i, c);
      }
      if (side == Side::right)
        terms = terms * weights(parity.right, parity.left, 2 * slopes[start]);
      std::copy_n(terms.data(), nodes_ * half, &factors[side](0, parity.left * half));
    }
  }
  gradient_ = factors.right * factors.left.transposed();
}

double WalkModel::expansion_work() const {
  return 2 * static_cast<double>(entries_ + nodes_) * length_;
}

double WalkModel::differentiation_work() const {
  constexpr double passes_over_terms = 8;
  return nodes_ * length_ * (passes_over_terms + (nodes_ + 1.5 * length_) / dense_speedup);
}

}  // namespace diaulos

/// @file
/// The series of exp(B) b for B = [0 A; Aᵀ 0], where A is a short list of entries that one rank
/// holds. A side has the even terms of the series from its own part of b, and the odd terms of the
/// series from the other, so one pass over the entries advances both.
#pragma once

#include <algorithm>
#include <cmath>
#include <diaulos/core/side.hpp>
#include <diaulos/graph/edge.hpp>
#include <numeric>
#include <utility>
#include <vector>

namespace diaulos {

using WeightedEdge = std::pair<Edge, double>;

template <class Real>
using LocalTerm = PerSide<std::vector<Real>>;

/// next += B last
template <class Real>
void add_step(const std::vector<WeightedEdge>& entries, const PerSide<const Real*>& last,
              LocalTerm<Real>& next) {
  for (const auto& [edge, weight] : entries) {
    next.left[edge.source] += weight * last.right[edge.target];
    next.right[edge.target] += weight * last.left[edge.source];
  }
}

/// From x₀ = `term`, computes x_k = (B x_{k−1} + f_k) / k for as long as `visit(k, x_k)` returns
/// true. `force(k, x)` adds f_k to x.
template <class Real, class Force, class Visit>
void follow_walks(const std::vector<WeightedEdge>& entries, LocalTerm<Real> term,
                  const Force& force, const Visit& visit) {
  LocalTerm<Real> next = term;
  for (int k = 1;; ++k) {
    for (const Side side : both_sides) std::fill(next[side].begin(), next[side].end(), 0);
    add_step<Real>(entries, {term.left.data(), term.right.data()}, next);
    force(k, next);
    const Real factor = Real{1} / k;
    for (const Side side : both_sides) {
      for (Real& entry : next[side]) entry *= factor;
      term[side].swap(next[side]);
    }
    if (!visit(k, std::as_const(term))) return;
  }
}

/// The series from ones. It stores t_k(i) at i + k n and sums the totals, until `ended(k, share)`
/// for an even k and the larger share that t_k adds to a total. Returns the last k, or 0 if that
/// would reach `limit` or a total overflows.
template <class Real, class Ended>
int sum_from_ones(const std::vector<WeightedEdge>& entries, std::size_t n, int limit,
                  LocalTerm<Real>& terms, PerSide<Real>& totals, const Ended& ended) {
  for (const Side side : both_sides) terms[side].assign(n, 1);
  totals = {static_cast<Real>(n), static_cast<Real>(n)};
  int length = 0;
  follow_walks(
      entries, terms, [](int /*k*/, LocalTerm<Real>& /*x*/) {},
      [&](int k, const LocalTerm<Real>& term) {
        PerSide<Real> sums{};
        for (const Side side : both_sides) {
          terms[side].insert(terms[side].end(), term[side].begin(), term[side].end());
          if (k % 2 == 0)
            totals[side] += sums[side] = std::reduce(term[side].begin(), term[side].end());
        }
        if (!std::isfinite(totals.left + totals.right)) return false;
        if (k % 2 == 0 && ended(k, std::max(sums.left / totals.left, sums.right / totals.right)))
          length = k;
        return length == 0 && k + 1 < limit;
      });
  return length;
}

}  // namespace diaulos

/// @file
/// The series of exp(βB) 1 for a non-negative B, whose term t_k = β^k B^k 1 / k! counts the walks
/// of length k. Nothing cancels, so every node's sum has a small relative error.
///
/// An entry of t_k that is below δ times its node's sum is dropped. What would have grown from the
/// dropped entries is at most about δ times what grows from the earlier terms, at every node,
/// however far away. Dropping ends the series, and takes each component out of the terms as soon as
/// it has converged.
#pragma once

#include <diaulos/core/linear_map.hpp>
#include <diaulos/core/scaled.hpp>
#include <vector>

#include "core/wide_vector.hpp"

namespace diaulos {

struct SeriesOptions {
  double beta = 1;
  double tolerance = 0;
  /// B is [0 A; Aᵀ 0], and the terms change sides. Otherwise B is A on the left, or Aᵀ on the
  /// right.
  bool alternating = true;
  /// Sums t_k / (k + 1), which gives the integral of exp(sβB) 1 over s from 0 to 1.
  bool integrated = false;
};

class TaylorSeries {
 public:
  /// Starts from ones on one side. The map must outlive the series.
  TaylorSeries(const LinearMap& a, Side start, const SeriesOptions& options);

  /// Starts from a non-negative vector on the left, which it overwrites. If entries may matter that
  /// are too small for a double, it `needs_wide_range` from the first. Collective.
  TaylorSeries(const LinearMap& a, const LocalVector& start, const SeriesOptions& options,
               bool needs_wide_range);

  /// Adds the next term, unless finished. Collective.
  void advance();
  /// Advances the two in one pass over the matrix. If their products would go to different sides,
  /// it advances only the first, which aligns them.
  friend void advance_together(TaylorSeries& first, TaylorSeries& second);

  /// Frees all but the sums and the latest term. grows_evenly() is valid again two terms later.
  void release_work_space();
  /// Lets a caller free the latest term, by passing an empty vector, and restore it later, by
  /// passing the same entries. The term's scale must be 1.
  void replace_term(const LocalVector& term) { narrow_[side()].term = term; }

  bool finished() const { return sizes_.back().mantissa() == 0; }
  /// The k of the latest term.
  int order() const { return static_cast<int>(sizes_.size()) - 1; }
  std::int64_t products() const { return products_; }
  Side side() const { return side_of(order()); }
  Side side_of(int k) const {
    return options_.alternating && k % 2 == 1 ? opposite(start_) : start_;
  }

  /// √(k (k − 1) ‖t_k‖₁ / ‖t_{k−2}‖₁), which tends to the largest eigenvalue of βB among the
  /// components that have not been dropped.
  double growth() const;
  /// Whether the latest term grew at much the same rate at all nodes where it is not zero.
  bool grows_evenly() const { return laggards_ == 0; }

  /// A bound on the relative error, at any node, that the dropped entries cause. Collective.
  double truncation_error() const;

  /// Sets `entries` to the latest term over the scale that is returned. `whole` tells whether no
  /// entry underflowed. Collective.
  Scaled scaled_term(const LocalVector& entries, bool& whole) const;
  /// Whether scaled_term() would give the whole term, with a scale of 1.
  bool has_plain_term() const;
  /// Logarithms of the latest term at some local indices.
  std::vector<double> log_term(const std::vector<std::int64_t>& indices) const;
  /// Logarithms of the sums on one side.
  LocalVector log_sums(Side side) const;
  /// Calls `use` with the sums on one side: a LocalVector or a WideVector.
  template <class Use>
  auto with_sums(Side side, Use use) const {
    return is_wide_ ? use(wide_[side].sum) : use(narrow_[side].sum);
  }
  /// The sum of the latest term's entries.
  const Scaled& latest_size() const { return sizes_.back(); }
  /// The sum of all entries of all terms. No node's sum is much larger.
  Scaled total() const;

 private:
  /// A side's vectors, as doubles until a term grows too large for that.
  template <class Vector>
  struct Storage {
    Vector sum;
    Vector term;
    Vector product;
  };

  Side next_side() const { return side_of(order() + 1); }
  /// Where the next product goes, while the terms are doubles.
  const LocalVector& next_product();
  void absorb_product();
  void widen();

  const LinearMap* a_;
  Side start_;
  SeriesOptions options_;
  PerSide<Storage<LocalVector>> narrow_;
  PerSide<Storage<WideVector>> wide_;
  bool is_wide_ = false;
  std::vector<Scaled> sizes_;  ///< The sum of each term's entries.
  Scaled earlier_total_;       ///< Of all those but the last.
  /// For each term, the largest ratio of a dropped entry to its node's sum, on this rank.
  std::vector<double> dropped_{0};
  double laggards_ = 0;
  std::int64_t products_ = 0;
};

}  // namespace diaulos

#pragma once

#include <cfloat>
#include <cmath>
#include <cstdint>
#include <diaulos/core/linear_map.hpp>

#include "krylov/operators/matrix_rows.hpp"

namespace diaulos {

/// What one pass over a square matrix's entries tells of it, in any order and on any rank.
class EntrySummary {
 public:
  /// From the rows if there are any. Nothing if the operator hides its entries, or if their squares
  /// leave the range of a double. Collective.
  static std::optional<EntrySummary> of(const TpetraAdapter& a,
                                        const std::optional<MatrixRows>& rows);

  /// These two are exact but for a collision of 64-bit hashes.
  bool symmetric() const { return symmetry_hash_ == 0; }
  bool skew_off_diagonal() const { return skew_hash_ == 0; }

  std::int64_t count() const { return count_; }
  double frobenius_norm() const { return std::sqrt(squares_); }
  /// The mean of |λ − the mean eigenvalue|² for a matrix of this order, or more.
  double variance(std::int64_t order) const {
    const auto n = static_cast<double>(order);
    return squares_ / n - std::pow(trace_ / n, 2);
  }
  double trace() const { return trace_; }
  /// Bounds the rounding error of the norm's sum and the trace's, over their terms' magnitudes.
  double sum_rounding() const { return static_cast<double>(longest_sum_) * DBL_EPSILON; }

  double least_diagonal = HUGE_VAL;
  double greatest_diagonal = -HUGE_VAL;
  /// Of the entries off the diagonal.
  double least_magnitude = HUGE_VAL;
  bool has_positive = false;
  bool has_negative = false;

 private:
  void add(std::int64_t row, std::int64_t column, double value);
  void join_ranks(const Communicator& comm, std::int64_t order);

  std::uint64_t symmetry_hash_ = 0;
  std::uint64_t skew_hash_ = 0;
  std::uint64_t on_diagonal_ = 0;
  double squares_ = 0;
  double trace_ = 0;
  std::int64_t count_ = 0;
  std::int64_t longest_sum_ = 0;
};

/// A hash of the entries, or nothing if they are hidden. Collective.
std::optional<std::uint64_t> hash_of_entries(const TpetraAdapter& a);

/// Marks an operator whose rows sum to zero by definition, however its diagonal is rounded.
class ZeroRowSums {};

/// Whether every row's sum is exactly zero, but for a collision of hashes. `least` is the least
/// magnitude of an entry. Collective.
bool rows_sum_to_zero(const TpetraAdapter& a, double least);

}  // namespace diaulos

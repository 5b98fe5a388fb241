#include "krylov/operators/entry_summary.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <diaulos/core/hash.hpp>

namespace diaulos {
namespace {

std::uint64_t entry_hash(std::int64_t row, std::int64_t column, double value) {
  constexpr std::uint64_t odd_factors[] = {0x9e3779b97f4a7c15U, 0xc2b2ae3d27d4eb4fU};
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return mix(bits + odd_factors[0] * row + odd_factors[1] * column);
}

}  // namespace

// An entry and its mirror image have one hash, which enters the sums with signs such that the two
// cancel if they are equal, or opposite. Nothing branches on an entry's sign or side.
inline void EntrySummary::add(std::int64_t row, std::int64_t column, double value) {
  squares_ += value * value;
  ++count_;
  if (row == column) {
    trace_ += value;
    least_diagonal = std::min(least_diagonal, value);
    greatest_diagonal = std::max(greatest_diagonal, value);
    ++on_diagonal_;
    return;
  }
  if (value == 0) return;
  const double size = std::abs(value);
  least_magnitude = std::min(least_magnitude, size);
  has_positive |= value > 0;
  has_negative |= value < 0;

  const std::uint64_t hash = entry_hash(row + column, row * column, size) * (value > 0 ? 1 : -1);
  skew_hash_ += hash;
  symmetry_hash_ += hash * (row < column ? 1 : -1);
}

void EntrySummary::join_ranks(const Communicator& comm, std::int64_t order) {
  std::array<std::uint64_t, 3> sums{symmetry_hash_, skew_hash_, on_diagonal_};
  comm.sum(sums.data(), sums.size());
  std::array<double, 5> most{-least_diagonal, greatest_diagonal, -least_magnitude,
                             has_positive ? 1.0 : 0.0, has_negative ? 1.0 : 0.0};
  comm.max(most.data(), most.size());
  symmetry_hash_ = sums[0];
  skew_hash_ = sums[1];
  const bool has_zero = sums[2] < static_cast<std::uint64_t>(order);
  least_diagonal = std::min(-most[0], has_zero ? 0 : HUGE_VAL);
  greatest_diagonal = std::max(most[1], has_zero ? 0 : -HUGE_VAL);
  least_magnitude = -most[2];
  has_positive = most[3] > 0;
  has_negative = most[4] > 0;
  squares_ = comm.sum(squares_);
  trace_ = comm.sum(trace_);
  longest_sum_ = comm.max(count_) + comm.size();
  count_ = comm.sum(count_);
}

std::optional<EntrySummary> EntrySummary::of(const TpetraAdapter& a,
                                             const std::optional<MatrixRows>& rows) {
  EntrySummary summary;
  bool shown = true;
  if (rows) {
    EntrySummary local;  // Which stays in registers.
    const std::int64_t* indices = rows->indices.data();
    for (int i = 0; i < rows->rows(); ++i) {
      for (auto k = rows->starts[i]; k < rows->starts[i + 1]; ++k)
        local.add(indices[i], indices[rows->columns[k]], rows->values[k]);
    }
    summary = local;
  } else {
    a.comm().agree([&] {
      shown = visit_entries(a.original(), [&](std::int64_t i, std::int64_t j, double value) {
        summary.add(i, j, value);
      });
    });
  }
  if (!a.comm().all(shown)) return std::nullopt;
  summary.join_ranks(a.comm(), a.global_size(Side::right));
  // NaN is for the first product to report.
  const double size = summary.frobenius_norm();
  if (!(size > 1e-140 && size < HUGE_VAL)) return std::nullopt;
  return summary;
}

std::optional<std::uint64_t> hash_of_entries(const TpetraAdapter& a) {
  std::uint64_t hash = 0;
  bool shown = false;
  a.comm().agree([&] {
    shown = visit_entries(a.original(), [&](std::int64_t i, std::int64_t j, double value) {
      hash += entry_hash(i, j, value);
    });
  });
  if (!a.comm().all(shown)) return std::nullopt;
  return a.comm().sum(hash);
}

// In units of the last digit of the least entry, all are whole numbers, whose sums do not round.
bool rows_sum_to_zero(const TpetraAdapter& a, double least) {
  if (dynamic_cast<const ZeroRowSums*>(&a.original()) != nullptr) return true;
  const int unit = std::ilogb(least) - DBL_MANT_DIG;
  std::uint64_t sum = 0;
  visit_entries(a.original(), [&](std::int64_t i, std::int64_t /*j*/, double value) {
    int exponent = 0;
    const auto digits = static_cast<std::int64_t>(std::frexp(value, &exponent) * 0x1p53);
    const int shift = exponent - DBL_MANT_DIG - unit;
    if (shift >= 0 && shift < 64)
      sum += (mix(i) | 1U) * (static_cast<std::uint64_t>(digits) << shift);
  });
  return a.comm().sum(sum) == 0;
}

}  // namespace diaulos

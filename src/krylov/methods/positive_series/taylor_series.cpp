#include "krylov/methods/positive_series/taylor_series.hpp"

#include <algorithm>
#include <array>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>
#include <functional>
#include <limits>
#include <numeric>

#include "core/blocks.hpp"
#include "core/views.hpp"

namespace diaulos {
namespace {

/// The binary orders of magnitude in a scaled term. Krylov steps shrink its small entries further,
/// so it may fill only a part of the range of doubles.
constexpr int term_span = 900;

/// Terms beyond 2^this get an exponent for each node. It leaves room for the next product.
constexpr int widest_narrow_term = 800;

/// A node lags if its term grew by less than this share of the growth of all terms.
constexpr double lagging_share = 0.7;

/// Term k drops entries below this share of tolerance / k. truncation_error() is then at most about
/// 3 ln k times this share of the tolerance.
constexpr double dropped_share = 0.01;

/// Keeps 0 / 0 out of a ratio.
constexpr double least_sum = std::numeric_limits<double>::min();

/// How a product becomes the next term.
struct Update {
  double factor;      ///< β / k
  double weight;      ///< Of the term in the sum.
  double negligible;  ///< δ
  double lagging;     ///< A ratio to the node's previous term.
};

/// The sum of the new term's entries, how many of them lag, and the largest ratio of a dropped one
/// to its node's sum.
struct Census {
  double size = 0;
  double laggards = 0;
  double dropped = 0;

  KOKKOS_INLINE_FUNCTION void operator+=(const Census& other) {
    size += other.size;
    laggards += other.laggards;
    if (other.dropped > dropped) dropped = other.dropped;
  }
  KOKKOS_INLINE_FUNCTION void operator+=(const volatile Census& other) volatile {
    size = size + other.size;
    laggards = laggards + other.laggards;
    if (other.dropped > dropped) dropped = other.dropped;
  }
};

/// 1 if a < b, else 0. A comparison would become a branch, and keep the loop from being vectorised.
KOKKOS_INLINE_FUNCTION double one_if_less(double a, double b) {
  return 0.5 - std::copysign(0.5, a - b);
}

DIAULOS_BLOCK_FUNCTION Census next_term_block(int n, Update update, const double* product,
                                              double* term, double* sum) {
  double size = 0;
  double laggards = 0;
  double dropped = 0;
#pragma omp simd reduction(+ : size, laggards) reduction(max : dropped)
  for (int i = 0; i < n; ++i) {
    const double full = update.factor * product[i];
    const double total = sum[i] + update.weight * full;
    const double keep = one_if_less(update.negligible * total, full);
    const double kept = keep * full;
    const double lost = (full - kept) / (total + least_sum);
    dropped = lost > dropped ? lost : dropped;
    size += kept;
    laggards += keep * one_if_less(full, update.lagging * term[i]);
    sum[i] = total;
    term[i] = kept;
  }
  return {size, laggards, dropped};
}

Census apply(const Update& update, const LocalVector& product, const LocalVector& term,
             const LocalVector& sum) {
  const std::int64_t length = term.extent(0);
  Census census;
  parallel::reduce_blocks(
      "diaulos::krylov::next_term", length,
      KOKKOS_LAMBDA(std::int64_t block, Census & local) {
        const std::int64_t at = block * blocks::rows;
        local +=
            next_term_block(blocks::size(block, length), update, &product(at), &term(at), &sum(at));
      },
      census);
  return census;
}

/// The same, with the size in units of 2^shift.
Census apply(const Update& update, const WideVector& product, const WideVector& term,
             const WideVector& sum, int shift) {
  Census census;
  parallel::reduce_indices(
      "diaulos::krylov::next_wide_term", term.size(),
      KOKKOS_LAMBDA(std::int64_t i, Census & local) {
        const Wide full = product(i) * update.factor;
        if (full.mantissa > 0) sum(i) = sum(i) + full * update.weight;
        const bool kept =
            full.mantissa > update.negligible * sum(i).over(full.exponent) && full.mantissa > 0;
        const bool lags = kept && full.mantissa < update.lagging * term(i).over(full.exponent);
        const double lost =
            kept || full.mantissa == 0 ? 0 : full.mantissa / sum(i).over(full.exponent);
        term(i) = kept ? full : Wide{};
        local += Census{term(i).over(shift), lags ? 1.0 : 0.0, lost};
      },
      census);
  return census;
}

template <class Vector>
std::vector<double> logs_at(const Vector& x, const std::vector<std::int64_t>& indices) {
  const auto at = to_device("diaulos::krylov::indices", indices);
  const auto logs = uninitialized("diaulos::krylov::logs", indices.size());
  for_each_index(
      "diaulos::krylov::logs_at", indices.size(),
      KOKKOS_LAMBDA(std::int64_t k) { logs(k) = logarithm(x(at(k))); });
  return to_host(logs);
}

template <class Vector>
LocalVector logs_of(const Vector& x) {
  auto logs = uninitialized("diaulos::krylov::logs", x.size());
  for_each_index(
      "diaulos::krylov::logs", x.size(),
      KOKKOS_LAMBDA(std::int64_t i) { logs(i) = logarithm(x(i)); });
  return logs;
}

}  // namespace

TaylorSeries::TaylorSeries(const LinearMap& a, Side start, const SeriesOptions& options)
    : a_(&a), start_(start), options_(options), sizes_{static_cast<double>(a.global_size(start))} {
  for (const Side side : both_sides) {
    if (side != start && !options.alternating) continue;
    const double first = side == start ? 1 : 0;
    narrow_[side] = {filled("diaulos::krylov::sum", a.local_size(side), first),
                     filled("diaulos::krylov::term", a.local_size(side), first),
                     {}};
  }
}

TaylorSeries::TaylorSeries(const LinearMap& a, const LocalVector& start,
                           const SeriesOptions& options, bool needs_wide_range)
    : a_(&a), start_(Side::left), options_(options) {
  sizes_.emplace_back(dot(a.comm(), start, filled("diaulos::krylov::ones", start.size(), 1.0)));
  narrow_.left = {copy_of(start), start, {}};
  if (needs_wide_range) widen();
}

void TaylorSeries::release_work_space() {
  narrow_.left.product = narrow_.right.product = {};
  if (options_.alternating) narrow_[next_side()].term = {};
}

const LocalVector& TaylorSeries::next_product() {
  Storage<LocalVector>& storage = narrow_[next_side()];
  const std::size_t size = storage.sum.size();
  if (storage.term.size() != size) storage.term = filled("diaulos::krylov::term", size, 0.0);
  if (storage.product.size() != size)
    storage.product = uninitialized("diaulos::krylov::product", size);
  return storage.product;
}

void TaylorSeries::advance() {
  if (finished()) return;
  const Side to = next_side();
  if (is_wide_) {
    products_ += multiply_wide(*a_, to, wide_[side()].term, wide_[to].product) - 1;
  } else {
    a_->multiply(to, narrow_[side()].term, next_product());
  }
  absorb_product();
}

void advance_together(TaylorSeries& first, TaylorSeries& second) {
  const Side to = first.next_side();
  if (first.finished() || second.finished() || first.is_wide_ || second.is_wide_ ||
      !first.options_.alternating) {
    first.advance();
    second.advance();
  } else if (to != second.next_side()) {
    first.advance();
  } else {
    const Side from = opposite(to);
    first.a_->multiply_pair(to, first.narrow_[from].term, second.narrow_[from].term,
                            first.next_product(), second.next_product());
    first.absorb_product();
    second.absorb_product();
  }
}

void TaylorSeries::absorb_product() {
  const Side to = next_side();
  const double k = order() + 1;
  const double rate = growth();
  const Update update{options_.beta / k, options_.integrated ? 1 / (k + 1) : 1,
                      dropped_share * options_.tolerance / k,
                      lagging_share * rate * rate / (k * (k - 1))};
  const int shift = is_wide_ ? static_cast<int>(sizes_.back().exponent()) : 0;
  const Census census = is_wide_
                            ? apply(update, wide_[to].product, wide_[to].term, wide_[to].sum, shift)
                            : apply(update, narrow_[to].product, narrow_[to].term, narrow_[to].sum);
  std::array<double, 2> totals{census.size, census.laggards};
  a_->comm().sum(totals.data(), totals.size());
  if (!std::isfinite(totals[0])) {
    throw NumericalError("the weights are so large that one product overflows; scale them down");
  }
  ++products_;
  earlier_total_ = earlier_total_ + sizes_.back();
  sizes_.emplace_back(totals[0], shift);
  laggards_ = totals[1];
  dropped_.push_back(census.dropped);
  if (is_wide_ && finished()) {
    // The largest entries have gone, and others may be too small to show in this unit.
    const int top = top_exponent(a_->comm(), wide_[to].term);
    if (top != Wide::exponent_of_zero) sizes_.back() = Scaled(1, top);
  }
  if (!is_wide_ && sizes_.back().exponent() > widest_narrow_term) widen();
}

void TaylorSeries::widen() {
  for (const Side side : both_sides) {
    const LocalVector& term = narrow_[side].term;
    wide_[side] = {widened(narrow_[side].sum), widened(term),
                   uninitialized<Wide>("diaulos::krylov::product", term.size())};
    narrow_[side] = {};
  }
  is_wide_ = true;
}

double TaylorSeries::growth() const {
  const int k = order();
  if (k < 2) return 0;
  return std::exp((sizes_[k] / sizes_[k - 2] * (k * (k - 1.0))).log() / 2);
}

// Term k drops at most δ_k Σ_{j ≤ k} t_j. What grows from δ_k t_j in m steps is δ_k w t_l, for
// l = j + m and w = l! k! / (j! (k + m)!). For one l these w are at most a geometric series, with
// the sum 1 + k / (|k − l| + 1). So every term t_l is off by at most Σ_k δ_k (1 + k / (|k − l| +
// 1)) of itself, which is largest if the largest k δ_k lie nearest to l.
double TaylorSeries::truncation_error() const {
  std::vector<double> ratios = dropped_;
  a_->comm().max(ratios.data(), ratios.size());
  double bound = std::accumulate(ratios.begin(), ratios.end(), 0.0);
  for (std::size_t k = 0; k < ratios.size(); ++k) ratios[k] *= static_cast<double>(k);
  std::sort(ratios.begin(), ratios.end(), std::greater<>());
  for (std::size_t place = 0; place < ratios.size(); ++place) {
    const std::size_t distance = (place + 1) / 2;
    bound += ratios[place] / static_cast<double>(distance + 1);
  }
  return bound;
}

bool TaylorSeries::has_plain_term() const {
  return !is_wide_ && sizes_.back().exponent() < term_span / 2;
}

Scaled TaylorSeries::scaled_term(const LocalVector& entries, bool& whole) const {
  if (has_plain_term()) {
    Kokkos::deep_copy(entries, narrow_[side()].term);
    whole = true;
    return 1;
  }
  const auto top = static_cast<int>(sizes_.back().exponent());
  const WideVector term = is_wide_ ? wide_[side()].term : widened(narrow_[side()].term);
  extract_band(term, top - term_span, top, top, entries);
  whole = top_exponent(a_->comm(), term, top - term_span - 1) == Wide::exponent_of_zero;
  return {1, top};
}

std::vector<double> TaylorSeries::log_term(const std::vector<std::int64_t>& indices) const {
  return is_wide_ ? logs_at(wide_[side()].term, indices) : logs_at(narrow_[side()].term, indices);
}

LocalVector TaylorSeries::log_sums(Side side) const {
  return with_sums(side, [](const auto& sums) { return logs_of(sums); });
}

Scaled TaylorSeries::total() const {
  return earlier_total_ + sizes_.back();
}

}  // namespace diaulos

/// @file
/// Ranking by a key, highest first, where keys within a tolerance are ties that go by item order.
#pragma once

#include <algorithm>
#include <cmath>
#include <diaulos/core/communicator.hpp>
#include <numeric>
#include <vector>

namespace diaulos {

template <class Item>
struct Keyed {
  double key;
  Item item;
};

template <class Item>
std::vector<Item> items_of(const std::vector<Keyed<Item>>& entries) {
  std::vector<Item> items;
  items.reserve(entries.size());
  for (const auto& entry : entries) items.push_back(entry.item);
  return items;
}

/// Highest first. A long list is first dealt into buckets of equal width, which spares most of the
/// comparisons.
template <class Item>
void sort_by_key(std::vector<Keyed<Item>>& list) {
  constexpr std::size_t long_list = 4096;
  const auto higher = [](const auto& a, const auto& b) { return a.key > b.key; };
  if (list.size() < long_list) return std::sort(list.begin(), list.end(), higher);
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const auto& entry : list) {
    if (!std::isfinite(entry.key)) continue;
    low = std::min(low, entry.key);
    high = std::max(high, entry.key);
  }
  const double last = static_cast<double>(list.size()) / 2;
  const double density = last / (high - low);
  if (!(density > 0 && std::isfinite(density))) return std::sort(list.begin(), list.end(), higher);
  const auto bucket_of = [&](double key) {
    return static_cast<std::size_t>(std::max(0.0, std::min(last, (high - key) * density)));
  };
  std::vector<std::size_t> starts(static_cast<std::size_t>(last) + 2);
  for (const auto& entry : list) ++starts[bucket_of(entry.key)];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Keyed<Item>> dealt(list.size());
  for (const auto& entry : list) dealt[--starts[bucket_of(entry.key)]] = entry;
  for (std::size_t k = 0; k + 1 < starts.size(); ++k) {
    if (starts[k + 1] - starts[k] > 1)
      std::sort(dealt.data() + starts[k], dealt.data() + starts[k + 1], higher);
  }
  list = std::move(dealt);
}

struct Ties {
  double tolerance = 0;
  /// Whether the keys are the scores themselves rather than their logarithms.
  bool relative = false;

  /// Whether a is higher than b by more than a tie.
  bool above(double a, double b) const {
    if (!relative || std::isinf(a) || std::isinf(b)) return a > b + tolerance;
    return a > b + tolerance * std::max(std::abs(a), std::abs(b));
  }

  /// Not transitive along a chain of near-ties, so fit for heaps but not for std::sort.
  template <class Item>
  bool before(const Keyed<Item>& a, const Keyed<Item>& b) const {
    return above(a.key, b.key) || (!above(b.key, a.key) && a.item < b.item);
  }

  /// Sorts by key, and then each run that ties with its first by item.
  template <class Item>
  void sort(std::vector<Keyed<Item>>& list) const {
    sort_by_key(list);
    for (auto first = list.begin(); first != list.end();) {
      const auto last = std::find_if(
          first, list.end(), [&](const auto& entry) { return above(first->key, entry.key); });
      if (last - first > 1)
        std::sort(first, last, [](const auto& a, const auto& b) { return a.item < b.item; });
      first = last;
    }
  }
};

/// The place of the first value from `first` on that is at least `floor`, or the end.
std::size_t first_at_least(const std::vector<double>& values, std::size_t first, double floor);

/// Keeps the first `count` of the entries that it is offered.
template <class Item>
class Leaders {
 public:
  Leaders(std::size_t count, const Ties& ties) : count_(count), ties_(ties) {}

  /// For that many offers.
  void reserve(std::size_t offers) { list_.reserve(offers / 2 < count_ ? offers : 2 * count_); }

  /// A quick test that spares most entries the rest.
  bool may_admit(double key) const { return !full_ || key >= floor_; }

  /// The place of the first key from `first` on that passes that test, or the end.
  std::size_t skip(const std::vector<double>& keys, std::size_t first) const {
    return first_at_least(keys, first, full_ ? floor_ : -HUGE_VAL);
  }

  bool admits(const Keyed<Item>& entry) const {
    return !full_ || (entry.key >= floor_ && ties_.before(entry, last_));
  }

  void offer(const Keyed<Item>& entry) {
    if (!admits(entry)) return;
    list_.push_back(entry);
    if (list_.size() / 2 >= count_ || (!full_ && list_.size() == count_)) trim();
  }

  /// The first of all ranks' entries, in order, on every rank. Collective.
  std::vector<Keyed<Item>> gather(const Communicator& comm) {
    trim();
    if (comm.size() > 1) {
      if (count_ > short_list) drop_hopeless(comm);
      list_ = comm.gather_all(list_);
      trim();
    }
    ties_.sort(list_);
    return std::move(list_);
  }

  /// Forgets all but the first, in linear time, which sharpens the tests above.
  void trim() {
    if (count_ == 0) list_.clear();
    if (list_.size() < count_ || list_.empty()) return;
    const auto last = list_.begin() + static_cast<std::ptrdiff_t>(count_ - 1);
    std::nth_element(list_.begin(), last, list_.end(),
                     [](const auto& a, const auto& b) { return a.key > b.key; });
    const double key = last->key;
    const auto tied = std::partition(
        list_.begin(), last, [&](const auto& entry) { return ties_.above(entry.key, key); });
    const auto below = std::partition(
        last, list_.end(), [&](const auto& entry) { return !ties_.above(key, entry.key); });
    std::nth_element(tied, last, below,
                     [](const auto& a, const auto& b) { return a.item < b.item; });
    last_ = *last;
    list_.resize(count_);
    full_ = true;
    floor_ =
        std::isinf(key) ? key : key - 2 * ties_.tolerance * (ties_.relative ? std::abs(key) : 1);
  }

 private:
  static constexpr std::size_t short_list = 4096;

  /// Drops the entries that cannot be among the first `count_`, so that a long list is not gathered
  /// from every rank. Each rank proposes some of its keys as thresholds, and the highest threshold
  /// that leaves enough entries is used.
  void drop_hopeless(const Communicator& comm) {
    const auto by_key = [](const auto& a, const auto& b) { return a.key > b.key; };
    std::sort(list_.begin(), list_.end(), by_key);
    std::vector<double> floors;
    for (auto k = count_ / comm.size(); k < list_.size(); k *= 2) {
      floors.push_back(list_[k].key);
      if (k == 0) break;
    }
    floors = comm.gather_all(floors);
    std::vector<std::int64_t> counts;
    counts.reserve(floors.size());
    for (const double floor : floors) {
      counts.push_back(
          std::upper_bound(list_.begin(), list_.end(), Keyed<Item>{floor, {}}, by_key) -
          list_.begin());
    }
    comm.sum(counts.data(), counts.size());
    double highest = -HUGE_VAL;
    for (std::size_t k = 0; k < floors.size(); ++k) {
      if (counts[k] >= static_cast<std::int64_t>(count_)) highest = std::max(highest, floors[k]);
    }
    while (!list_.empty() && ties_.above(highest, list_.back().key)) list_.pop_back();
  }

  std::size_t count_;
  Ties ties_;
  std::vector<Keyed<Item>> list_;
  bool full_ = false;
  Keyed<Item> last_{};
  double floor_ = 0;
};

}  // namespace diaulos

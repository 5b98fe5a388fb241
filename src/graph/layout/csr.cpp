#include "graph/layout/csr.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <diaulos/core/error.hpp>
#include <numeric>
#include <utility>

#include "core/counting.hpp"
#include "core/tasks.hpp"

namespace diaulos {
namespace {

/// A task of this many entries takes about a millisecond.
constexpr std::size_t entries_per_task = std::size_t{1} << 17U;

void renumber(UnsetVector<LocalEntries::Position>& positions,
              const PerSide<std::vector<Slot>>& slots) {
  parallel::for_runs("diaulos::graph::renumber", positions.size(), entries_per_task,
                     [position = positions.data(), rows = slots.left.data(),
                      columns = slots.right.data()](std::size_t first, std::size_t end) {
                       constexpr std::size_t lookahead = 32;
                       for (auto k = first; k < end; ++k) {
                         if (k + lookahead < end) {
                           __builtin_prefetch(rows + position[k + lookahead].row);
                           __builtin_prefetch(columns + position[k + lookahead].column);
                         }
                         position[k] = {rows[position[k].row], columns[position[k].column]};
                       }
                     });
}

/// Adds the entries entry(0), …, entry(count − 1) to their rows, whose ends so far are in `starts`.
template <class Entry>
void deal_to_rows(const LocalEntries& entries, std::size_t count, Entry entry, Csr& matrix) {
  // An entry costs a chain of two cache misses, which the processor does not overlap by itself.
  constexpr std::size_t lookahead = 16;
  const auto* const position = entries.positions.data();
  std::int64_t* const places = matrix.starts.data() + 1;
  Slot* const indices = matrix.indices.data();
  const double* const weight = entries.weights.empty() ? nullptr : entries.weights.data();
  deal(
      count,
      [=](std::size_t k) {
        if (k + 2 * lookahead < count) {
          __builtin_prefetch(places + position[entry(k + 2 * lookahead)].row);
          __builtin_prefetch(indices + places[position[entry(k + lookahead)].row], 1);
        }
        return position[entry(k)].row;
      },
      places,
      [=, &matrix](std::size_t k, std::int64_t at) {
        indices[at] = position[entry(k)].column;
        if (weight != nullptr) matrix.weights[at] = weight[entry(k)];
      });
}

/// Puts the entries into their rows, in no order. Each thread goes through them all, and picks out
/// those of its own rows: that needs no memory, and no two threads write to one cache line.
Csr by_rows(const LocalEntries& entries, const std::vector<Slot>& row_sizes, std::int64_t columns) {
  const auto& positions = entries.positions;
  const std::size_t count = positions.size();
  Csr matrix{columns, large_vector<std::int64_t>(row_sizes.size() + 1),
             large_vector<Slot, UnsetAllocator<Slot>>(count),
             large_vector<double>(entries.weights.size())};
  std::exclusive_scan(row_sizes.begin(), row_sizes.end(), matrix.starts.begin() + 1,
                      std::int64_t{0});
  const std::size_t parts = parallel::parts_for(count, entries_per_task);
  parallel::for_tasks("diaulos::graph::by_rows", parts, [&](std::size_t part) {
    if (parts == 1)
      return deal_to_rows(
          entries, count, [](std::size_t k) { return k; }, matrix);
    const auto is_own = [=](Slot row) {
      constexpr Slot rows_together = 32;
      constexpr Slot golden_ratio = 0x9e3779b1U;
      return Slot{row / rows_together * golden_ratio} * std::uint64_t{parts} >> 32U == part;
    };
    std::array<std::size_t, 4096> picked;
    for (std::size_t k = 0; k < count;) {
      std::size_t found = 0;
      for (; k < count && found < picked.size(); ++k) {
        picked[found] = k;
        found += is_own(positions[k].row) ? 1 : 0;
      }
      deal_to_rows(
          entries, found, [from = picked.data()](std::size_t j) { return from[j]; }, matrix);
    }
  });
  return matrix;
}

/// The rows that one task sorts and merges.
struct RowRun {
  std::int64_t first_row;
  std::int64_t end_row;
  std::int64_t first_entry;
  std::int64_t zeros = 0;
};

/// Runs of rows with about `length` entries each, and at least one row.
template <class Visit>
void for_each_run(const Csr& matrix, std::int64_t first_row, std::int64_t end_row,
                  std::int64_t length, Visit visit) {
  const auto* const starts = matrix.starts.data();
  for (auto row = first_row; row < end_row;) {
    const auto* const end =
        std::upper_bound(starts + row + 2, starts + end_row + 1, starts[row] + length) - 1;
    visit(std::exchange(row, end - starts), end - starts);
  }
}

/// Sorts each row by column. It radix-sorts all the entries of a run of rows together, and then
/// deals them back to their rows in that order.
class RowSorter {
 public:
  explicit RowSorter(Csr& matrix) : matrix_(matrix) {
    constexpr int widest_digit = 11;  // Its counts take 8 KiB of the first-level cache.
    int bits = 1;
    while ((std::int64_t{1} << bits) < matrix.columns) ++bits;
    digits_ = (bits + widest_digit - 1) / widest_digit;
    digit_bits_ = (bits + digits_ - 1) / digits_;
  }

  void sort(const RowRun& rows) {
    constexpr std::int64_t run_entries = 16384;  // The work space stays in the second-level cache.
    for_each_run(matrix_, rows.first_row, rows.end_row, run_entries,
                 [&](std::int64_t first, std::int64_t end) {
                   sort_run(&matrix_.starts[first], end - first);
                 });
  }

 private:
  struct Item {
    Slot column;
    Slot entry;  ///< Counted from the start of the run.
  };

  void sort_run(const std::int64_t* starts, std::size_t rows) {
    const auto size = static_cast<Slot>(starts[rows] - starts[0]);
    Slot* const indices = matrix_.indices.data() + starts[0];
    items_.resize(size);
    for (Slot k = 0; k < size; ++k) items_[k] = {indices[k], k};
    for (int digit = 0; digit < digits_; ++digit) sort_by_digit(digit * digit_bits_);

    row_of_entry_.resize(size);
    next_.resize(rows);
    for (Slot row = 0; row < rows; ++row) {
      next_[row] = static_cast<Slot>(starts[row] - starts[0]);
      std::fill_n(row_of_entry_.begin() + next_[row], starts[row + 1] - starts[row], row);
    }
    double* const weights = matrix_.weights.empty() ? nullptr : matrix_.weights.data() + starts[0];
    if (weights != nullptr) weights_.assign(weights, weights + size);
    deal(
        size, [&](std::size_t k) { return row_of_entry_[items_[k].entry]; }, next_.data(),
        [&](std::size_t k, Slot at) {
          indices[at] = items_[k].column;
          if (weights != nullptr) weights[at] = weights_[items_[k].entry];
        });
  }

  void sort_by_digit(int shift) {
    const Slot mask = (Slot{1} << digit_bits_) - 1;
    const auto digit = [=, items = items_.data()](std::size_t k) {
      return (items[k].column >> shift) & mask;
    };
    next_.assign(mask + 1, 0);
    tally(items_.size(), digit, next_.data());
    std::exclusive_scan(next_.begin(), next_.end(), next_.begin(), Slot{0});
    spare_.resize(items_.size());
    deal(items_.size(), digit, next_.data(),
         [&](std::size_t k, Slot at) { spare_[at] = items_[k]; });
    items_.swap(spare_);
  }

  Csr& matrix_;
  int digits_;
  int digit_bits_;
  std::vector<Item> items_;
  std::vector<Item> spare_;
  std::vector<Slot> next_;
  std::vector<Slot> row_of_entry_;
  std::vector<double> weights_;
};

/// Moves the sorted entries from `first` up to `last` down to `to`, each column once, and returns
/// where they end.
std::int64_t merge_pattern(Slot* indices, std::int64_t first, std::int64_t last, std::int64_t to) {
  std::int64_t previous = -1;
  for (auto k = first; k < last; ++k) {
    const Slot column = indices[to] = indices[k];
    to += column == previous ? 0 : 1;
    previous = column;
  }
  return to;
}

/// merge_pattern() with weights, which are summed. A sum of zero is dropped, and counted in
/// `zeros`.
std::int64_t merge_weighted(Csr& matrix, std::int64_t k, std::int64_t last, std::int64_t to,
                            std::int64_t& zeros) {
  const auto weights = matrix.weights.begin();
  while (k < last) {
    const auto first = k++;
    while (k < last && matrix.indices[k] == matrix.indices[first]) ++k;
    // Summing in sorted order makes the weight independent of the order of arrival.
    std::sort(weights + first, weights + k);
    weights[to] = std::accumulate(weights + first, weights + k, 0.0);
    matrix.indices[to] = matrix.indices[first];
    ++(weights[to] == 0 ? zeros : to);
  }
  return to;
}

/// Merges equal neighbours in sorted rows, which leaves a gap after the run.
void merge_repeats(Csr& matrix, RowRun& rows) {
  const bool weighted = !matrix.weights.empty();
  std::int64_t seen = rows.first_entry;
  std::int64_t to = seen;
  for (auto row = rows.first_row; row < rows.end_row; ++row) {
    const auto first = std::exchange(seen, matrix.starts[row + 1]);
    to = weighted ? merge_weighted(matrix, first, seen, to, rows.zeros)
                  : merge_pattern(matrix.indices.data(), first, seen, to);
    matrix.starts[row + 1] = to;
  }
}

void close_gaps(Csr& matrix, const std::vector<RowRun>& runs) {
  const bool weighted = !matrix.weights.empty();
  for (const RowRun& rows : runs) {
    const auto to = matrix.starts[rows.first_row];
    const auto move_down = [&](auto* items) {
      std::copy(items + rows.first_entry, items + matrix.starts[rows.end_row], items + to);
    };
    if (to == rows.first_entry) continue;
    move_down(matrix.indices.data());
    if (weighted) move_down(matrix.weights.data());
    for (auto row = rows.first_row; row < rows.end_row; ++row)
      matrix.starts[row + 1] -= rows.first_entry - to;
  }
  matrix.indices.resize(matrix.starts.back());
  if (weighted) matrix.weights.resize(matrix.starts.back());
}

}  // namespace

std::int64_t Csr::find(Slot row, Slot column) const {
  const auto end = indices.begin() + starts[row + 1];
  const auto at = std::lower_bound(indices.begin() + starts[row], end, column);
  return at != end && *at == column ? at - indices.begin() : -1;
}

void check_finite_weights(const std::vector<double>& weights) {
  for (const double weight : weights) {
    if (!std::isfinite(weight)) throw InvalidArgument(fmt::format("a weight is {}", weight));
  }
}

Compressed compress(LocalEntries entries, PerSide<std::vector<Slot>> slots,
                    const std::vector<Slot>& row_sizes, std::int64_t columns) {
  renumber(entries.positions, slots);
  slots = {};
  const auto listed = static_cast<std::int64_t>(entries.positions.size());
  if (listed > large_block_entries) release_free_pages();
  Csr matrix = by_rows(entries, row_sizes, columns);
  entries = {};

  std::vector<RowRun> runs;
  for_each_run(matrix, 0, matrix.rows(), 2 * entries_per_task,
               [&](std::int64_t first, std::int64_t end) {
                 runs.push_back({first, end, matrix.starts[first]});
               });
  parallel::for_tasks("diaulos::graph::sort", runs.size(),
                      [&](std::size_t k) { RowSorter(matrix).sort(runs[k]); });
  parallel::for_tasks("diaulos::graph::merge", runs.size(),
                      [&](std::size_t k) { merge_repeats(matrix, runs[k]); });
  close_gaps(matrix, runs);
  std::int64_t repeats = listed - matrix.starts.back();
  for (const RowRun& rows : runs) repeats -= rows.zeros;
  return {std::move(matrix), repeats};
}

}  // namespace diaulos

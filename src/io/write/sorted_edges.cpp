#include "io/write/sorted_edges.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>
#include <optional>
#include <utility>

#include "core/tasks.hpp"
#include "graph/matrix/local_rows.hpp"

namespace diaulos::io {
namespace {

constexpr auto by_edge = [](const WeightedEdge& a, const WeightedEdge& b) {
  return a.edge < b.edge;
};

/// An entry within its row, in a 0/1 matrix with fewer than 2³¹ columns.
struct PlainRowEntry {
  PlainRowEntry() = default;
  PlainRowEntry(NodeId column, double /*one*/) : target(static_cast<std::int32_t>(column)) {}

  std::int32_t target = 0;
  static constexpr double weight = 1;
};

struct WeightedRowEntry {
  NodeId target = 0;
  double weight = 1;
};

/// Sorts by target, a digit at a time from the lowest. One pass counts for all the digits.
template <int passes, class Entry>
void radix_sort_row(std::vector<Entry>& row, int target_bits, std::vector<Entry>& spare,
                    std::vector<std::uint32_t>& counters) {
  const int bits = (target_bits + passes - 1) / passes;
  const std::size_t digits = std::size_t{1} << bits;
  const auto counter = [&](const Entry& entry, int pass) {
    return pass * digits + ((entry.target >> (pass * bits)) & (digits - 1));
  };
  counters.assign(passes * digits, 0);
  std::uint32_t* const starts = counters.data();
  for (const Entry& entry : row) {
    for (int pass = 0; pass < passes; ++pass) ++starts[counter(entry, pass)];
  }
  std::array<std::uint32_t, passes> before{};
  for (std::size_t digit = 0; digit < digits; ++digit) {
    for (int pass = 0; pass < passes; ++pass)
      before[pass] += std::exchange(starts[pass * digits + digit], before[pass]);
  }
  spare.resize(row.size());
  for (int pass = 0; pass < passes; ++pass) {
    Entry* const sorted = spare.data();
    for (const Entry entry : row) sorted[starts[counter(entry, pass)]++] = entry;
    row.swap(spare);
  }
}

/// A row's targets are distinct, and a rank holds fewer than 2³² of them.
template <class Entry>
void sort_row(std::vector<Entry>& row, int target_bits, std::vector<Entry>& spare,
              std::vector<std::uint32_t>& counters) {
  constexpr std::size_t longest_short_row = 48;
  if (row.size() <= longest_short_row) {
    // An entry's place is the number of smaller ones. Counting takes no branch, and vectorises.
    spare.resize(row.size());
    for (const Entry entry : row) {
      std::uint32_t place = 0;
      for (const Entry& other : row) place += other.target < entry.target ? 1 : 0;
      spare[place] = entry;
    }
    row.swap(spare);
    return;
  }
  // The fewest passes whose counters do not outnumber the entries by much.
  const auto suits = [&](int passes) {
    return std::size_t{1} << ((target_bits + passes - 1) / passes) <= 2 * row.size();
  };
  if (suits(2)) return radix_sort_row<2>(row, target_bits, spare, counters);
  if (suits(3)) return radix_sort_row<3>(row, target_bits, spare, counters);
  if (suits(4)) return radix_sort_row<4>(row, target_bits, spare, counters);
  radix_sort_row<6>(row, target_bits, spare, counters);
}

/// Yields this rank's entries in order.
template <class Entry>
class SortedRows {
 public:
  explicit SortedRows(const SparseMatrix& matrix) : source_(matrix) {
    while ((matrix.columns() - 1) >> target_bits_ > 0) ++target_bits_;
  }

  /// Puts whole rows after the first `kept` edges, until there are more than `count` or none is
  /// left.
  void fill(std::vector<WeightedEdge>& edges, std::size_t kept, std::size_t count) {
    constexpr std::size_t task_entries = 4096;
    struct Start {
      std::size_t row;
      std::size_t edge;
    };
    std::vector<Start> starts{{0, kept}};
    rows_.clear();
    std::size_t size = kept;
    for (std::optional<LocalRows::Row> row; size <= count && (row = source_.next());) {
      if (size >= starts.back().edge + task_entries) starts.push_back({rows_.size(), size});
      size += rows_.emplace_back(*row).length;
    }
    starts.push_back({rows_.size(), size});
    edges.resize(size);
    parallel::for_tasks("diaulos::io::sort_rows", starts.size() - 1, [&](std::size_t k) {
      sort_rows(starts[k].row, starts[k + 1].row, edges.data() + starts[k].edge);
    });
  }

 private:
  void sort_rows(std::size_t first, std::size_t end, WeightedEdge* sorted) const {
    constexpr std::size_t lookahead = 4;
    std::vector<Entry> row;
    std::vector<Entry> spare;
    std::vector<std::uint32_t> counters;
    for (auto k = first; k < end; ++k) {
      if (k + lookahead < end) source_.prefetch(rows_[k + lookahead]);
      row.resize(rows_[k].length);
      source_.for_each_entry(rows_[k], [next = row.data()](NodeId target, double weight) mutable {
        *next++ = {target, weight};
      });
      sort_row(row, target_bits_, spare, counters);
      const NodeId source = rows_[k].source;
      for (const Entry& entry : row) *sorted++ = {{source, entry.target}, entry.weight};
    }
  }

  LocalRows source_;
  int target_bits_ = 1;
  std::vector<LocalRows::Row> rows_;
};

/// Merges the sorted groups pairwise.
std::vector<WeightedEdge> merged(ByRank<WeightedEdge> groups) {
  std::vector<std::int64_t> starts(groups.counts.size() + 1);
  std::partial_sum(groups.counts.begin(), groups.counts.end(), starts.begin() + 1);
  const auto start = [&](std::size_t group) {
    return groups.items.begin() + starts[std::min(group, groups.counts.size())];
  };
  for (std::size_t width = 1; width < groups.counts.size(); width *= 2) {
    for (std::size_t k = 0; k + width < groups.counts.size(); k += 2 * width) {
      std::inplace_merge(start(k), start(k + width), start(k + 2 * width), by_edge);
    }
  }
  return std::move(groups.items);
}

/// Takes from the ranks' sorted edges all that come before the first that some rank has yet to
/// sort, and shares them out in order. No source reaches `end`.
std::vector<WeightedEdge> next_run(const Communicator& comm, std::vector<WeightedEdge>& sorted,
                                   std::size_t quota, NodeId end) {
  const Edge own_limit = sorted.size() > quota ? sorted[quota].edge : Edge{end, 0};
  const auto limits = comm.gather_all(std::vector<Edge>(1, own_limit));
  const Edge limit = *std::min_element(limits.begin(), limits.end());
  const NodeId first = comm.min(sorted.empty() ? end : sorted.front().edge.source);
  const NodeId sources_per_rank = (limit.source - first) / comm.size() + 1;
  std::vector<std::int64_t> counts;
  auto stop = sorted.begin();
  for (int rank = 1; rank <= comm.size(); ++rank) {
    const Edge bound = std::min(limit, Edge{first + rank * sources_per_rank, 0});
    const auto from =
        std::exchange(stop, std::lower_bound(stop, sorted.end(), WeightedEdge{bound}, by_edge));
    counts.push_back(stop - from);
  }
  ByRank<WeightedEdge> groups{{sorted.begin(), stop}, std::move(counts)};
  sorted.erase(sorted.begin(), stop);
  return merged(comm.exchange(std::move(groups)));
}

template <class Entry>
void visit_in_order(const SparseMatrix& matrix, std::size_t quota, const EdgeRunVisitor& visit) {
  const Communicator& comm = matrix.comm();
  std::optional<SortedRows<Entry>> rows;
  comm.agree([&] { rows.emplace(matrix); });
  std::vector<WeightedEdge> sorted;
  for (std::size_t kept = 0;;) {
    rows->fill(sorted, kept, quota);
    if (!comm.any(!sorted.empty())) return;
    if (comm.size() == 1) {
      visit(sorted);
    } else {
      visit(next_run(comm, sorted, quota, matrix.rows()));
      kept = sorted.size();
    }
  }
}

}  // namespace

void for_each_sorted_run(const SparseMatrix& matrix, std::int64_t run_length,
                         const EdgeRunVisitor& visit) {
  if (matrix.weighted() || matrix.columns() > std::numeric_limits<std::int32_t>::max()) {
    visit_in_order<WeightedRowEntry>(matrix, run_length, visit);
  } else {
    visit_in_order<PlainRowEntry>(matrix, run_length, visit);
  }
}

}  // namespace diaulos::io

#pragma once

#include <algorithm>
#include <diaulos/graph/sparse_matrix.hpp>
#include <optional>
#include <utility>
#include <vector>

#include "graph/layout/csr.hpp"

namespace diaulos {

/// Goes through a rank's entries by ascending row, without copying them. The matrix must outlive it
/// unedited. All of this is local.
class LocalRows {
 public:
  struct Row {
    NodeId source;
    std::int64_t length;
    std::int64_t first;  ///< Its entries in the block, erased ones included.
    std::int64_t end;
    std::size_t first_added;
    std::size_t end_added;
  };

  explicit LocalRows(const SparseMatrix& matrix);

  /// The next row, unless all have been given.
  std::optional<Row> next();

  /// Calls visit(target, weight) for the row's entries, in no order. Threads may do so together.
  template <class Visit>
  void for_each_entry(const Row& row, Visit visit) const {
    auto erased = std::lower_bound(erased_.begin(), erased_.end(), row.first);
    for (auto k = row.first; k < row.end; ++k) {
      const auto stop = erased != erased_.end() && *erased < row.end ? *erased++ : row.end;
      for (; k < stop; ++k) visit(targets_[entries_.indices[k]], entries_.weight(k));
    }
    for (auto k = row.first_added; k < row.end_added; ++k)
      visit(added_[k].first.target, added_[k].second);
  }

  /// Starts to fetch a row that is soon to be visited.
  void prefetch(const Row& row) const { __builtin_prefetch(entries_.indices.data() + row.first); }

 private:
  const Csr& entries_;
  const std::vector<NodeId>& sources_;
  const std::vector<NodeId>& targets_;
  std::vector<Slot> order_;
  std::vector<std::int64_t> erased_;
  std::vector<std::pair<Edge, double>> added_;
  std::size_t next_slot_ = 0;
  std::size_t next_added_ = 0;
};

}  // namespace diaulos

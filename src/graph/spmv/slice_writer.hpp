#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "core/counting.hpp"
#include "core/large_vectors.hpp"
#include "graph/spmv/sliced_ellpack.hpp"
#include "graph/spmv/tiles.hpp"

namespace diaulos {

/// Writes the entries of one panel into slices on the host, tile after tile.
class SliceWriter {
 public:
  struct Target {
    const std::int64_t* starts;
    Slot* rows;
    TileColumn* columns;
    double* weights;
  };

  /// The panel is one of the matrix if `to` is left, and of its transpose if it is right.
  SliceWriter(const Csr& matrix, Side to, const RowPanel& panel, const Target& target)
      : matrix_(matrix),
        to_(to),
        panel_(panel),
        starts_(target.starts),
        rows_(target.rows),
        columns_(target.columns),
        weights_(target.weights),
        next_(large_vector<std::int64_t>(panel.rows())) {
    if (to == Side::left) std::copy_n(&matrix.starts[panel.first_row], next_.size(), next_.begin());
  }

  void write(const Tile& tile, std::int64_t first_slice, const TileSegments& segments) {
    lanes_ = first_slice * slice_rows;
    if (to_ == Side::right) return write_transposed(tile, segments);
    for (const auto& pass : segments) write_pass(tile, pass);
  }

 private:
  std::int64_t& next(Slot row) { return next_[row - panel_.first_row]; }

  void write_pass(const Tile& tile, const std::vector<Segment>& segments) {
    constexpr std::size_t lookahead = 16;
    for (std::size_t s = 0; s < segments.size(); ++s) {
      if (s + 2 * lookahead < segments.size()) {
        __builtin_prefetch(&next(segments[s + 2 * lookahead].row));
        __builtin_prefetch(matrix_.indices.data() + next(segments[s + lookahead].row));
      }
      const auto [row, length] = segments[s];
      const auto at = open_lane(tile, row);
      const auto first = std::exchange(next(row), next(row) + length);
      for (std::int64_t k = 0; k < length; ++k)
        put(at + k * slice_rows, matrix_.indices[first + k] - tile.first_column, first + k);
    }
  }

  /// A tile of the transpose is a run of the matrix's rows.
  void write_transposed(const Tile& tile, const TileSegments& segments) {
    const auto open_lanes = [&](const std::vector<Segment>& pass) {
      for (const Segment& segment : pass) {
        const auto at = open_lane(tile, segment.row);
        if (segment.length > 0) next(segment.row) = at;
      }
    };
    if (std::all_of(segments.begin(), segments.end(), [](auto& pass) { return pass.empty(); }))
      return;
    find_spans(matrix_, tile, panel_, spans_);
    open_lanes(segments[0]);
    for (Slot column = 0; column < tile.width; ++column) {
      if (column % strip_width == 0) open_lanes(segments[1 + column / strip_width]);
      deal_row(tile, column);
    }
  }

  /// Deals one row of the matrix, which is a column of the tile, to the open lanes.
  void deal_row(const Tile& tile, Slot column) {
    constexpr std::int64_t lookahead = 16;
    const Slot* const indices = matrix_.indices.data();
    std::int64_t* const places = next_.data();
    const auto fetch_until = matrix_.starts[tile.end_column()] - 2 * lookahead;
    const EntrySpan span = spans_[column];
    const auto first = span.first;
    const auto target = [=, columns = columns_, base = panel_.first_row,
                         last = panel_.rows() - 1](std::int64_t k) {
      const auto entry = first + k;
      if (entry < fetch_until) {  // The entries ahead may be another panel's.
        __builtin_prefetch(places + std::min(indices[entry + 2 * lookahead] - base, last));
        __builtin_prefetch(columns + places[std::min(indices[entry + lookahead] - base, last)], 1);
      }
      return indices[entry] - base;
    };
    deal<slice_rows>(span.end - first, target, places,
                     [&](std::int64_t k, std::int64_t at) { put(at, column, first + k); });
  }

  /// Gives the next lane to a row, and returns the place of its first entry. A new slice starts as
  /// all padding.
  std::int64_t open_lane(const Tile& tile, Slot row) {
    const auto* const slice = &starts_[lanes_ / slice_rows];
    const auto lane = lanes_ % slice_rows;
    if (lane == 0) {
      std::fill(columns_ + slice[0], columns_ + slice[1], static_cast<TileColumn>(tile.width));
      if (!matrix_.weights.empty()) std::fill(weights_ + slice[0], weights_ + slice[1], 0);
    }
    rows_[lanes_++] = row;
    return slice[0] + lane;
  }

  void put(std::int64_t at, Slot column, std::int64_t entry) const {
    columns_[at] = static_cast<TileColumn>(column);
    if (!matrix_.weights.empty()) weights_[at] = matrix_.weights[entry];
  }

  const Csr& matrix_;
  Side to_;
  RowPanel panel_;
  const std::int64_t* starts_;
  Slot* rows_;
  TileColumn* columns_;
  double* weights_;
  std::int64_t lanes_ = 0;
  /// For each row of the matrix, where its next entry is; for one of the transpose, where it goes.
  std::vector<std::int64_t> next_;
  std::vector<EntrySpan> spans_;
};

}  // namespace diaulos

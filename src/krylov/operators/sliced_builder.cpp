#include <algorithm>
#include <array>
#include <numeric>

#include "krylov/operators/sliced_matrix.hpp"

namespace diaulos {

SlicedMatrix::SlicedMatrix(const MatrixRows& rows) : rows_(rows.rows()), exchange_(rows.exchange) {
  // Sorting leaves a chunk less padding than a slice of its longest row.
  std::int64_t room = rows.starts.back();
  for (std::int64_t first = 0; first < rows_; first += chunk_rows) {
    std::int64_t longest = 0;
    for (std::int64_t i = first; i < std::min(first + chunk_rows, rows_); ++i)
      longest = std::max(longest, rows.starts[i + 1] - rows.starts[i]);
    room += slice_rows * longest;
  }
  const auto reserve = [room](auto& store) {
    using Item = std::remove_pointer_t<decltype(store.items.get())>;
    store.items.reset(new Item[room]);
    prefer_huge_pages(store.items.get(), room * sizeof(Item));
  };
  reserve(values_);
  reserve(near_columns_);
  reserve(far_columns_);
  slices_.reserve(rows_ / slice_rows + 1);
  for (int first = 0; first < rows_; first += chunk_rows) add_chunk(rows, first);
  for (const int row : exchange_->sent()) is_shared_[row / chunk_rows] = true;
}

void SlicedMatrix::add_chunk(const MatrixRows& rows, int first) {
  const int count = static_cast<int>(std::min<std::int64_t>(chunk_rows, rows_ - first));
  std::array<int, chunk_rows> lengths{};
  int lowest = first;
  int highest = first;
  for (int i = 0; i < count; ++i)
    lengths[i] = static_cast<int>(rows.starts[first + i + 1] - rows.starts[first + i]);
  for (auto k = rows.starts[first]; k < rows.starts[first + count]; ++k) {
    lowest = std::min(lowest, rows.columns[k]);
    highest = std::max(highest, rows.columns[k]);
  }
  const bool has_ghosts = highest >= rows_;
  is_shared_.push_back(has_ghosts);
  if (has_ghosts) highest = first;
  for (int i = 0; has_ghosts && i < count; ++i) {
    for (auto k = rows.starts[first + i]; k < rows.starts[first + i + 1]; ++k) {
      const int column = rows.columns[k];
      if (column < rows_) highest = std::max(highest, column);
      if (column >= rows_) border_.push_back({i, column - rows.rows(), rows.values[k]});
    }
  }
  first_border_.push_back(static_cast<std::int64_t>(border_.size()));
  reach_ = std::max<std::int64_t>({reach_, highest / chunk_rows - first / chunk_rows,
                                   first / chunk_rows - lowest / chunk_rows});

  // Longest first: by counting for short rows, and then by comparison for the others.
  constexpr int long_row = 63;
  std::array<int, long_row + 2> next{};
  std::array<std::uint8_t, chunk_rows> order{};
  std::iota(order.begin(), order.end(), 0);
  const auto bucket = [&](int i) { return long_row - std::min(lengths[i], long_row); };
  for (int i = 0; i < count; ++i) ++next[bucket(i) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (int i = 0; i < count; ++i) order[next[bucket(i)]++] = static_cast<std::uint8_t>(i);
  std::stable_sort(order.begin(), order.begin() + next[0],
                   [&](int i, int j) { return lengths[i] > lengths[j]; });

  const bool near = std::max(first - lowest, highest - first) <= INT16_MAX;
  for (int at = 0; at < count; at += slice_rows) {
    Slice slice{
        0, values_.size, lengths[order[at]], near ? Slice::Kind::near : Slice::Kind::far, {}};
    std::copy_n(&order[at], slice_rows, slice.rows);
    add_slice(rows, first, slice, lengths.data());
  }
}

void SlicedMatrix::add_slice(const MatrixRows& rows, int first, Slice slice, const int* lengths) {
  const int length = slice.length;
  const int top = first + slice.rows[0];
  const int* columns = rows.columns + rows.starts[top];
  const double* values = rows.values + rows.starts[top];
  bool shifted = true;
  for (int i = 1; i < slice_rows && shifted; ++i)
    shifted = slice.rows[i] == slice.rows[0] + i && lengths[slice.rows[i]] == length;
  bool equal = shifted = shifted && top + slice_rows <= rows_;
  for (int k = length; k < slice_rows * length && shifted; ++k) {
    shifted = columns[k] == columns[k - length] + 1 && columns[k] < rows_;
    equal = equal && values[k] == values[k - length];
  }
  if (shifted) slice.kind = equal ? Slice::Kind::stencil : Slice::Kind::shifted;
  slice.columns = slice.kind == Slice::Kind::near ? near_columns_.size : far_columns_.size;
  slices_.push_back(slice);

  if (shifted) {
    std::int32_t* offsets = far_columns_.take(length);
    for (int j = 0; j < length; ++j) offsets[j] = columns[j] - top;
    const int kept = equal ? 1 : slice_rows;
    double* to = values_.take(std::int64_t{kept} * length);
    for (int j = 0; j < length; ++j) {
      for (int i = 0; i < kept; ++i) to[j * kept + i] = values[i * length + j];
    }
    return;
  }
  // Padding and ghosts leave a zero in the chunk's first column.
  const auto fill_in = [&](auto* offsets) {
    double* to = values_.take(std::int64_t{slice_rows} * length);
    for (int i = 0; i < slice_rows; ++i) {
      const int own = lengths[slice.rows[i]];
      const std::int64_t start = own > 0 ? rows.starts[first + slice.rows[i]] : 0;
      for (std::int64_t j = 0; j < length; ++j) {
        const bool is_entry = j < own && rows.columns[start + j] < rows_;
        offsets[j * slice_rows + i] = is_entry ? rows.columns[start + j] - first : 0;
        to[j * slice_rows + i] = is_entry ? rows.values[start + j] : 0;
      }
    }
  };
  if (slice.kind == Slice::Kind::near) {
    fill_in(near_columns_.take(std::int64_t{slice_rows} * length));
  } else {
    fill_in(far_columns_.take(std::int64_t{slice_rows} * length));
  }
}

}  // namespace diaulos

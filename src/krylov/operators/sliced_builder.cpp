#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>

#include "krylov/operators/sliced_matrix.hpp"

namespace diaulos {
namespace {

/// Where the columns are far apart, rows are sorted among this many.
constexpr int far_window = 32;
/// A chunk is coded if it has no more distinct values than a diagonal and this many others.
constexpr int spare_values = 64;

/// Gives a chunk's distinct values the codes 0, 1, 2, …, beginning with zero.
class ValueCodes {
 public:
  ValueCodes() { code_of(0, 0); }

  int size() const { return size_; }
  double part(int code, int which) const { return values_[code][which]; }

  int code_of(double real, double imaginary) {
    const std::array<double, 2> value{real, imaginary};
    std::array<std::uint64_t, 2> bits{};
    std::memcpy(bits.data(), value.data(), sizeof bits);
    constexpr std::uint64_t odd = 0x9e3779b97f4a7c15U;
    std::size_t slot = (bits[0] + (bits[1] >> 1)) * odd >> (64 - slot_bits);
    for (; slots_[slot] != 0; slot = (slot + 1) % slots_.size()) {
      if (values_[slots_[slot] - 1] == value) return slots_[slot] - 1;
    }
    values_[size_] = value;
    slots_[slot] = static_cast<std::int16_t>(++size_);
    return size_ - 1;
  }

 private:
  static constexpr int slot_bits = SlicedMatrix::code_bits + 2;
  std::array<std::int16_t, 1 << slot_bits> slots_{};  ///< One more than a code.
  std::array<std::array<double, 2>, 1 << SlicedMatrix::code_bits> values_;
  int size_ = 0;
};

}  // namespace

/// Appends the chunk that begins at the row `first`.
class SlicedMatrix::ChunkBuilder {
 public:
  ChunkBuilder(SlicedMatrix& matrix, const MatrixRows& rows, int first)
      : m_(matrix),
        rows_(rows),
        first_(first),
        count_(std::min(chunk_rows, rows.rows() - first)),
        parts_{rows.values, matrix.is_complex() ? rows.imaginary : nullptr} {
    for (int i = 0; i < count_; ++i) lengths_[i] = static_cast<int>(start(i + 1) - start(i));
  }

  void build() {
    const int distance = take_borders();
    Slice::Kind kind = Slice::Kind::near;
    const std::int64_t table = m_.values_[0].size;
    if (distance > INT16_MAX)
      kind = distance <= INT32_MAX >> code_bits && encode() ? Slice::Kind::coded : Slice::Kind::far;
    const auto order = longest_first(kind == Slice::Kind::near ? chunk_rows : far_window);
    for (int at = 0; at < count_; at += slice_rows) {
      Slice slice{0, m_.values_[0].size, lengths_[order[at]], kind, {}};
      std::copy_n(&order[at], slice_rows, slice.rows);
      slice.kind = shifted_kind(slice).value_or(kind);
      slice.columns =
          slice.kind == Slice::Kind::near ? m_.near_columns_.size : m_.far_columns_.size;
      if (slice.kind == Slice::Kind::coded) slice.values = table;
      m_.slices_.push_back(slice);
      slice.kind == kind ? add_listed(slice) : add_shifted(slice);
    }
  }

 private:
  std::int64_t start(int i) const { return rows_.starts[first_ + i]; }
  int part_count() const { return m_.is_complex() ? 2 : 1; }
  double imaginary(std::int64_t k) const { return parts_[1] != nullptr ? parts_[1][k] : 0; }

  /// Returns how far the other entries' columns are from the first row.
  int take_borders() {
    const int order = rows_.rows();
    int lowest = first_;
    int highest = first_;
    for (auto k = start(0); k < start(count_); ++k) {
      lowest = std::min(lowest, rows_.columns[k]);
      highest = std::max(highest, rows_.columns[k]);
    }
    const bool has_ghosts = highest >= order;
    m_.is_shared_.push_back(has_ghosts);
    if (has_ghosts) highest = first_;
    for (int i = 0; has_ghosts && i < count_; ++i) {
      for (auto k = start(i); k < start(i + 1); ++k) {
        const int column = rows_.columns[k];
        if (column < order) highest = std::max(highest, column);
        if (column >= order) m_.border_.push_back({i, column - order, parts_[0][k], imaginary(k)});
      }
    }
    m_.first_border_.push_back(static_cast<std::int64_t>(m_.border_.size()));
    m_.reach_ = std::max<std::int64_t>({m_.reach_, highest / chunk_rows - first_ / chunk_rows,
                                        first_ / chunk_rows - lowest / chunk_rows});
    return std::max(first_ - lowest, highest - first_);
  }

  /// Stores the distinct values, if they are few.
  bool encode() {
    ValueCodes distinct;
    codes_.resize(start(count_) - start(0));
    for (int i = 0; i < count_; ++i) {
      for (auto k = start(i); k < start(i + 1); ++k) {
        codes_[k - start(0)] = distinct.code_of(parts_[0][k], imaginary(k));
        if (distinct.size() > i + spare_values) return false;
      }
    }
    for (int part = 0; part < part_count(); ++part) {
      double* to = m_.values_[part].take(distinct.size());
      for (int code = 0; code < distinct.size(); ++code) to[code] = distinct.part(code, part);
    }
    return true;
  }

  /// Within each window of rows: by counting for short rows, and by comparison for the others.
  std::array<std::uint8_t, chunk_rows> longest_first(int window) const {
    constexpr int long_row = 63;
    std::array<int, long_row + 2> next{};
    std::array<std::uint8_t, chunk_rows> sorted{}, order{};
    const auto bucket = [&](int i) { return long_row - std::min(lengths_[i], long_row); };
    for (int i = 0; i < chunk_rows; ++i) ++next[bucket(i) + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (int i = 0; i < chunk_rows; ++i) sorted[next[bucket(i)]++] = static_cast<std::uint8_t>(i);
    std::stable_sort(sorted.begin(), sorted.begin() + next[0],
                     [&](int i, int j) { return lengths_[i] > lengths_[j]; });
    if (window == chunk_rows) return sorted;
    next.fill(0);
    for (const std::uint8_t i : sorted) order[i / window * window + next[i / window]++] = i;
    return order;
  }

  /// Nothing, unless the slice's rows are shifts of one another.
  std::optional<Slice::Kind> shifted_kind(const Slice& slice) const {
    const int length = slice.length;
    if (first_ + slice.rows[0] + slice_rows > rows_.rows()) return std::nullopt;
    for (int i = 1; i < slice_rows; ++i) {
      if (slice.rows[i] != slice.rows[0] + i || lengths_[slice.rows[i]] != length)
        return std::nullopt;
    }
    bool equal = true;
    for (auto k = start(slice.rows[1]); k < start(slice.rows[0] + slice_rows); ++k) {
      if (rows_.columns[k] != rows_.columns[k - length] + 1 || rows_.columns[k] >= rows_.rows())
        return std::nullopt;
      equal =
          equal && parts_[0][k] == parts_[0][k - length] && imaginary(k) == imaginary(k - length);
    }
    return equal ? Slice::Kind::stencil : Slice::Kind::shifted;
  }

  void add_shifted(const Slice& slice) {
    const std::int64_t from = start(slice.rows[0]), length = slice.length;
    std::int32_t* offsets = m_.far_columns_.take(length);
    for (int j = 0; j < length; ++j) offsets[j] = rows_.columns[from + j] - first_ - slice.rows[0];
    const int kept = slice.kind == Slice::Kind::stencil ? 1 : slice_rows;
    for (int part = 0; part < part_count(); ++part) {
      double* to = m_.values_[part].take(kept * length);
      for (int j = 0; j < length; ++j) {
        for (int i = 0; i < kept; ++i) to[j * kept + i] = parts_[part][from + i * length + j];
      }
    }
  }

  /// Stores item(k) for each entry k. Padding and ghosts leave a zero in the chunk's first column.
  template <class T, class Item>
  void interleave(const Slice& slice, Store<T>& store, const Item& item) const {
    T* to = store.take(std::int64_t{slice_rows} * slice.length);
    const int* columns = rows_.columns;
    const int order = rows_.rows();
    for (int i = 0; i < slice_rows; ++i) {
      const int own = lengths_[slice.rows[i]];
      const std::int64_t from = own > 0 ? start(slice.rows[i]) : 0;
      for (std::int64_t j = 0, length = slice.length; j < length; ++j)
        to[j * slice_rows + i] = j < own && columns[from + j] < order ? item(from + j) : 0;
    }
  }

  void add_listed(const Slice& slice) {
    const auto offset = [columns = rows_.columns, first = first_](std::int64_t k) {
      return columns[k] - first;
    };
    if (slice.kind == Slice::Kind::coded) {
      return interleave(slice, m_.far_columns_, [&, from = start(0)](std::int64_t k) {
        return offset(k) * (1 << code_bits) + codes_[k - from];
      });
    }
    slice.kind == Slice::Kind::near ? interleave(slice, m_.near_columns_, offset)
                                    : interleave(slice, m_.far_columns_, offset);
    for (int part = 0; part < part_count(); ++part)
      interleave(slice, m_.values_[part], [of = parts_[part]](std::int64_t k) { return of[k]; });
  }

  SlicedMatrix& m_;
  const MatrixRows& rows_;
  int first_;
  int count_;
  std::array<const double*, 2> parts_;
  std::array<int, chunk_rows> lengths_{};
  std::vector<int> codes_;  ///< Of the chunk's entries.
};

SlicedMatrix::SlicedMatrix(const MatrixRows& rows, bool complex)
    : rows_(rows.rows()), exchange_(rows.exchange) {
  // Sorting leaves a window less padding than a slice of its longest row.
  std::int64_t room = rows.starts.back() + chunks() * (chunk_rows + spare_values);
  for (std::int64_t first = 0; first < rows_; first += far_window) {
    std::int64_t longest = 0;
    for (std::int64_t i = first; i < std::min(first + far_window, rows_); ++i)
      longest = std::max(longest, rows.starts[i + 1] - rows.starts[i]);
    room += slice_rows * longest;
  }
  const auto reserve = [room](auto& store) {
    using Item = std::remove_pointer_t<decltype(store.items.get())>;
    store.items.reset(new Item[room]);
    prefer_huge_pages(store.items.get(), room * sizeof(Item));
  };
  reserve(values_[0]);
  if (complex) reserve(values_[1]);
  reserve(near_columns_);
  reserve(far_columns_);
  slices_.reserve(rows_ / slice_rows + 1);
  for (int first = 0; first < rows_; first += chunk_rows) ChunkBuilder(*this, rows, first).build();
  for (const int row : exchange_->sent()) is_shared_[row / chunk_rows] = true;
}

}  // namespace diaulos

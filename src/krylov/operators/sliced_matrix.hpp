/// @file
/// A copy of a square matrix for the products of a series, on a host.
///
/// The rows are cut into chunks. Each chunk's rows are sorted by length and stored in slices of
/// eight, with 16-bit columns where they fit (Kreutzer and others, 2014). Eight rows that are
/// shifts of one another keep one list of columns, and one of values if those are equal too.
///
/// A chunk whose columns are far apart waits for memory. So its rows stay nearly in their order,
/// and if it has few distinct values, an entry is just a code for its value and its column, in 32
/// bits.
#pragma once

#include <array>

#include "core/views.hpp"
#include "krylov/operators/matrix_rows.hpp"

namespace diaulos {

class SlicedMatrix {
 public:
  static constexpr int slice_rows = 8;
  static constexpr int chunk_rows = 256;
  /// The low bits of a coded entry say which of the chunk's values it has.
  static constexpr int code_bits = 9;

  struct Slice {
    enum class Kind : std::uint8_t { near, far, coded, shifted, stencil };

    /// Where its columns begin: among the 16-bit ones for `near`, and else among the others. They
    /// count from the chunk's first row, or for shifted rows from the first of those.
    std::int64_t columns;
    std::int64_t values;  ///< Where its values begin, or for `coded` the chunk's distinct ones.
    int length;
    Kind kind;
    std::uint8_t rows[slice_rows];  ///< Within the chunk.
  };

  /// An entry whose column is a ghost.
  struct Border {
    int row;  ///< Within the chunk.
    int ghost;
    double value;
    double imaginary;
  };

  /// Leaves out the rows' imaginary parts unless it is to be `complex`. Local.
  explicit SlicedMatrix(const MatrixRows& rows, bool complex = false);

  bool is_complex() const { return values_[1].items != nullptr; }
  std::int64_t rows() const { return rows_; }
  std::int64_t chunks() const { return (rows_ + chunk_rows - 1) / chunk_rows; }
  /// The bandwidth, in chunks.
  std::int64_t reach() const { return reach_; }
  /// Whether the chunk has ghosts, or entries that are another rank's ghosts.
  bool is_shared(std::int64_t chunk) const { return is_shared_[chunk]; }
  const GhostExchange& exchange() const { return *exchange_; }

  /// The rows of A x in one chunk, and its number of rows. For a complex A, `product` gets the real
  /// part's and `other` the imaginary part's.
  int multiply_chunk(std::int64_t chunk, int width, const double* x, const double* ghosts,
                     double* product, double* other = nullptr) const;

 private:
  class ChunkBuilder;

  std::int64_t rows_;
  std::int64_t reach_ = 0;
  std::shared_ptr<const GhostExchange> exchange_;
  std::vector<Slice> slices_;
  std::vector<Border> border_;
  std::vector<bool> is_shared_;
  std::vector<std::int64_t> first_border_{0};  ///< For each chunk, and one more.
  /// Each has room for the worst case, of which the part that is never touched costs nothing.
  template <class T>
  struct Store {
    std::unique_ptr<T[]> items;
    std::int64_t size = 0;

    T* take(std::int64_t count) { return items.get() + (size += count) - count; }
  };
  std::array<Store<double>, 2> values_;  ///< The real parts, and any imaginary ones.
  Store<std::int16_t> near_columns_;
  Store<std::int32_t> far_columns_;
};

}  // namespace diaulos

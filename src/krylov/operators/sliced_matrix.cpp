#include "krylov/operators/sliced_matrix.hpp"

#include <algorithm>
#include <cstring>

#include "core/host_function.hpp"

#define DIAULOS_INLINED __attribute__((always_inline)) inline

namespace diaulos {
namespace {

using RowSlice = SlicedMatrix::Slice;
constexpr int slice_height = SlicedMatrix::slice_rows;

/// Two and four numbers in a register, from any address.
using Two = double __attribute__((vector_size(16), aligned(8), may_alias));
using Four = double __attribute__((vector_size(32), aligned(8), may_alias));

/// For one vector. Plain loads fill the registers faster than the processors' own gathers do.
template <class Offset>
DIAULOS_INLINED void gather_single(const RowSlice& slice, const Offset* columns,
                                   const double* values, const double* x, double* product) {
  Two sums[slice_height / 2] = {};
  for (int j = 0; j < slice.length; ++j, columns += slice_height, values += slice_height) {
#pragma GCC unroll 4
    for (int i = 0; i < slice_height; i += 2) {
      sums[i / 2] +=
          *reinterpret_cast<const Two*>(values + i) * Two{x[columns[i]], x[columns[i + 1]]};
    }
  }
#pragma GCC unroll 8
  for (int i = 0; i < slice_height; ++i) product[slice.rows[i]] = sums[i / 2][i % 2];
}

/// For as many columns of a panel as `Lanes` has. Row i has its j-th entry in column(j, i).
template <class Lanes, class Column, class Value>
DIAULOS_INLINED void gather_panel(const RowSlice& slice, const Column& column, const Value& value,
                                  std::int64_t width, const double* x, double* product) {
  Lanes sums[slice_height] = {};
  for (int j = 0; j < slice.length; ++j) {
#pragma GCC unroll 8
    for (int i = 0; i < slice_height; ++i) {
      Lanes entries;
      std::memcpy(&entries, x + column(j, i) * width, sizeof entries);
      sums[i] += value(j, i) * entries;
    }
  }
#pragma GCC unroll 8
  for (int i = 0; i < slice_height; ++i) {
    const Lanes sum = sums[i];
    std::memcpy(product + slice.rows[i] * width, &sum, sizeof sum);
  }
}

template <bool equal>
DIAULOS_INLINED void shifted_single(const RowSlice& slice, const std::int32_t* columns,
                                    const double* values, const double* x, double* product) {
  Four sums[2] = {};
  for (int j = 0; j < slice.length; ++j) {
    const auto* entries = reinterpret_cast<const Four*>(x + slice.rows[0] + columns[j]);
    const auto* factors = reinterpret_cast<const Four*>(values + (equal ? 0 : j * slice_height));
    sums[0] += equal ? values[j] * entries[0] : factors[0] * entries[0];
    sums[1] += equal ? values[j] * entries[1] : factors[1] * entries[1];
  }
  auto* to = reinterpret_cast<Four*>(product + slice.rows[0]);
  to[0] = sums[0];
  to[1] = sums[1];
}

struct SliceArrays {
  const std::int16_t* near;
  const std::int32_t* far;
  const double* values;
};

DIAULOS_HOST_BLOCK_FUNCTION void single_slices(const RowSlice* slice, const RowSlice* end,
                                               SliceArrays a, const double* x, double* product) {
  for (; slice != end; ++slice) {
    const double* values = a.values + slice->values;
    if (slice->kind == RowSlice::Kind::near) {
      gather_single(*slice, a.near + slice->columns, values, x, product);
    } else if (slice->kind == RowSlice::Kind::stencil) {
      shifted_single<true>(*slice, a.far + slice->columns, values, x, product);
    } else if (slice->kind == RowSlice::Kind::shifted) {
      shifted_single<false>(*slice, a.far + slice->columns, values, x, product);
    } else {
      gather_single(*slice, a.far + slice->columns, values, x, product);
    }
  }
}

template <class Lanes>
DIAULOS_INLINED void panel_slice(const RowSlice& slice, const SliceArrays& a, std::int64_t width,
                                 const double* x, double* product) {
  const double* values = a.values + slice.values;
  const auto each = [values](int j, int i) { return values[j * slice_height + i]; };
  const auto listed = [](const auto* columns) {
    return [columns](int j, int i) { return columns[j * slice_height + i]; };
  };
  if (slice.kind == RowSlice::Kind::near)
    return gather_panel<Lanes>(slice, listed(a.near + slice.columns), each, width, x, product);
  const std::int32_t* columns = a.far + slice.columns;
  if (slice.kind == RowSlice::Kind::far)
    return gather_panel<Lanes>(slice, listed(columns), each, width, x, product);
  const auto shifted = [columns](int j, int i) { return std::int64_t{columns[j]} + i; };
  x += slice.rows[0] * width;
  if (slice.kind == RowSlice::Kind::shifted)
    return gather_panel<Lanes>(slice, shifted, each, width, x, product);
  gather_panel<Lanes>(
      slice, shifted, [values](int j, int /*i*/) { return values[j]; }, width, x, product);
}

DIAULOS_HOST_BLOCK_FUNCTION void panel_slices(const RowSlice* slice, const RowSlice* end,
                                              SliceArrays a, int width, const double* x,
                                              double* product) {
  using Pair = double __attribute__((vector_size(16)));
  using Quartet = double __attribute__((vector_size(32)));
  for (; slice != end && width == 2; ++slice) panel_slice<Pair>(*slice, a, 2, x, product);
  for (; slice != end; ++slice) {
    for (int j = 0; j < width; j += 4) panel_slice<Quartet>(*slice, a, width, x + j, product + j);
  }
}

/// For one complex vector and two matrices of one pattern, so that each entry of x is fetched once.
template <class Offset>
DIAULOS_INLINED void gather_twice(const RowSlice& slice, const Offset* columns,
                                  const double* values, const double* others, const double* x,
                                  double* product, double* other_product) {
  constexpr int group = 4;
  for (int first = 0; first < slice_height; first += group) {
    Two sums[group] = {}, other_sums[group] = {};
    for (int at = first; at < slice.length * slice_height; at += slice_height) {
#pragma GCC unroll 4
      for (int i = 0; i < group; ++i) {
        const Two entry = reinterpret_cast<const Two*>(x)[columns[at + i]];
        sums[i] += values[at + i] * entry;
        other_sums[i] += others[at + i] * entry;
      }
    }
#pragma GCC unroll 4
    for (int i = 0; i < group; ++i) {
      reinterpret_cast<Two*>(product)[slice.rows[first + i]] = sums[i];
      reinterpret_cast<Two*>(other_product)[slice.rows[first + i]] = other_sums[i];
    }
  }
}

DIAULOS_HOST_BLOCK_FUNCTION void twin_slices(const RowSlice* slice, const RowSlice* end,
                                             SliceArrays a, const RowSlice* twin, SliceArrays b,
                                             const double* x, double* product, double* other) {
  for (; slice != end; ++slice, ++twin) {
    if (slice->kind == RowSlice::Kind::near) {
      gather_twice(*slice, a.near + slice->columns, a.values + slice->values,
                   b.values + twin->values, x, product, other);
    } else if (slice->kind == RowSlice::Kind::far) {
      gather_twice(*slice, a.far + slice->columns, a.values + slice->values,
                   b.values + twin->values, x, product, other);
    } else {
      panel_slices(slice, slice + 1, a, 2, x, product);
      panel_slices(twin, twin + 1, b, 2, x, other);
    }
  }
}

}  // namespace

bool SlicedMatrix::has_pattern_of(const SlicedMatrix& other) const {
  const auto same_store = [](const auto& x, const auto& y) {
    return std::equal(x.items.get(), x.items.get() + x.size, y.items.get(), y.items.get() + y.size);
  };
  const auto same_slice = [](const Slice& x, const Slice& y) {
    return x.columns == y.columns && x.length == y.length &&
           std::equal(x.rows, x.rows + slice_rows, y.rows) &&
           std::min(x.kind, Slice::Kind::shifted) == std::min(y.kind, Slice::Kind::shifted);
  };
  return same_store(near_columns_, other.near_columns_) &&
         same_store(far_columns_, other.far_columns_) &&
         std::equal(slices_.begin(), slices_.end(), other.slices_.begin(), other.slices_.end(),
                    same_slice);
}

int SlicedMatrix::multiply_twin_chunks(const SlicedMatrix& twin, std::int64_t chunk,
                                       const double* x, double* product,
                                       double* twin_product) const {
  const std::int64_t first = chunk * chunk_rows;
  const int rows = static_cast<int>(std::min<std::int64_t>(chunk_rows, rows_ - first));
  const Slice* begin = &slices_[first / slice_rows];
  const auto arrays = [](const SlicedMatrix& a) {
    return SliceArrays{a.near_columns_.items.get(), a.far_columns_.items.get(),
                       a.values_.items.get()};
  };
  twin_slices(begin, begin + (rows + slice_rows - 1) / slice_rows, arrays(*this),
              &twin.slices_[first / slice_rows], arrays(twin), x + 2 * first, product,
              twin_product);
  return rows;
}

int SlicedMatrix::multiply_chunk(std::int64_t chunk, int width, const double* x,
                                 const double* ghosts, double* product) const {
  const std::int64_t first = chunk * chunk_rows;
  const int rows = static_cast<int>(std::min<std::int64_t>(chunk_rows, rows_ - first));
  const Slice* begin = &slices_[first / slice_rows];
  const Slice* end = begin + (rows + slice_rows - 1) / slice_rows;
  const SliceArrays arrays{near_columns_.items.get(), far_columns_.items.get(),
                           values_.items.get()};
  width == 1 ? single_slices(begin, end, arrays, x + first, product)
             : panel_slices(begin, end, arrays, width, x + first * width, product);
  for (auto k = first_border_[chunk]; k < first_border_[chunk + 1]; ++k) {
    const auto [row, ghost, value] = border_[k];
    for (int j = 0; j < width; ++j)
      product[row * width + j] += value * ghosts[std::int64_t{ghost} * width + j];
  }
  return rows;
}

}  // namespace diaulos

#undef DIAULOS_INLINED

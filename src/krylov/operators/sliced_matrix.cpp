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

/// Row i of a slice has its j-th entry in column(j, i), and its value at place(j, i).
template <class Offset>
struct ListedEntries {
  std::int64_t column(int j, int i) const { return columns[j * slice_height + i]; }
  static int place(int j, int i) { return j * slice_height + i; }
  static Two pair(const double* values, int j, int i) {
    return *reinterpret_cast<const Two*>(values + place(j, i));
  }
  const Offset* columns;
};

struct CodedEntries {
  std::int64_t column(int j, int i) const { return codes[j * slice_height + i] >> bits; }
  int place(int j, int i) const { return codes[j * slice_height + i] & ((1 << bits) - 1); }
  Two pair(const double* values, int j, int i) const {
    return Two{values[place(j, i)], values[place(j, i + 1)]};
  }
  static constexpr int bits = SlicedMatrix::code_bits;
  const std::int32_t* codes;
};

template <bool equal>
struct ShiftedEntries {
  std::int64_t column(int j, int i) const { return top + columns[j] + i; }
  static int place(int j, int i) { return equal ? j : j * slice_height + i; }
  const std::int32_t* columns;
  std::int64_t top;
};

/// One vector. Plain loads fill the registers faster than the processors' own gathers do.
struct SingleKernel {
  template <class Entries>
  DIAULOS_INLINED void operator()(const RowSlice& slice, const Entries& entries) const {
    Two sums[slice_height / 2] = {};
    for (int j = 0; j < slice.length; ++j) {
#pragma GCC unroll 4
      for (int i = 0; i < slice_height; i += 2) {
        sums[i / 2] += entries.pair(values + slice.values, j, i) *
                       Two{x[entries.column(j, i)], x[entries.column(j, i + 1)]};
      }
    }
#pragma GCC unroll 8
    for (int i = 0; i < slice_height; ++i) product[slice.rows[i]] = sums[i / 2][i % 2];
  }

  template <bool equal>
  DIAULOS_INLINED void operator()(const RowSlice& slice,
                                  const ShiftedEntries<equal>& shifts) const {
    Four sums[2] = {};
    for (int j = 0; j < slice.length; ++j) {
      const double* value = values + slice.values + shifts.place(j, 0);
      const auto* entries = reinterpret_cast<const Four*>(x + shifts.column(j, 0));
      const auto* factors = reinterpret_cast<const Four*>(value);
      sums[0] += equal ? *value * entries[0] : factors[0] * entries[0];
      sums[1] += equal ? *value * entries[1] : factors[1] * entries[1];
    }
    auto* to = reinterpret_cast<Four*>(product + slice.rows[0]);
    to[0] = sums[0];
    to[1] = sums[1];
  }

  const double* values;
  const double* x;
  double* product;
};

/// A panel, in groups of as many columns as `Lanes` has.
template <class Lanes>
struct PanelKernel {
  template <class Entries>
  DIAULOS_INLINED void operator()(const RowSlice& slice, const Entries& entries) const {
    constexpr int lanes = sizeof(Lanes) / sizeof(double);
    const std::int64_t stride = lanes == 2 ? 2 : width;
    for (int group = 0; group < stride; group += lanes) {
      Lanes sums[slice_height] = {};
      for (int j = 0; j < slice.length; ++j) {
#pragma GCC unroll 8
        for (int i = 0; i < slice_height; ++i) {
          Lanes row;
          std::memcpy(&row, x + group + entries.column(j, i) * stride, sizeof row);
          sums[i] += (values + slice.values)[entries.place(j, i)] * row;
        }
      }
#pragma GCC unroll 8
      for (int i = 0; i < slice_height; ++i) {
        const Lanes sum = sums[i];
        std::memcpy(product + group + slice.rows[i] * stride, &sum, sizeof sum);
      }
    }
  }

  const double* values;
  int width;
  const double* x;
  double* product;
};

/// Both parts of a complex matrix with one complex vector, each entry of which is fetched once.
struct ComplexKernel {
  template <class Entries>
  DIAULOS_INLINED void operator()(const RowSlice& slice, const Entries& entries) const {
    constexpr int group = 4;
    for (int first = 0; first < slice_height; first += group) {
      Two sums[group] = {}, other_sums[group] = {};
      for (int j = 0; j < slice.length; ++j) {
#pragma GCC unroll 4
        for (int i = 0; i < group; ++i) {
          const Two entry = reinterpret_cast<const Two*>(x)[entries.column(j, first + i)];
          sums[i] += (values + slice.values)[entries.place(j, first + i)] * entry;
          other_sums[i] += (other_values + slice.values)[entries.place(j, first + i)] * entry;
        }
      }
#pragma GCC unroll 4
      for (int i = 0; i < group; ++i) {
        reinterpret_cast<Two*>(product)[slice.rows[first + i]] = sums[i];
        reinterpret_cast<Two*>(other)[slice.rows[first + i]] = other_sums[i];
      }
    }
  }

  const double* values;
  const double* other_values;
  const double* x;
  double* product;
  double* other;
};

struct ChunkSlices {
  const RowSlice* begin;
  const RowSlice* end;
  const std::int16_t* near;
  const std::int32_t* far;
};

template <class Kernel>
DIAULOS_INLINED void for_each_slice(const ChunkSlices& chunk, const Kernel& kernel) {
  using Kind = RowSlice::Kind;
  for (const RowSlice* slice = chunk.begin; slice != chunk.end; ++slice) {
    if (slice->kind == Kind::near) {
      kernel(*slice, ListedEntries<std::int16_t>{chunk.near + slice->columns});
    } else if (slice->kind == Kind::stencil) {
      kernel(*slice, ShiftedEntries<true>{chunk.far + slice->columns, slice->rows[0]});
    } else if (slice->kind == Kind::shifted) {
      kernel(*slice, ShiftedEntries<false>{chunk.far + slice->columns, slice->rows[0]});
    } else if (slice->kind == Kind::coded) {
      kernel(*slice, CodedEntries{chunk.far + slice->columns});
    } else {
      kernel(*slice, ListedEntries<std::int32_t>{chunk.far + slice->columns});
    }
  }
}

DIAULOS_HOST_BLOCK_FUNCTION void real_slices(ChunkSlices chunk, const double* values, int width,
                                             const double* x, double* product) {
  using Pair = double __attribute__((vector_size(16)));
  using Quartet = double __attribute__((vector_size(32)));
  if (width == 1) return for_each_slice(chunk, SingleKernel{values, x, product});
  if (width == 2) return for_each_slice(chunk, PanelKernel<Pair>{values, width, x, product});
  for_each_slice(chunk, PanelKernel<Quartet>{values, width, x, product});
}

DIAULOS_HOST_BLOCK_FUNCTION void complex_slices(ChunkSlices chunk, ComplexKernel kernel) {
  for_each_slice(chunk, kernel);
}

}  // namespace

int SlicedMatrix::multiply_chunk(std::int64_t chunk, int width, const double* x,
                                 const double* ghosts, double* product, double* other) const {
  const std::int64_t first = chunk * chunk_rows;
  const int rows = static_cast<int>(std::min<std::int64_t>(chunk_rows, rows_ - first));
  const Slice* begin = &slices_[first / slice_rows];
  const ChunkSlices slices{begin, begin + (rows + slice_rows - 1) / slice_rows,
                           near_columns_.items.get(), far_columns_.items.get()};
  const double* real = values_[0].items.get();
  const double* imaginary = values_[1].items.get();
  x += first * width;
  if (is_complex() && width == 2) {
    complex_slices(slices, {real, imaginary, x, product, other});
  } else {
    real_slices(slices, real, width, x, product);
    if (is_complex()) real_slices(slices, imaginary, width, x, other);
  }
  for (auto k = first_border_[chunk]; k < first_border_[chunk + 1]; ++k) {
    const Border& entry = border_[k];
    const double* from = ghosts + std::int64_t{entry.ghost} * width;
    for (int j = 0; j < width; ++j) product[entry.row * width + j] += entry.value * from[j];
    for (int j = 0; is_complex() && j < width; ++j)
      other[entry.row * width + j] += entry.imaginary * from[j];
  }
  return rows;
}

}  // namespace diaulos

#undef DIAULOS_INLINED

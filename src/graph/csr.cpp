#include "graph/csr.hpp"

#include <algorithm>
#include <numeric>

#include "core/huge_pages.hpp"

namespace diaulos {
namespace {

/// Fills the rows of a matrix whose row sizes are known, in any order.
class Filler {
 public:
  Filler(const std::vector<std::int64_t>& row_sizes, std::int64_t columns, bool weighted) {
    matrix_.columns = columns;
    matrix_.starts.resize(row_sizes.size() + 1);
    std::partial_sum(row_sizes.begin(), row_sizes.end(), matrix_.starts.begin() + 1);
    matrix_.indices = large_vector<Slot>(matrix_.starts.back());
    if (weighted) matrix_.weights = large_vector<double>(matrix_.starts.back());
    next_ = large_vector<std::int64_t>(matrix_.starts.size());
    std::copy(matrix_.starts.begin(), matrix_.starts.end(), next_.begin());
  }

  /// Appends entry k of a source with these weights to a row.
  void put(Slot row, Slot column, const std::vector<double>& weights, std::size_t k) {
    const auto at = next_[row]++;
    matrix_.indices[at] = column;
    if (!weights.empty()) matrix_.weights[at] = weights[k];
  }

  /// Starts fetching the place where a row's next entry goes. Filling is a chain of two cache
  /// misses, which the processor does not overlap far enough by itself.
  void expect(Slot soon, Slot later) const {
    __builtin_prefetch(&next_[later]);
    __builtin_prefetch(matrix_.indices.data() + next_[soon], 1);
  }
  static constexpr std::size_t lookahead = 16;

  Csr finish() { return std::move(matrix_); }

 private:
  Csr matrix_;
  std::vector<std::int64_t> next_;
};

/// The transpose, whose rows come out sorted.
Csr transposed(const Csr& matrix, const std::vector<std::int64_t>& column_sizes) {
  Filler filler(column_sizes, matrix.rows(), !matrix.weights.empty());
  const auto& indices = matrix.indices;
  for (std::int64_t row = 0; row < matrix.rows(); ++row) {
    for (std::size_t k = matrix.starts[row], end = matrix.starts[row + 1]; k < end; ++k) {
      if (k + 2 * Filler::lookahead < indices.size()) {
        filler.expect(indices[k + Filler::lookahead], indices[k + 2 * Filler::lookahead]);
      }
      filler.put(indices[k], static_cast<Slot>(row), matrix.weights, k);
    }
  }
  return filler.finish();
}

Csr by_columns(std::vector<LocalEntries> batches, std::int64_t rows,
               const std::vector<std::int64_t>& column_sizes) {
  const bool weighted = std::any_of(batches.begin(), batches.end(),
                                    [](const auto& batch) { return !batch.weights.empty(); });
  Filler filler(column_sizes, rows, weighted);
  for (auto& batch : batches) {
    const auto& positions = batch.positions;
    for (std::size_t k = 0; k < positions.size(); ++k) {
      if (k + 2 * Filler::lookahead < positions.size()) {
        filler.expect(positions[k + Filler::lookahead].column,
                      positions[k + 2 * Filler::lookahead].column);
      }
      filler.put(positions[k].column, positions[k].row, batch.weights, k);
    }
    batch = {};
  }
  return filler.finish();
}

/// Merges equal neighbours in sorted rows, and returns how many entries were repeats.
std::int64_t merge_repeats(Csr& matrix) {
  const bool weighted = !matrix.weights.empty();
  std::int64_t repeats = 0;
  std::int64_t kept = 0;
  std::int64_t k = 0;
  for (std::int64_t row = 0; row < matrix.rows(); ++row) {
    for (const auto end = matrix.starts[row + 1]; k < end;) {
      const auto first = k++;
      while (k < end && matrix.indices[k] == matrix.indices[first]) ++k;
      repeats += k - first - 1;
      if (weighted) {
        // Summing in sorted order makes the weight independent of the order of arrival.
        const auto weights = matrix.weights.begin();
        std::sort(weights + first, weights + k);
        weights[kept] = std::accumulate(weights + first, weights + k, 0.0);
        if (weights[kept] == 0) continue;
      }
      matrix.indices[kept++] = matrix.indices[first];
    }
    matrix.starts[row + 1] = kept;
  }
  matrix.indices.resize(kept);
  if (weighted) matrix.weights.resize(kept);
  return repeats;
}

}  // namespace

std::int64_t Csr::find(Slot row, Slot column) const {
  const auto end = indices.begin() + starts[row + 1];
  const auto at = std::lower_bound(indices.begin() + starts[row], end, column);
  return at != end && *at == column ? at - indices.begin() : -1;
}

Compressed compress(std::vector<LocalEntries> batches, const std::vector<std::int64_t>& row_sizes,
                    const std::vector<std::int64_t>& column_sizes) {
  const auto rows = static_cast<std::int64_t>(row_sizes.size());
  Compressed result{transposed(by_columns(std::move(batches), rows, column_sizes), row_sizes)};
  result.repeats = merge_repeats(result.matrix);
  return result;
}

Csr transposed(const Csr& matrix) {
  auto column_sizes = large_vector<std::int64_t>(matrix.columns);
  for (const Slot column : matrix.indices) ++column_sizes[column];
  return transposed(matrix, column_sizes);
}

}  // namespace diaulos

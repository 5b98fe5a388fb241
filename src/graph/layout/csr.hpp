#pragma once

#include <cstdint>
#include <diaulos/core/side.hpp>
#include <vector>

#include "core/large_vectors.hpp"

namespace diaulos {

/// A row or column number within one rank's block of the matrix.
using Slot = std::uint32_t;

/// The making of a block with more entries frees enough for the system to be given it back.
inline constexpr std::int64_t large_block_entries = std::int64_t{1} << 22U;

/// Entries of one rank's block, in no order.
struct LocalEntries {
  struct Position {
    Slot row;
    Slot column;
  };
  UnsetVector<Position> positions;
  std::vector<double> weights;  ///< Empty for a 0/1 matrix.
};

/// Compressed rows on the host.
struct Csr {
  std::int64_t columns = 0;
  std::vector<std::int64_t> starts{0};
  UnsetVector<Slot> indices;
  std::vector<double> weights;  ///< Empty for a 0/1 matrix.

  std::int64_t rows() const { return static_cast<std::int64_t>(starts.size()) - 1; }
  double weight(std::int64_t entry) const { return weights.empty() ? 1 : weights[entry]; }
  /// The number of the entry at this position, or −1.
  std::int64_t find(Slot row, Slot column) const;
};

struct Compressed {
  Csr matrix;
  std::int64_t repeats = 0;
};

/// Renumbers the entries through the tables `slots`, sorts them, merges repeats by summing their
/// weights, and drops zeros. `row_sizes` counts the entries in each slot, repeats included.
Compressed compress(LocalEntries entries, PerSide<std::vector<Slot>> slots,
                    const std::vector<Slot>& row_sizes, std::int64_t columns);

/// Throws InvalidArgument unless all are finite.
void check_finite_weights(const std::vector<double>& weights);

}  // namespace diaulos

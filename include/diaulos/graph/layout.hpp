#pragma once

#include <cstdint>
#include <diaulos/graph/edge.hpp>

namespace diaulos {

/// Which rank owns each node and each edge, in closed form.
///
/// Every run of P consecutive nodes is dealt to the P ranks, starting at a hashed rank, so the
/// shares are even whatever pattern the node numbers have. The ranks form a grid, and the edge
/// i → j lives in the grid row of i's owner and the grid column of j's owner. In a product a rank
/// therefore talks only to its own grid row and column.
class Layout {
 public:
  /// `grid_columns` must divide `ranks`; 1 splits by rows alone, and 0 chooses the squarest grid.
  explicit Layout(int ranks, int grid_columns = 0);

  int ranks() const { return ranks_; }
  int grid_rows() const { return ranks_ / grid_columns_; }
  int grid_columns() const { return grid_columns_; }
  // Unlike a division or a table, a product suits a vector loop.
  int grid_row(int rank) const { return static_cast<int>((rank + 0.5) * per_column_); }
  int grid_column(int rank) const { return rank - grid_row(rank) * grid_columns_; }

  /// Where a node is: its owner, and its index among the owner's nodes, which ascend.
  struct Place {
    int rank;
    std::int64_t index;
  };

  Place place(NodeId node) const { return place_in<NodeId>(node); }
  /// The same in a signed type that holds node + ranks(). Most vector units convert only 32 bits.
  template <class Integer>
  Place place_in(Integer node) const {
    // Division is the slowest step of laying out an edge, so multiply and correct.
    auto run = static_cast<Integer>(static_cast<double>(node) * per_rank_);
    run += (node - run * ranks_ >= ranks_ ? 1 : 0) - (node < run * ranks_ ? 1 : 0);
    const int rank = static_cast<int>(node - run * ranks_) + first_rank(run);
    return {rank < ranks_ ? rank : rank - ranks_, run};
  }
  int owner(NodeId node) const { return place(node).rank; }
  std::int64_t local_index(NodeId node) const { return place(node).index; }

  /// The rank that holds the edges from the nodes of one rank to those of another.
  int block_between(int source_rank, int target_rank) const {
    return grid_row(source_rank) * grid_columns_ + grid_column(target_rank);
  }
  int owner(const Edge& edge) const {
    return block_between(owner(edge.source), owner(edge.target));
  }

  NodeId node(int rank, std::int64_t local_index) const {
    const int turn = rank - first_rank(local_index);
    return local_index * ranks_ + (turn < 0 ? turn + ranks_ : turn);
  }
  /// How many of the first `nodes` nodes a rank owns.
  std::int64_t local_count(int rank, std::int64_t nodes) const {
    return nodes / ranks_ + (node(rank, nodes / ranks_) < nodes ? 1 : 0);
  }

 private:
  // Hashes in 32 bits, as most vector units multiply no more, with Appleby's MurmurHash3 constants.
  int first_rank(std::int64_t run) const {
    auto hash = static_cast<std::uint32_t>(run);
    hash = (hash ^ (hash >> 16U)) * 0x85ebca6bU;
    hash = (hash ^ (hash >> 13U)) * 0xc2b2ae35U;
    return static_cast<int>((std::uint64_t{hash} * static_cast<std::uint32_t>(ranks_)) >> 32U);
  }

  int ranks_;
  int grid_columns_;
  double per_rank_;
  double per_column_;
};

}  // namespace diaulos

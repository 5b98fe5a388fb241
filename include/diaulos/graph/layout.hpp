#pragma once

#include <cstdint>
#include <diaulos/core/hash.hpp>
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

  /// Where a node is: its owner, and its index among the owner's nodes, which ascend.
  struct Place {
    int rank;
    std::int64_t index;
  };

  Place place(NodeId node) const {
    // Division is the slowest step of laying out an edge, so multiply and correct.
    auto run = static_cast<std::int64_t>(static_cast<double>(node) * reciprocal_);
    run += (node - run * ranks_ >= ranks_ ? 1 : 0) - (node < run * ranks_ ? 1 : 0);
    const int rank = static_cast<int>(node - run * ranks_) + first_rank(run);
    return {rank < ranks_ ? rank : rank - ranks_, run};
  }
  int owner(NodeId node) const { return place(node).rank; }
  std::int64_t local_index(NodeId node) const { return place(node).index; }

  int owner(const Edge& edge) const {
    const int row = owner(edge.source) / grid_columns_;
    return row * grid_columns_ + owner(edge.target) % grid_columns_;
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
  int first_rank(std::int64_t run) const {
    return static_cast<int>(((mix(run) >> 32U) * ranks_) >> 32U);
  }

  int ranks_;
  int grid_columns_;
  double reciprocal_;
};

}  // namespace diaulos

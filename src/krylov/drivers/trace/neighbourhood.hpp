#pragma once

#include <unordered_map>

#include "krylov/operators/matrix_rows.hpp"

namespace diaulos {

/// The rows of a symmetric H that lie near this rank's own, which come first. With two sides,
/// H = [0 A; Aᵀ 0], and its node 2i + side stands for index i of A.
class Neighbourhood {
 public:
  struct Link {
    int node;
    double value;
  };

  /// `sides` has the rows of A, and for two sides also those of Aᵀ. It takes in other ranks' rows
  /// up to `depth` steps away, or until they outnumber its own. Collective.
  Neighbourhood(const TpetraAdapter& a, const std::vector<const MatrixRows*>& sides, int depth);

  /// Nodes from rows() on are known only as columns.
  int rows() const { return static_cast<int>(starts_.size()) - 1; }
  int nodes() const { return own_ + static_cast<int>(keys_.size()); }
  const Link* begin(int node) const { return links_.data() + starts_[node]; }
  const Link* end(int node) const { return links_.data() + starts_[node + 1]; }

 private:
  int node_of(std::int64_t key);
  void add_layer();

  const TpetraAdapter& a_;
  const std::vector<const MatrixRows*>& sides_;
  int own_;
  std::vector<std::int64_t> starts_{0};
  std::vector<Link> links_;
  std::vector<std::int64_t>
      keys_;  ///< Of other ranks' nodes: the global index times the sides, plus the side.
  std::unordered_map<std::int64_t, int> numbers_;
};

}  // namespace diaulos

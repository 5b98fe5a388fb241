#pragma once

#include <cstdint>
#include <tuple>
#include <vector>

namespace diaulos {

/// A node's place in node order, from 0. Labels turns it into the user's name for the node.
using NodeId = std::int64_t;

/// The edge source → target, which is the entry A(source, target).
struct Edge {
  NodeId source = 0;
  NodeId target = 0;

  Edge reversed() const { return {target, source}; }

  friend bool operator==(const Edge& a, const Edge& b) {
    return a.source == b.source && a.target == b.target;
  }
  friend bool operator!=(const Edge& a, const Edge& b) { return !(a == b); }
  friend bool operator<(const Edge& a, const Edge& b) {
    return std::tie(a.source, a.target) < std::tie(b.source, b.target);
  }
};

/// One rank's share of a matrix to be built. Any rank may hold any entry, in any order.
struct EdgeList {
  std::int64_t rows = 0;     ///< The same on every rank.
  std::int64_t columns = 0;  ///< The same on every rank; equal to `rows` for a graph.
  bool weighted = false;     ///< The same on every rank.
  std::vector<Edge> edges;
  std::vector<double> weights;  ///< One for each edge if `weighted`, else none.
};

}  // namespace diaulos

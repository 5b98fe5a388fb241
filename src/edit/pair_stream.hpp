/// @file
/// All pairs of a source and a target, best first, at a cost in proportion to those that are taken.
///
/// Each of the two sets of nodes is split, only as far as needed, into a tree of boxes around its
/// factors. A heap holds pairs of boxes by their bound; the top one is split until it is a pair of
/// nodes. Nodes with equal factors share a box whose bound is exact, so ties cost nothing.
#pragma once

#include <optional>
#include <vector>

#include "edit/edge_form.hpp"

namespace diaulos {

class BoxTree {
 public:
  struct Branch {
    std::size_t begin;
    std::size_t end;
    NodeId first_node;  ///< The smallest in the box.
    int children = 0;   ///< The first of two, once it is split.
  };

  /// `factors` has `rank` numbers for each node.
  BoxTree(std::vector<NodeId> nodes, std::vector<double> factors, int rank);

  const Branch& branch(int index) const { return branches_[index]; }
  bool is_leaf(int index) const { return branches_[index].end - branches_[index].begin == 1; }
  Keys::Box box(int index) const {
    const double* low = corners_.data() + 2 * rank_ * index;
    return {low, low + rank_};
  }
  /// The first of the two halves of a branch.
  int split(int index);

 private:
  void add_branch(std::size_t begin, std::size_t end);

  std::vector<NodeId> nodes_;
  std::vector<double> factors_;
  std::size_t rank_;
  std::vector<std::uint32_t> order_;
  std::vector<Branch> branches_;
  std::vector<double> corners_;
};

class PairStream {
 public:
  /// Neither tree may be empty.
  PairStream(BoxTree sources, BoxTree targets, const Keys& keys);

  std::optional<Keyed<Edge>> next();

 private:
  struct Region {
    Keyed<Edge> best;  ///< No pair in the region comes before this.
    int source;
    int target;
  };

  Region region(int source, int target) const;
  void push(const Region& part);
  auto later() const {
    return [this](const Region& a, const Region& b) { return keys_.ties().before(b.best, a.best); };
  }

  BoxTree sources_;
  BoxTree targets_;
  Keys keys_;
  std::vector<Region> heap_;
};

}  // namespace diaulos

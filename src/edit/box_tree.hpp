#pragma once

#include <vector>

#include "edit/edge_form.hpp"

namespace diaulos {

/// Nodes in a tree of boxes around their factors, split only as far as a search goes. Nodes with
/// equal factors share a box whose bound is exact, so any number of ties costs nothing.
class BoxTree {
 public:
  struct Member {
    NodeId node;
    const double* factors;
    std::size_t tag;  ///< The caller's.
  };

  struct Branch {
    std::size_t begin;
    std::size_t end;
    NodeId first_node;  ///< The smallest in the box.
    int halves = 0;     ///< The first of two, once it is split.
  };

  /// The root is branch 0. Each member has `rank` factors, which must outlive the tree.
  BoxTree(std::vector<Member> members, int rank);

  const Member& member(std::size_t index) const { return members_[index]; }
  Branch branch(int index) const { return branches_[index]; }
  Keys::Box box(int index) const {
    const double* low = corners_.data() + 2 * rank_ * index;
    return {low, low + rank_};
  }
  /// The first of the two halves of a branch.
  int split(int index);

 private:
  void add_branch(std::size_t begin, std::size_t end);

  std::vector<Member> members_;
  std::size_t rank_;
  std::vector<Branch> branches_;
  std::vector<double> corners_;
};

}  // namespace diaulos

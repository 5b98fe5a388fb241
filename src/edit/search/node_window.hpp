/// @file
/// The sources and targets with the highest bounds, shared by all ranks in one reduction.
///
/// Each rank contributes a quota of its own best nodes, and names the first node that it leaves
/// out. A quota follows what the last search needed from that rank, so the window holds about as
/// many nodes as are needed, and a few more for each rank, however the nodes are distributed.
#pragma once

#include <vector>

#include "edit/criteria/edge_form.hpp"

namespace diaulos {

class NodeWindow {
 public:
  struct Member {
    Keyed<NodeId> bound;
    int owner;
    const double* factors;
  };

  /// `allowed` marks the local nodes that may be members. The graph must outlive this. Collective.
  NodeWindow(const Graph& graph, PerSide<std::vector<char>> allowed);

  /// Fills both sides, from the bounds of the local nodes. Collective.
  void share(const EdgeForm& form, PerSide<std::vector<double>>& bounds, const Ties& ties);

  const std::vector<char>& allowed(Side side) const { return allowed_[side]; }
  /// Takes the marks off these nodes, and gives them back to those of the last call.
  void pass_over(const std::vector<NodeId>& nodes);
  /// A range that holds the values of the allowed nodes.
  std::pair<double, double> range_among_allowed(Side side, const std::vector<double>& values) const;

  /// By falling bound.
  const std::vector<Member>& members(Side side) const { return members_[side]; }
  /// The first node outside the window, of each rank that has one.
  const std::vector<Member>& outsiders(Side side) const { return outsiders_[side]; }

  /// Raises a rank's quota for the next share(). The same calls must be made on every rank.
  void widen(Side side, int rank);
  /// Moves each quota towards the number of that rank's members in `needed`.
  void fit(Side side, const std::vector<Member>& needed);

 private:
  std::vector<Keyed<std::int64_t>> local_leaders(Side side, std::vector<double>& bounds,
                                                 const Ties& ties);

  const Graph& graph_;
  Communicator self_{MPI_COMM_SELF};
  PerSide<std::vector<char>> allowed_;
  PerSide<std::vector<std::int64_t>> passed_over_;   ///< Local indices.
  PerSide<bool> allows_all_;                         ///< Apart from those.
  PerSide<std::vector<std::size_t>> quotas_;         ///< By rank.
  PerSide<std::vector<std::int64_t>> last_leaders_;  ///< Local indices.
  std::vector<double> records_;  ///< Node + 1, bound and factors of each member.
  PerSide<std::vector<Member>> members_;
  PerSide<std::vector<Member>> outsiders_;
};

}  // namespace diaulos

/// @file
/// Costs, the budget and the limit for each node. Every rank holds the same, and all calls but the
/// constructor are local.
#pragma once

#include <diaulos/edit/modify.hpp>
#include <unordered_map>

#include "graph/matrix/edge_table.hpp"

namespace diaulos {

/// A two-way pair stands as its edge from the smaller node.
inline Edge ascending(const Edge& edge) {
  return edge.source <= edge.target ? edge : edge.reversed();
}

/// The options for measuring edits that have been chosen, each direction by itself.
inline EditOptions for_given_edits(EditOptions options) {
  options.symmetric = false;
  options.stop_requested = nullptr;
  options.costs.reset();
  options.cost_function = nullptr;
  options.budget.reset();
  return options;
}

/// How costs enter a ranking.
struct Pricing {
  /// A score is divided by the cost plus this, or for Order::lowest multiplied. At ∞ it stands.
  double offset = HUGE_VAL;

  bool applies() const { return offset < HUGE_VAL; }
  double factor(double cost, Order order) const {
    if (!applies()) return 1;
    return order == Order::highest ? 1 / (cost + offset) : cost + offset;
  }
};

class Limits {
 public:
  /// Throws InvalidArgument for a cost that is negative, missing or given twice. With `of_nodes` a
  /// loop stands for its node. The graph and the options must outlive this.
  Limits(const Graph& graph, const EditOptions& options, bool of_nodes);

  /// Whether some sets of candidates may be ruled out.
  bool any() const { return options_.budget || options_.max_per_node > 0; }
  bool has_costs() const { return options_.costs || options_.cost_function; }
  /// Of an edge that has one. The function is asked every time.
  double look_up_cost(const Edge& edge) const;
  /// The same, for edges that come up again and again.
  double cost(const Edge& edge) const;
  /// By the score for each unit of cost. A tiny offset ranks the free edges by their scores.
  Pricing per_unit_of_cost() const;

  // The tally of a set of edits.

  bool affords(double cost) const { return spent_.back() + cost <= most_; }
  bool has_room(const Edge& edge) const { return !is_full(edge.source) && !is_full(edge.target); }
  bool allows(const Edge& edge) const {
    return has_room(edge) && (!options_.budget || affords(cost(edge)));
  }
  /// The nodes that no further edit may touch.
  const std::vector<NodeId>& full_nodes() const { return full_; }
  void take(const Edge& edge);
  /// Undoes the latest take().
  void give_back();
  void clear();

 private:
  bool is_full(NodeId node) const;
  /// Collective.
  [[noreturn]] void refuse(const Edge& edge, std::string_view fault) const;

  const Graph& graph_;
  const EditOptions& options_;
  bool of_nodes_;
  mutable EdgeTable<double> costs_;
  double most_ = HUGE_VAL;

  std::vector<Edge> taken_;
  std::vector<double> spent_{0};  ///< Before and after each edge that is taken.
  std::unordered_map<NodeId, std::int64_t> touches_;
  std::vector<NodeId> full_;
};

}  // namespace diaulos

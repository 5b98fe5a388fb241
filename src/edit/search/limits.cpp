#include "edit/search/limits.hpp"

#include <fmt/format.h>

#include <diaulos/core/error.hpp>

namespace diaulos {
namespace {

constexpr double no_cost = -1;
/// Costs of 0.1 and 0.2 must fit a budget of 0.3.
constexpr double rounding_of_costs = 1e-13;

}  // namespace

Limits::Limits(const Graph& graph, const EditOptions& options, bool of_nodes)
    : graph_(graph), options_(options), of_nodes_(of_nodes) {
  if (options.max_per_node < 0) {
    throw InvalidArgument(fmt::format(
        "the limit of edits for each node must not be negative, and is {}", options.max_per_node));
  }
  if (options.costs && options.cost_function)
    throw InvalidArgument("the costs may be a list or a function, but not both");
  if (options.budget) {
    if (!(*options.budget >= 0) || !std::isfinite(*options.budget))
      throw InvalidArgument(
          fmt::format("the budget must be a number from 0, not {}", *options.budget));
    if (!has_costs()) throw InvalidArgument("a budget needs costs; give them with --cost");
    most_ = *options.budget * (1 + rounding_of_costs);
  }
  if (!options.costs) return;

  costs_.reserve(options.costs->size());
  for (const auto& [edge, cost] : *options.costs) {
    if (std::min(edge.source, edge.target) < 0 ||
        std::max(edge.source, edge.target) >= graph.nodes()) {
      throw InvalidArgument(fmt::format("a cost is given for ({}, {}), and the graph has {} nodes",
                                        edge.source, edge.target, graph.nodes()));
    }
    if (std::isnan(cost)) refuse(edge, "has no cost");
    if (cost < 0) refuse(edge, fmt::format("has the negative cost {}", cost));
    const double known = costs_.at(options.symmetric ? ascending(edge) : edge, cost);
    if (known != cost) {
      refuse(edge, fmt::format("has the two costs {} and {}{}", known, cost,
                               options.symmetric ? "; a two-way pair has one" : ""));
    }
  }
  if (!options.candidates) return;
  for (const Edge& edge : *options.candidates) {
    if (look_up_cost(edge) == no_cost) refuse(edge, "is a candidate, but has no cost");
  }
}

void Limits::refuse(const Edge& edge, std::string_view fault) const {
  const auto names = graph_.labels().names({edge.source, edge.target});
  throw InvalidArgument(of_nodes_ ? fmt::format("the node {} {}", names[0], fault)
                                  : fmt::format("the edge {} -> {} {}", names[0], names[1], fault));
}

double Limits::look_up_cost(const Edge& edge) const {
  if (!options_.cost_function)
    return costs_.get(options_.symmetric ? ascending(edge) : edge, no_cost);
  const double cost = options_.cost_function(edge);
  if (cost >= 0) return cost;
  throw InvalidArgument(
      fmt::format("the cost function gave {} for {}, and a cost must be a number from 0", cost,
                  of_nodes_ ? fmt::format("node {}", edge.source)
                            : fmt::format("nodes {} and {}", edge.source, edge.target)));
}

double Limits::cost(const Edge& edge) const {
  if (!options_.cost_function) return look_up_cost(edge);
  const double known = costs_.get(edge, no_cost);
  return known != no_cost ? known : costs_.at(edge, look_up_cost(edge));
}

Pricing Limits::per_unit_of_cost() const {
  return {options_.budget.value_or(0) > 0 ? 1e-9 * most_ : 1};
}

bool Limits::is_full(NodeId node) const {
  if (full_.empty()) return false;
  const auto found = touches_.find(node);
  return found != touches_.end() && found->second >= options_.max_per_node;
}

void Limits::take(const Edge& edge) {
  taken_.push_back(edge);
  spent_.push_back(spent_.back() + (options_.budget ? cost(edge) : 0));
  if (options_.max_per_node == 0) return;
  if (++touches_[edge.source] == options_.max_per_node) full_.push_back(edge.source);
  if (edge.source != edge.target && ++touches_[edge.target] == options_.max_per_node)
    full_.push_back(edge.target);
}

void Limits::give_back() {
  const Edge edge = taken_.back();
  taken_.pop_back();
  spent_.pop_back();
  if (options_.max_per_node == 0) return;
  if (touches_[edge.source]-- == options_.max_per_node) full_.pop_back();
  if (edge.source != edge.target && touches_[edge.target]-- == options_.max_per_node)
    full_.pop_back();
}

void Limits::clear() {
  taken_.clear();
  spent_.resize(1);
  touches_.clear();
  full_.clear();
}

}  // namespace diaulos

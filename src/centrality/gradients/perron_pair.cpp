#include "centrality/gradients/perron_pair.hpp"

#include <algorithm>
#include <diaulos/krylov/local_vector.hpp>

#include "centrality/measures/refinement.hpp"
#include "graph/algorithms/strong_components.hpp"
#include "graph/matrix/node_order_operator.hpp"
#include "krylov/eigen/rightmost_eigenpair.hpp"

namespace diaulos {
namespace {

/// A vector's error is its residual over the relative gap, which is taken to be this.
constexpr double assumed_gap = 1e-3;
constexpr double least_residual = 1e-14;

/// The eigenvalue's condition number is the reciprocal of the overlap.
constexpr double least_overlap = 1e-2;

/// The power steps that carry a component's vector to the nodes that lead to it.
constexpr int spreading_steps = 100;

}  // namespace

PerronPair::PerronPair(const Graph& graph) : graph_(graph) {
  start_from_ones();
}

void PerronPair::start_from_ones() {
  const auto nodes = graph_.layout().local_count(graph_.comm().rank(), graph_.nodes());
  for (const Side side : both_sides)
    estimates_[side] = {filled("diaulos::centrality::perron", nodes, 1.0)};
}

bool PerronPair::iterate(const Graph& graph, double residual, ProductBudget& budget) {
  const NodeOrderOperator a(graph);
  for (const Side side : both_sides) {
    PerronEstimate& estimate = estimates_[side];
    refine_perron_estimate(a, side, residual, estimate, budget);
    if (estimate.residual <= std::max(residual, 1e-12)) continue;
    if (!blocks_) return false;
    const auto ones = filled("diaulos::centrality::ones", estimate.vector.size(), 1.0);
    const Eigenpair pair = rightmost_eigenpair(a, side, ones, budget);
    if (!pair.converged) continue;
    estimate = {pair.vector, pair.value, 1e-13};
    if (dot(a.comm(), ones, pair.vector) < 0) assign_scaled(pair.vector, -1, pair.vector);
  }
  const auto& [right, left] = estimates_;
  overlap_ = std::max(dot(a.comm(), left.vector, right.vector), 1e-300);
  value_ = std::max({right.value, left.value, 1e-300});
  const double reached = std::max({right.residual, left.residual, 1e-12});
  if (overlap_ < least_overlap || reached > std::max(residual, 1e-12) ||
      std::abs(right.value - left.value) * overlap_ > 4 * reached * value_)
    return false;

  const auto product = uninitialized("diaulos::centrality::product", right.vector.size());
  a.multiply(Side::left, right.vector, product);
  budget.charge();
  value_ = dot(a.comm(), left.vector, product) / overlap_;
  return true;
}

void PerronPair::refine(double accuracy, ProductBudget& budget) {
  const double residual = std::max(accuracy * assumed_gap, least_residual);
  if (acyclic_ || residual >= aimed_at_) return;
  aimed_at_ = residual;
  if (!blocks_) {
    trusted_ = iterate(graph_, residual, budget);
    if (trusted_) return;
    const auto components = cyclic_components(graph_);
    acyclic_ = graph_.comm().all(std::all_of(components.begin(), components.end(),
                                             [](NodeId root) { return root == on_no_cycle; }));
    value_ = 0;
    if (acyclic_) return;
    blocks_ = std::make_shared<const CyclicBlocks>(graph_, components);
    start_from_ones();
  }
  trusted_ = iterate(blocks_->graph(), residual, budget);
}

double PerronPair::value_error() const {
  if (acyclic_) return 0;
  const auto& [right, left] = estimates_;
  return (least_residual + right.residual * left.residual / assumed_gap) / overlap_;
}

double PerronPair::error() const {
  if (!trusted_ || (blocks_ && blocks_->graph().edges() < graph_.edges())) return 1;
  return std::max({estimates_.left.residual, estimates_.right.residual, least_residual}) /
         assumed_gap;
}

PerSide<std::vector<double>> PerronPair::vectors(bool everywhere, ProductBudget& budget) const {
  PerSide<std::vector<double>> vectors;
  for (const Side side : both_sides) {
    const auto x = copy_of(estimates_[side].vector);
    if (everywhere && blocks_) {
      const NodeOrderOperator a(graph_);
      const auto next = copy_of(x);
      for (int step = 0; step < spreading_steps; ++step) {
        a.multiply(side, x, next);
        budget.charge();
        add_scaled(next, perron_shift * value_, x);
        assign_scaled(x, 1 / ((1 + perron_shift) * value_), next);
      }
    }
    vectors[side] = to_host(x);
  }
  return vectors;
}

}  // namespace diaulos

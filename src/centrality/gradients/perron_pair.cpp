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

/// The power method ends when a step moves the vector by less than this, or after this many steps.
constexpr double least_power_move = 4e-3;
constexpr int most_power_steps = 16;
/// Below this overlap, most long walks cross from one strong component to another.
constexpr double least_overlap_of_walks = 0.05;

PerSide<LocalVector> power_steps(const Graph& graph, const LocalVector& start,
                                 ProductBudget& budget) {
  // The shift damps the other eigenvalues of the same modulus.
  constexpr double shift = 0.2;
  const NodeOrderOperator a(graph);
  PerSide<LocalVector> vectors{copy_of(start), copy_of(start)};
  const auto next = copy_of(start);
  for (const Side side : both_sides) {
    const LocalVector& x = vectors[side];
    assign_scaled(x, 1 / std::max(1.0, norm(a.comm(), x)), x);
    for (int step = 0; step < most_power_steps; ++step) {
      a.multiply(side, x, next);
      budget.charge();
      const double growth = norm(a.comm(), next);
      if (growth == 0) return {next, next};
      const double cosine = dot(a.comm(), x, next) / growth;
      const double length = add_scaled_and_norm(a.comm(), next, shift * growth, x);
      assign_scaled(x, 1 / length, next);
      if (2 * (1 - cosine) < least_power_move * least_power_move) break;
    }
  }
  return vectors;
}

}  // namespace

PerSide<std::vector<double>> long_walk_weights(const Graph& graph, ProductBudget& budget) {
  std::vector<double> start(graph.layout().local_count(graph.comm().rank(), graph.nodes()), 1);
  auto vectors = power_steps(graph, to_device("diaulos::centrality::walks", start), budget);
  if (dot(graph.comm(), vectors.left, vectors.right) < least_overlap_of_walks) {
    const auto components = cyclic_components(graph);
    for (std::size_t i = 0; i < start.size(); ++i) start[i] = components[i] == on_no_cycle ? 0 : 1;
    // Without a cycle, the long walks are still what a small change would make grow.
    if (const CyclicBlocks blocks(graph, components); blocks.graph().edges() > 0)
      vectors = power_steps(blocks.graph(), to_device("diaulos::centrality::walks", start), budget);
  }
  return {to_host(vectors.left), to_host(vectors.right)};
}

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

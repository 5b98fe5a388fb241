#include "edit/objectives/long_walks.hpp"

#include <diaulos/krylov/local_vector.hpp>

#include "centrality/radius/cyclic_blocks.hpp"
#include "edit/search/node_moves.hpp"
#include "graph/algorithms/strong_components.hpp"
#include "graph/matrix/node_order_operator.hpp"

namespace diaulos {
namespace {

/// The power method ends when a step moves the vector by less than this, or after this many steps.
constexpr double least_power_move = 4e-3;
constexpr int most_power_steps = 16;
/// Below this overlap of the two vectors, most long walks cross from one strong component to
/// another.
constexpr double least_overlap_of_walks = 0.05;
/// If the walks grow by less than this many mean weights in a step, the cycles are sparse, and
/// every batch of removals splits components.
constexpr double least_growth_of_walks = 2;

struct WalkWeights {
  PerSide<LocalVector> vectors;  ///< Of the walks that start (left) and end at each local node.
  bool suggest_splits = true;
};

WalkWeights power_steps(const Graph& graph, ProductBudget& budget) {
  // The shift damps the other eigenvalues of the same modulus.
  constexpr double shift = 0.2;
  const NodeOrderOperator a(graph);
  const auto next = filled("diaulos::edit::walks", a.local_size(Side::left),
                           1 / std::sqrt(static_cast<double>(graph.nodes())));
  PerSide<LocalVector> vectors{copy_of(next), copy_of(next)};
  double growth = 0;
  double mean_weight = 0;
  for (const Side side : both_sides) {
    const LocalVector& x = vectors[side];
    for (int step = 0; step < most_power_steps; ++step) {
      a.multiply(side, x, next);
      budget.charge();
      growth = norm(a.comm(), next);
      if (growth == 0) return {{next, next}};
      const double overlap = dot(a.comm(), x, next);
      if (step == 0) {
        mean_weight =
            overlap * static_cast<double>(graph.nodes()) / static_cast<double>(graph.edges());
      }
      // The first step has no shift, and so gives no weight to the nodes without edges.
      const double length =
          step == 0 ? growth : add_scaled_and_norm(a.comm(), next, shift * growth, x);
      assign_scaled(x, 1 / length, next);
      if (2 * (1 - overlap / growth) < least_power_move * least_power_move) break;
    }
  }
  return {vectors, growth < least_growth_of_walks * mean_weight ||
                       dot(a.comm(), vectors.left, vectors.right) < least_overlap_of_walks};
}

}  // namespace

LongWalks::LongWalks(Workspace& workspace, const Graph& on_cycles) : workspace_(workspace) {
  if (2 * on_cycles.edges() <= workspace.original().edges()) first_part_ = on_cycles;
}

void LongWalks::follow_removals() {
  auto made = mark_.since(workspace_, Action::remove);
  mark_.set(workspace_);
  if (!made) {
    part_ = first_part_;
    is_falling_apart_ = false;
    made = workspace_.moves();
  }
  if (!part_ || part_->edges() == 0 || made->empty()) return;
  if (workspace_.of_nodes()) return part_->edit(edges_at_nodes(*part_, *made));
  const auto edits = workspace_.directed(*made);
  const auto weights = part_->weights(edges_of(edits));
  std::vector<Edit> within;
  for (std::size_t k = 0; k < edits.size(); ++k) {
    if (weights[k] != 0) within.push_back(edits[k]);
  }
  part_->edit(within);
}

EdgeForm LongWalks::scores() {
  follow_removals();
  Workspace::Products products(workspace_);
  WalkWeights walks;
  if (!is_falling_apart_) walks = power_steps(graph(), products);
  if (walks.suggest_splits) {
    if (graph().edges() > 0) part_ = CyclicBlocks(graph(), cyclic_components(graph())).graph();
    walks = power_steps(graph(), products);
  }
  is_falling_apart_ = walks.suggest_splits;
  return {{{{to_host(walks.vectors.right)}, {to_host(walks.vectors.left)}}}};
}

}  // namespace diaulos

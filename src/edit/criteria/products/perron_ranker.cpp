// The criterion eig. Let x and y be the right and the left Perron vector. An added edge i → j with
// x_i y_j > 0 can close a cycle only within the dominant strong component, so the dominant
// eigenvalue stays simple, and the power method can go on from the last vectors.
#include "centrality/measures/eigenvectors.hpp"
#include "core/views.hpp"
#include "edit/criteria/products/product_ranker.hpp"
#include "edit/criteria/products/reuse.hpp"
#include "graph/algorithms/strong_components.hpp"
#include "graph/matrix/node_values.hpp"

namespace diaulos {
namespace {

/// An entry of a unit Perron vector above this many times its error is surely not zero.
constexpr double visible_entry = 1e3;

/// A step of Krylov–Schur, with its orthogonalisation, takes at least as long as this many steps of
/// the power method. A warm start that needs more time than a cold one gives up.
constexpr std::int64_t power_steps_per_krylov_step = 3;

class PerronRanker : public ProductRanker {
 public:
  explicit PerronRanker(Workspace& workspace) : ProductRanker(workspace, Measure::eig) {}

  std::vector<RankedEdge> rank(const Request& request) override {
    const auto& moves = workspace().moves();
    const bool just_removed = !moves.empty() && moves.back().action == Action::remove;
    if (!just_removed || has_cycle(workspace().graph())) return ProductRanker::rank(request);
    workspace().report().warn(
        "eig stopped because the edits have left no cycle, and so no Perron vector");
    return {};
  }

 protected:
  std::optional<LowRank> approximate(double /*accuracy*/, Order order) override {
    if (order == Order::lowest) return std::nullopt;
    if (perron_version_ != workspace().version()) {
      if (!warm_start()) cold_start();
      perron_version_ = workspace().version();
      perron_mark_.set(workspace());
    }
    if (!perron_.simple) return std::nullopt;
    return outer_product(workspace().graph().comm(), host_vectors(), 1, perron_.error);
  }

 private:
  PerSide<std::vector<double>> host_vectors() const {
    return {to_host(perron_.vectors.left), to_host(perron_.vectors.right)};
  }

  void cold_start() {
    ProductBudget budget(workspace().score_options().max_products, [&] { workspace().poll(); });
    perron_ = perron_vectors(workspace().graph(), budget);
    perron_.report.products = cold_products_ = budget.used();
    workspace().record(perron_.report);
  }

  /// Whether x_i y_j > 0 for each of these edges.
  bool surely_positive(const std::vector<Edit>& edits) const {
    PerSide<std::vector<NodeId>> ends;
    for (const Edit& edit : edits) {
      ends.left.push_back(edit.edge.source);
      ends.right.push_back(edit.edge.target);
    }
    const auto vectors = host_vectors();
    double least = HUGE_VAL;
    for (const Side side : both_sides)
      least = std::min(least,
                       range_of(values_at(workspace().graph(), vectors[side], ends[side])).first);
    return least > visible_entry * perron_.error;
  }

  bool warm_start() {
    if (cold_products_ == 0 || !perron_.simple) return false;
    const auto added = perron_mark_.since(workspace(), Action::add);
    if (!added || !surely_positive(workspace().directed(*added)) || !backoff_.due()) return false;
    ProductBudget budget(power_steps_per_krylov_step * cold_products_);
    const bool followed = follow_perron_vectors(workspace().graph(), perron_, budget);
    workspace().report().products += budget.used();
    backoff_.record(followed);
    return followed;
  }

  PerronVectors perron_;
  std::int64_t perron_version_ = -1;
  MoveMark perron_mark_;
  std::int64_t cold_products_ = 0;
  Backoff backoff_;
};

}  // namespace

std::unique_ptr<Ranker> perron_ranker(Workspace& workspace) {
  return std::make_unique<PerronRanker>(workspace);
}

}  // namespace diaulos

// The sums over walks along the edges' directions: total and estrada.

#include <fmt/format.h>

#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "centrality/gradients/directed_krylov.hpp"
#include "centrality/gradients/small_exponential.hpp"
#include "centrality/gradients/symmetric_exponential.hpp"
#include "centrality/series/walk_sums.hpp"
#include "edit/objectives/walk_sum.hpp"
#include "graph/matrix/node_order_operator.hpp"

namespace diaulos {
namespace {

class TotalWalks : public WalkSum {
 public:
  using WalkSum::WalkSum;

  ValueEstimate value(double accuracy) override {
    if (graph().edges() == 0) return {nodes()};
    const DirectedExponential& solved = refined(accuracy);
    if (solved.error() > std::max(accuracy, 1e-10)) return {by_series(), series_error()};
    return {solved.value(), solved.value_error()};
  }

  LowRank gradient(double accuracy) override {
    if (graph().nodes() == 0) return zero_matrix(graph());
    return refined(accuracy).gradient();
  }

  Scaled reported_value() override { return by_series(); }
  void forget() override { solve_.forget(); }

  std::optional<PairedSeries> series() override {
    const double growth = (value(guiding_accuracy()).value / std::max(nodes(), 1.0)).log();
    return PairedSeries{Walks::directed, {{{beta(), beta()}, {beta(), beta()}}}, growth};
  }

  std::optional<EdgeForm> faint_scores() override { return product_of_scores(Measure::tc, true); }

  Scaled least_value(const SpectralFloor& floor) const override {
    return std::max(Scaled::from_log(beta() * floor.radius) / std::pow(floor.peaks.left, 2),
                    Scaled(nodes() + beta() * floor.weight));
  }

  std::unique_ptr<SmallModel> small_model(const SmallEntries& entries) override {
    return dense_model(entries, [beta = beta()](dense::Matrix a) {
      const auto power = rescaled_exponential(beta * std::move(a));
      const double* const first = power.matrix.data();
      return Scaled::from_log(power.log_scale) *
             std::reduce(first, first + std::ptrdiff_t{power.matrix.rows()} * power.matrix.rows());
    });
  }

 private:
  struct Solve {
    Solve(const Graph& graph, double beta)
        : a(graph), exponential(a, beta, {ones_at_nodes(graph), ones_at_nodes(graph)}) {}
    NodeOrderOperator a;
    DirectedExponential exponential;
  };

  const DirectedExponential& refined(double accuracy) {
    auto& solve = solve_.get(workspace(), [&] { return std::make_unique<Solve>(graph(), beta()); });
    Workspace::Products products(workspace());
    solve->exponential.refine(accuracy, products);
    return solve->exponential;
  }

  double series_error() const { return workspace().options().tolerance; }
  Scaled by_series() const {
    return sum_of_exponentials(graph().comm(),
                               product_of_scores(Measure::tc, false).matrix.factors.left[0]);
  }

  PerVersion<std::unique_ptr<Solve>> solve_;
};

class ClosedWalks : public WalkSum {
 public:
  explicit ClosedWalks(Workspace& workspace) : WalkSum(workspace) { require_symmetry(workspace); }

  ValueEstimate value(double accuracy) override {
    const SymmetricExponential& solved = refined(accuracy);
    return {solved.trace, solved.trace_error};
  }

  LowRank gradient(double accuracy) override {
    LowRank matrix = refined(accuracy).matrix;
    matrix.scale = matrix.scale * beta();
    return matrix;
  }

  // All n² entries, where they are few enough and within the range of doubles.
  std::optional<EdgeForm> exact_gradient() override {
    constexpr std::int64_t most_nodes_in_full = 1000;
    constexpr double largest_logarithm = 600;
    if (graph().nodes() > most_nodes_in_full ||
        value(guiding_accuracy()).value.log() > largest_logarithm)
      return std::nullopt;
    Workspace::Products products(workspace());
    auto all =
        exponential_by_columns(graph(), beta(), 0, workspace().score_options().progress, products);
    if (!all) return std::nullopt;
    all->matrix.scale = all->matrix.scale * beta();
    return EdgeForm{std::move(all->matrix)};
  }

  double guiding_accuracy() const override { return 1e-4; }
  void forget() override { solve_.forget(); }

  Scaled least_value(const SpectralFloor& floor) const override {
    return std::max(Scaled::from_log(beta() * floor.radius), Scaled(nodes()));
  }

  std::unique_ptr<SmallModel> small_model(const SmallEntries& entries) override {
    return dense_model(entries, [beta = beta()](dense::Matrix a) {
      const auto power = rescaled_exponential(beta * std::move(a));
      double trace = 0;
      for (int i = 0; i < power.matrix.rows(); ++i) trace += power.matrix(i, i);
      return Scaled::from_log(power.log_scale) * trace;
    });
  }

 private:
  const SymmetricExponential& refined(double accuracy) {
    auto& [aimed_at, solved] =
        solve_.get(workspace(), [] { return std::pair(HUGE_VAL, SymmetricExponential()); });
    if (accuracy >= aimed_at) return solved;
    Workspace::Products products(workspace());
    auto found = exponential_by_eigenpairs(graph(), beta(), accuracy, products);
    if (!found)
      found = exponential_by_columns(graph(), beta(), accuracy,
                                     workspace().score_options().progress, products);
    if (!found) {
      throw InvalidArgument(fmt::format(
          "the objective estrada needs a few eigenvalues that lead the rest, or at most {} edges; "
          "use a larger --beta, or total",
          most_edges_for_columns));
    }
    aimed_at = accuracy;
    return solved = std::move(*found);
  }

  PerVersion<std::pair<double, SymmetricExponential>> solve_;
};

}  // namespace

void require_symmetry(const Workspace& workspace) {
  if (!acts_symmetrically(workspace.original())) {
    throw InvalidArgument(
        "the objective estrada needs a symmetric graph; read it with --undirected, or use total");
  }
  if (!workspace.options().symmetric && workspace.subject() == Subject::edges)
    throw InvalidArgument("the objective estrada needs two-way edits; add --symmetric");
}

std::unique_ptr<ObjectiveFunction> total_objective(Workspace& workspace) {
  return std::make_unique<TotalWalks>(workspace);
}

std::unique_ptr<ObjectiveFunction> estrada_objective(Workspace& workspace) {
  return std::make_unique<ClosedWalks>(workspace);
}

}  // namespace diaulos

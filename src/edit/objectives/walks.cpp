// The sums over walks along the edges' directions: total, katz and estrada.

#include <fmt/format.h>

#include <diaulos/dense/decompositions.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "centrality/gradients/directed_krylov.hpp"
#include "centrality/gradients/small_exponential.hpp"
#include "centrality/gradients/symmetric_exponential.hpp"
#include "centrality/measures/eigenvectors.hpp"
#include "centrality/series/walk_sums.hpp"
#include "edit/objectives/objective_function.hpp"
#include "graph/matrix/node_order_operator.hpp"

namespace diaulos {
namespace {

LocalVector ones_at_nodes(const Graph& graph) {
  return filled("diaulos::edit::ones",
                graph.layout().local_count(graph.comm().rank(), graph.nodes()), 1.0);
}

double sum_of_entries(const dense::Matrix& a) {
  return std::accumulate(a.data(), a.data() + std::ptrdiff_t{a.rows()} * a.columns(), 0.0);
}

class WalkSum : public ObjectiveFunction {
 public:
  using ObjectiveFunction::ObjectiveFunction;
  std::vector<ObjectiveFunction*> walk_sums() override { return {this}; }

 protected:
  double nodes() const { return static_cast<double>(graph().nodes()); }
};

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
      return Scaled::from_log(power.log_scale) * sum_of_entries(power.matrix);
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

// If x > 0 and (I − αA) x = 1 − r with every |r_i| < 1, then the series converges, and as its sum
// is non-negative no entry of x has a relative error above the largest |r_i|.
class KatzWalks : public WalkSum {
 public:
  explicit KatzWalks(Workspace& workspace) : WalkSum(workspace) {
    const double alpha = workspace.options().katz_alpha;
    if (!(alpha >= 0) || !std::isfinite(alpha))
      throw InvalidArgument(fmt::format("Katz's alpha must be positive, not {}", alpha));
    Workspace::Products products(workspace);
    factor_ = alpha > 0 ? alpha * beta()
                        : default_katz_factor(graph(), workspace.score_options(), products);
    refined(guiding_accuracy());
  }

  ValueEstimate value(double accuracy) override { return refined(accuracy).value; }

  LowRank gradient(double accuracy) override {
    const Solve& solve = refined(accuracy);
    PerSide<std::vector<double>> vectors{to_host(solve.sums.right), to_host(solve.sums.left)};
    Scaled scale = factor_;
    for (const Side side : both_sides) {
      const double peak = std::max(1.0, graph().comm().max(range_of(vectors[side]).second));
      for (double& entry : vectors[side]) entry /= peak;
      scale = scale * peak;
    }
    return outer_product(graph().comm(), std::move(vectors), scale, solve.error);
  }

  void forget() override { solve_.forget(); }

  std::optional<EdgeForm> exact_gradient() override {
    EdgeForm form = scores_at_every_node();
    form.matrix.scale = factor_;
    return form;
  }

  Scaled least_value(const SpectralFloor& floor) const override {
    return std::max(1 / ((1 - factor_ * floor.radius) * std::pow(floor.peaks.left, 2)),
                    nodes() + factor_ * floor.weight);
  }

  std::unique_ptr<SmallModel> small_model(const SmallEntries& entries) override {
    return dense_model(entries, [this](const dense::Matrix& a) -> Scaled {
      const auto ones = dense::Matrix::from_column(std::vector<double>(a.rows(), 1));
      try {
        const auto x = dense::solve(dense::Matrix::identity(a.rows()).add(-factor_, a), ones);
        if (range_of(x.column(0)).first > 0) return sum_of_entries(x);
      } catch (const NumericalError&) {
        throw InvalidArgument(divergence(""));
      }
      throw InvalidArgument(divergence(""));
    });
  }

 private:
  struct Solve {
    PerSide<LocalVector> sums;  ///< (I − αA)⁻¹ 1 and (I − αAᵀ)⁻¹ 1.
    double aimed_at = 1;
    double error = 1;  ///< At every node.
    ValueEstimate value{};
  };

  std::string divergence(const std::string& detail) const {
    return fmt::format(
        "the edits can make the Katz series diverge at alpha = {:.10g}; choose a smaller --alpha "
        "or "
        "fewer edits{}",
        factor_ / beta(), detail);
  }

  EdgeForm scores_at_every_node() const {
    try {
      return product_of_scores(Measure::katz, true, factor_ / beta());
    } catch (const InvalidArgument& error) {
      if (workspace().moves().empty()) throw;
      throw InvalidArgument(divergence(fmt::format(". With one set of them, {}", error.what())));
    }
  }

  const Solve& refined(double accuracy) {
    const auto ones = ones_at_nodes(graph());
    Solve& solve = solve_.get(workspace(), [&] { return Solve{{copy_of(ones), copy_of(ones)}}; });
    if (accuracy >= solve.aimed_at) return solve;
    solve.aimed_at = accuracy;

    const Communicator& comm = graph().comm();
    const NodeOrderOperator a(graph());
    Workspace::Products products(workspace());
    PerSide<LocalVector> residuals;
    solve.error = finest_accuracy;
    for (const Side side : both_sides) {
      residuals[side] =
          refine_walk_sum(a, side, factor_, ones, accuracy, solve.sums[side], products);
      const auto [low, high] = range_of(to_host(residuals[side]));
      const bool positive = range_of(to_host(solve.sums[side])).first > 0 &&
                            std::isfinite(norm(comm, residuals[side]));
      solve.error = comm.max(positive ? std::max({solve.error, -low, high}) : 1);
    }
    if (solve.error < std::clamp(accuracy * std::sqrt(nodes()) * 2, 1e-10, 0.1)) {
      solve.value = {dot(comm, ones, solve.sums.left) + dot(comm, solve.sums.right, residuals.left),
                     std::max(solve.error * solve.error, finest_accuracy)};
      return solve;
    }

    // Either the series diverges, which this refuses, or it needs a longer solve.
    auto logs = scores_at_every_node().matrix.factors;
    for (const Side side : both_sides) {
      for (double& entry : logs[side][0]) entry = std::exp(entry);
      solve.sums[opposite(side)] = to_device("diaulos::edit::katz", logs[side][0]);
    }
    solve.aimed_at = 0;
    solve.error = workspace().score_options().tolerance;
    solve.value = {dot(comm, ones, solve.sums.left), solve.error};
    return solve;
  }

  double factor_ = 0;  ///< αβ
  PerVersion<Solve> solve_;
};

class ClosedWalks : public WalkSum {
 public:
  explicit ClosedWalks(Workspace& workspace) : WalkSum(workspace) {
    if (!acts_symmetrically(graph())) {
      throw InvalidArgument(
          "the objective estrada needs a symmetric graph; read it with --undirected, or use total");
    }
    if (!workspace.options().symmetric)
      throw InvalidArgument("the objective estrada needs two-way edits; add --symmetric");
  }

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

std::unique_ptr<ObjectiveFunction> total_objective(Workspace& workspace) {
  return std::make_unique<TotalWalks>(workspace);
}

std::unique_ptr<ObjectiveFunction> katz_objective(Workspace& workspace) {
  return std::make_unique<KatzWalks>(workspace);
}

std::unique_ptr<ObjectiveFunction> estrada_objective(Workspace& workspace) {
  return std::make_unique<ClosedWalks>(workspace);
}

}  // namespace diaulos

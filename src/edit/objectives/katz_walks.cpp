// The objective katz.

#include <fmt/format.h>

#include <diaulos/core/error.hpp>
#include <diaulos/dense/decompositions.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "centrality/gradients/sampled_walks.hpp"
#include "centrality/gradients/walk_sum.hpp"
#include "centrality/measures/eigenvectors.hpp"
#include "edit/objectives/walk_sum.hpp"

namespace diaulos {
namespace {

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
    const double tolerance = workspace().score_options().tolerance;
    const Solve& solve = refined(std::max(finest_accuracy, tolerance / std::sqrt(nodes() + 1)));
    EdgeForm form = solve.error <= tolerance
                        ? EdgeForm::product(logarithms(to_host(solve.sums.right)),
                                            logarithms(to_host(solve.sums.left)))
                        : scores_at_every_node();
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
        if (range_of(x.column(0)).first > 0) return from_starts(x.column(0));
      } catch (const NumericalError&) {
        throw InvalidArgument(divergence(""));
      }
      throw InvalidArgument(divergence(""));
    });
  }

 protected:
  /// The objective, from the sums of the walks from each node of a whole graph.
  virtual double from_starts(const std::vector<double>& sums) const {
    return std::reduce(sums.begin(), sums.end());
  }
  double factor() const { return factor_; }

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
    Workspace::Products products(workspace());
    PerSide<LocalVector> residuals;
    solve.error = finest_accuracy;
    for (const Side side : both_sides) {
      residuals[side] =
          refine_walk_sum(graph(), side, factor_, ones, accuracy, solve.sums[side], products);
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

/// The walks from the focus take the place of those from all nodes, at the sources of the gradient.
class FocusedKatzWalks : public KatzWalks {
 public:
  explicit FocusedKatzWalks(Workspace& workspace)
      : KatzWalks(workspace), weights_(focus_weights(workspace)) {}

  ValueEstimate value(double /*accuracy*/) override {
    const auto& sums = arrivals();
    return {graph().comm().sum(std::reduce(sums.begin(), sums.end())), accuracy_of_arrivals};
  }

  LowRank gradient(double accuracy) override {
    LowRank all = KatzWalks::gradient(accuracy);
    const auto& sums = arrivals();
    const double peak = graph().comm().max(range_of(sums).second);
    for (std::size_t i = 0; i < sums.size(); ++i) all.factors.left[0][i] = sums[i] / peak;
    // The targets are the sums of the walks from each node, in the unit of the largest.
    const auto& targets = all.factors.right[0];
    const double unit = graph().comm().sum(
        std::inner_product(targets.begin(), targets.end(), weights_.begin(), 0.0));
    all.scale = value(accuracy).value * (factor() * peak / unit);
    all.noise *= 2;
    return all;
  }

  std::optional<EdgeForm> exact_gradient() override {
    auto form = KatzWalks::exact_gradient();
    if (form) form->matrix.factors.left[0] = logarithms(arrivals());
    return form;
  }

  Scaled least_value(const SpectralFloor& /*floor*/) const override { return 0; }

 protected:
  double from_starts(const std::vector<double>& sums) const override {
    double sum = 0;
    for (const auto& [node, weight] : workspace().options().focus.value())
      sum += weight * sums[node];
    return sum;
  }

 private:
  static constexpr double accuracy_of_arrivals = 1e-11;

  /// (I − αAᵀ)⁻¹ w
  const std::vector<double>& arrivals() {
    return arrivals_.get(workspace(), [&] {
      KatzWalks::value(guiding_accuracy());  // It refuses a series that diverges.
      Workspace::Products products(workspace());
      const WalkSeries series{Walks::directed, Side::right, factor(), accuracy_of_arrivals, true};
      return sample_walks(graph(), series, weights_, {1}, products).sums.right[0];
    });
  }

  std::vector<double> weights_;
  PerVersion<std::vector<double>> arrivals_;
};

}  // namespace

std::unique_ptr<ObjectiveFunction> katz_objective(Workspace& workspace) {
  if (workspace.options().focus) return std::make_unique<FocusedKatzWalks>(workspace);
  return std::make_unique<KatzWalks>(workspace);
}

}  // namespace diaulos

// The objectives σ₁ and ρ.

#include <fmt/format.h>

#include <diaulos/core/error.hpp>
#include <diaulos/dense/decompositions.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "centrality/gradients/perron_pair.hpp"
#include "centrality/gradients/small_exponential.hpp"
#include "centrality/radius/spectral_radius.hpp"
#include "edit/criteria/products/dominant_pair.hpp"
#include "edit/objectives/long_walks.hpp"
#include "edit/objectives/objective_function.hpp"
#include "graph/algorithms/strong_components.hpp"

namespace diaulos {
namespace {

/// An eigenvector's error is claimed for a relative gap of 10⁻³. Gaps are mostly far larger, and
/// where they are not, a mixture of the leading vectors steers a search as well.
constexpr double eigenvector_guiding_accuracy = 1e-2;

class LargestSingularValue : public ObjectiveFunction {
 public:
  explicit LargestSingularValue(Workspace& workspace)
      : ObjectiveFunction(workspace), pair_(workspace) {}

  ValueEstimate value(double accuracy) override {
    if (graph().edges() == 0) return {};
    const auto pair = pair_.from_ones(accuracy);
    return {pair.sigma, std::max(1e-14, pair.error * pair.error * pair.gap / pair.sigma)};
  }

  LowRank gradient(double accuracy) override {
    if (graph().edges() == 0) return zero_matrix(graph());
    auto pair = pair_.from_ones(accuracy);
    return outer_product(graph().comm(), std::move(pair.vectors), 1, pair.error);
  }

  double guiding_accuracy() const override { return eigenvector_guiding_accuracy; }
  void forget() override { pair_.forget(); }
  std::optional<EdgeForm> exact_gradient() override {
    return product_of_scores(Measure::hits, false);
  }
  Scaled least_value(const SpectralFloor& floor) const override { return floor.sigma; }

  // Perturbation theory, where the other singular values are small.
  std::optional<PerSide<std::vector<double>>> turning_weights(const Scaled& unit) override {
    if (graph().edges() == 0) return std::nullopt;
    auto pair = pair_.from_ones(guiding_accuracy());
    const double factor = (1 / (unit * (2 * pair.sigma))).value();
    for (const Side side : both_sides) {
      for (double& entry : pair.vectors[side]) entry *= entry * factor;
    }
    return std::move(pair.vectors);
  }

  std::unique_ptr<SmallModel> small_model(const SmallEntries& entries) override {
    return dense_model(entries, [](dense::Matrix a) { return dense::svd(std::move(a)).values[0]; });
  }

 private:
  DominantPair pair_;
};

class Radius : public ObjectiveFunction {
 public:
  explicit Radius(Workspace& workspace) : ObjectiveFunction(workspace) {
    const Graph& original = workspace.original();
    const CyclicBlocks blocks(original, cyclic_components(original));
    if (blocks.graph().edges() == 0) {
      throw InvalidArgument(
          "the objective radius needs a cycle: the graph is acyclic, so its spectral radius is "
          "zero and has no gradient; use sigma or total");
    }
    if (!workspace.may_add()) long_walks_.emplace(workspace, blocks.graph());
  }

  ValueEstimate value(double accuracy) override {
    const PerronPair& pair = refined(accuracy);
    if (pair.well_conditioned() || pair.value() == 0) return {pair.value(), pair.value_error()};
    return enclosed(std::max(accuracy * accuracy / 100, 1e-12));
  }

  LowRank gradient(double accuracy) override {
    PerronPair& pair = refined(accuracy);
    if (pair.value() == 0) return zero_matrix(graph());
    Workspace::Products products(workspace());
    auto vectors = pair.vectors(workspace().may_add(), products);
    std::swap(vectors.left, vectors.right);
    return outer_product(graph().comm(), std::move(vectors), 1 / pair.overlap(), pair.error());
  }

  double guiding_accuracy() const override { return eigenvector_guiding_accuracy; }

  std::optional<EdgeForm> broad_gradient() override {
    return long_walks_ ? std::optional(long_walks_->scores()) : std::nullopt;
  }

  Scaled reported_value() override {
    // The eigenvalue's error is the product of the two vectors' errors.
    const double tolerance = workspace().options().tolerance;
    const auto estimate = value(std::sqrt(tolerance));
    return estimate.error <= tolerance ? estimate.value : ObjectiveFunction::reported_value();
  }

  void forget() override { pair_.forget(); }

  std::optional<EdgeForm> exact_gradient() override {
    if (!has_cycle(graph())) return EdgeForm{zero_matrix(graph())};
    EdgeForm form = product_of_scores(Measure::eig, true);
    auto logs = form.matrix.factors.left[0];
    for (std::size_t i = 0; i < logs.size(); ++i) logs[i] += form.matrix.factors.right[0][i];
    const Scaled overlap = sum_of_exponentials(graph().comm(), logs);
    if (overlap == 0) {
      workspace().report().warn(
          "the spectral radius is defective, so its gradient is unbounded; the scores give only "
          "its direction");
    } else {
      form.matrix.scale = 1 / overlap;
    }
    return form;
  }

  Scaled least_value(const SpectralFloor& floor) const override { return floor.radius; }

  // Gelfand's formula, in which nothing cancels.
  std::unique_ptr<SmallModel> small_model(const SmallEntries& entries) override {
    constexpr int squarings = 56;
    return dense_model(entries, [](dense::Matrix a) {
      return Scaled::from_log(
          std::ldexp(repeated_square(std::move(a), squarings).log_scale, -squarings));
    });
  }

 private:
  PerronPair& refined(double accuracy) {
    auto& pair = pair_.get(workspace(), [&] { return PerronPair(graph()); });
    Workspace::Products products(workspace());
    pair.refine(accuracy, products);
    return pair;
  }

  /// From the bounds of Collatz and Wielandt.
  ValueEstimate enclosed(double error) {
    Workspace::Products products(workspace());
    const auto radius = spectral_radius(
        graph(), error, [](const SpectralRadius& so_far) { return so_far.value.has_value(); },
        products);
    if (radius.value) return {*radius.value, error};
    return {(radius.lower + radius.upper) / 2, 1 - radius.lower / radius.upper};
  }

  PerVersion<PerronPair> pair_;
  std::optional<LongWalks> long_walks_;
};

}  // namespace

std::unique_ptr<ObjectiveFunction> sigma_objective(Workspace& workspace) {
  return std::make_unique<LargestSingularValue>(workspace);
}

std::unique_ptr<ObjectiveFunction> radius_objective(Workspace& workspace) {
  return std::make_unique<Radius>(workspace);
}

}  // namespace diaulos

// The objectives that are made of T_hC and T_aC.

#include "centrality/gradients/backtracking.hpp"
#include "centrality/series/bipartite_exponential.hpp"
#include "edit/objectives/objective_function.hpp"
#include "edit/objectives/series_model.hpp"
#include "edit/optimise/local/series_trial.hpp"

namespace diaulos {
namespace {

class Communicability : public ObjectiveFunction {
 public:
  using Expansion = PerVersion<BipartiteExponential>;

  Communicability(Workspace& workspace, Objective which, std::shared_ptr<Expansion> expansion)
      : ObjectiveFunction(workspace), blend_{which}, expansion_(std::move(expansion)) {}

  ValueEstimate value(double accuracy) override {
    // The totals are quadratures, whose error is the square of the vectors'.
    const BipartiteExponential& solved = refined(std::max(accuracy, 1e-8));
    return {blend_.value(solved.totals()), solved.totals_error() * (is_product() ? 2 : 1)};
  }

  LowRank gradient(double accuracy) override {
    const BipartiteExponential& solved = refined(accuracy);
    return solved.gradient(blend_.slopes(solved.totals()), accuracy);
  }

  Scaled reported_value() override { return blend_.value(workspace().totals()); }
  void forget() override { expansion_->forget(); }

  std::optional<PairedSeries> series() override {
    const BipartiteExponential& solved = refined(1e-7);
    const auto [hub, authority] = blend_.slopes(solved.totals());
    return PairedSeries{Walks::alternating,
                        alternating_factors({hub * (2 * beta()), authority * (2 * beta())}),
                        solved.growth()};
  }

  std::optional<EdgeForm> faint_scores() override { return product_of_scores(Measure::gtc, false); }

  std::vector<ObjectiveFunction*> walk_sums() override {
    if (!is_product()) return {this};
    factors_ = {std::make_unique<Communicability>(workspace(), Objective::hub, expansion_),
                std::make_unique<Communicability>(workspace(), Objective::authority, expansion_)};
    return {factors_.left.get(), factors_.right.get()};
  }

  std::optional<PerSide<std::vector<double>>> turning_weights(const Scaled& unit) override {
    return backtracking_weights(graph(), refined(1), beta(), blend_.slopes(refined(1).totals()),
                                unit);
  }

  // With u ≤ ‖u‖∞ 1 and Jensen's inequality, ‖u‖∞² T_hC ≥ uᵀ cosh(β√(AAᵀ)) u ≥ cosh(β uᵀAv).
  Scaled least_value(const SpectralFloor& floor) const override {
    const auto total = [&](Side side) {
      const Scaled spectral = Scaled::from_log(beta() * floor.sigma) / 2;
      return std::max(spectral / std::pow(floor.peaks[side], 2),
                      Scaled(static_cast<double>(graph().nodes())));
    };
    return blend_.value({total(Side::left), total(Side::right)});
  }

  std::unique_ptr<SmallModel> small_model(const SmallEntries& entries) override {
    return series_model(entries, beta(), blend_);
  }

  std::unique_ptr<TrialSet> trial_set(const CandidatePool& pool,
                                      const SmallEntries& entries) const override {
    return std::make_unique<SeriesTrial>(pool, entries, workspace().options(), blend_);
  }

 private:
  bool is_product() const { return blend_.which == Objective::product; }

  const BipartiteExponential& refined(double accuracy) {
    auto& solved =
        expansion_->get(workspace(), [&] { return BipartiteExponential(graph(), beta()); });
    Workspace::Products products(workspace());
    solved.refine(accuracy, products);
    return solved;
  }

  BlendOfTotals blend_;
  std::shared_ptr<Expansion> expansion_;
  PerSide<std::unique_ptr<Communicability>> factors_;
};

}  // namespace

std::unique_ptr<ObjectiveFunction> communicability_objective(Workspace& workspace,
                                                             Objective which) {
  return std::make_unique<Communicability>(workspace, which,
                                           std::make_shared<Communicability::Expansion>());
}

}  // namespace diaulos

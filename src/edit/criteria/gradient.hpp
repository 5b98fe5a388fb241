#pragma once

#include "edit/criteria/ranker.hpp"
#include "edit/objectives/objective_function.hpp"

namespace diaulos {

/// Scores each edge by the derivative of the objective by its entry of A. Times the weight, that is
/// the effect of a removal to first order.
class GradientRanker : public FormRanker {
 public:
  /// The objective must outlive this.
  GradientRanker(Workspace& workspace, ObjectiveFunction& objective, bool by_weight = false)
      : FormRanker(workspace, by_weight), objective_(objective) {}

  struct EdgeScores {
    std::vector<Scaled> values;
    /// How many are right only in norm, because the objective has no affordable way to them.
    std::size_t unresolved = 0;
  };

  /// The scores of any edges, each to the tolerance. Collective, with one list on all ranks.
  EdgeScores scores(const std::vector<Edge>& edges);

 protected:
  std::optional<LowRank> approximate(double accuracy, Order order) override;
  std::vector<RankedEdge> rank_exactly(const Request& request) override;

 private:
  /// How gradients that need the series are ranked. Short lists of candidates come first. When one
  /// fails, as it does among many ties, the separated form takes over, and when that fails, long
  /// lists.
  enum class Route { untried, separated, shortlist };

  /// Bounds the scores from below for Order::lowest, and from above for Order::highest.
  EdgeForm bounds(const PairedSeries& series, Order order);
  /// Sums the series for candidates in the order of their bounds, until no bound can beat the
  /// chosen edges. If `limit` candidates are not enough it returns nothing, or with `must_answer`
  /// the best of them and a warning.
  std::optional<std::vector<RankedEdge>> rank_by_shortlist(const PairedSeries& series,
                                                           const Request& request,
                                                           std::size_t limit, bool must_answer);
  /// Searches the series with a pair of node vectors for each term, in which equal gradients tie
  /// however many they are. Nothing, if that would take too many terms.
  std::optional<std::vector<RankedEdge>> rank_separated(const PairedSeries& series,
                                                        const Request& request);
  std::vector<Scaled> summed(const PairedSeries& series, const std::vector<Edge>& edges);
  std::vector<Scaled> weighted(std::vector<Scaled> scores, const std::vector<Edge>& edges,
                               const Pricing& pricing = {}, Order order = Order::highest) const;

  ObjectiveFunction& objective_;
  PerVersion<std::optional<EdgeForm>> exact_;
  /// About how many edges the last exact ranking had to evaluate, if there was one.
  std::optional<std::size_t> passed_over_;
  Route route_ = Route::untried;
  int terms_ = 0;  ///< How many the separated series needed last.
};

}  // namespace diaulos

#pragma once

#include "centrality/expansion.hpp"
#include "edit/ranker.hpp"

namespace diaulos {

/// Scores each edge by the derivative of the objective by its entry of A. Times the weight, that is
/// the effect of a removal to first order.
class GradientRanker : public FormRanker {
 public:
  using FormRanker::FormRanker;

  /// The totals of the workspace's graph, to about 10⁻¹².
  Totals totals();
  /// The scores of any edges. Collective, with one list on all ranks.
  std::vector<Scaled> scores(const std::vector<Edge>& edges);

  /// Frees the Krylov bases, to make room for other work.
  void forget() { expansion_.forget(); }

 protected:
  std::optional<LowRank> approximate(double accuracy, Order order) override;
  std::vector<RankedEdge> rank_exactly(const Request& request) override;

 private:
  Expansion& expansion();
  /// Bounds the scores from below for Order::lowest, and from above for Order::highest.
  EdgeForm bounds(Order order);
  /// Nothing, if one of them is lost in the noise of this accuracy.
  std::optional<std::vector<Scaled>> scores_in_norm(const std::vector<Edge>& edges,
                                                    double accuracy);
  std::vector<Scaled> exact_scores(const std::vector<Edge>& edges);
  std::vector<Scaled> weighted(std::vector<Scaled> scores, const std::vector<Edge>& edges) const;

  PerVersion<Expansion> expansion_;
  /// About how many edges the last exact ranking had to evaluate, if there was one.
  std::optional<std::size_t> passed_over_;
};

}  // namespace diaulos

// The criteria that rest on the singular vectors: gTC, b:TC and HITS.
#include <array>
#include <numeric>

#include "centrality/measures/eigenvectors.hpp"
#include "centrality/series/bipartite_exponential.hpp"
#include "edit/criteria/products/dominant_pair.hpp"
#include "edit/criteria/products/product_ranker.hpp"

namespace diaulos {
namespace {

/// gTC and b:TC.
class CommunicabilityRanker : public ProductRanker {
 public:
  CommunicabilityRanker(Workspace& workspace, Measure measure)
      : ProductRanker(workspace, measure),
        with_even_walks_(measure == Measure::bipartite_tc),
        dominant_(workspace) {}

 protected:
  std::optional<LowRank> approximate(double accuracy, Order order) override {
    if (order == Order::lowest) return std::nullopt;
    if (auto matrix = from_dominant_pair(accuracy)) return matrix;

    const Graph& graph = workspace().graph();
    BipartiteExponential& expansion = expansion_.get(
        workspace(), [&] { return BipartiteExponential(graph, workspace().options().beta); });
    workspace().report().products +=
        expansion.refine(from_scratch(accuracy), workspace().score_options().max_products);
    PerSide<std::vector<double>> vectors;
    Scaled scale = 1;
    for (const Side side : both_sides) {
      auto sum = expansion.vector(opposite(side), side);
      if (with_even_walks_) {
        const auto even = expansion.vector(side, side);
        const double share = (sum.scale / (sum.scale + even.scale)).value();
        for (std::size_t i = 0; i < sum.entries.size(); ++i)
          sum.entries[i] = share * sum.entries[i] + (1 - share) * even.entries[i];
        sum.scale = sum.scale + even.scale;
      }
      vectors[side] = std::move(sum.entries);
      scale = scale * sum.scale;
    }
    return outer_product(graph.comm(), std::move(vectors), scale, expansion.error());
  }

 private:
  /// Where e^(β(σ₂ − σ₁)) is negligible, the scores are multiples of u₁ and v₁.
  std::optional<LowRank> from_dominant_pair(double accuracy) {
    if (workspace().moves().empty()) return std::nullopt;
    expansion_.forget_if_stale(workspace());
    const Graph& graph = workspace().graph();
    const double beta = workspace().options().beta;
    const double root_of_n = std::sqrt(static_cast<double>(graph.nodes()));
    const double needed_gap = std::log(root_of_n / smaller_sum_ / accuracy) / beta;
    auto pair = dominant_.track(accuracy, needed_gap);
    if (!pair) return std::nullopt;

    const auto& [u, v] = pair->vectors;
    std::array<double, 2> entry_sums{std::reduce(u.begin(), u.end()),
                                     std::reduce(v.begin(), v.end())};
    graph.comm().sum(entry_sums.data(), entry_sums.size());
    const auto [hub_sum, authority_sum] = entry_sums;
    smaller_sum_ = std::max(1.0, std::min(hub_sum, authority_sum));
    const double rest = std::exp(-beta * pair->gap) * root_of_n / smaller_sum_;
    const double sums =
        with_even_walks_ ? std::pow(hub_sum + authority_sum, 2) : hub_sum * authority_sum;
    return outer_product(graph.comm(), std::move(pair->vectors),
                         Scaled::from_log(2 * beta * pair->sigma) * (sums / 4), pair->error + rest);
  }

  bool with_even_walks_;
  DominantPair dominant_;
  double smaller_sum_ = 1;  ///< min(1ᵀu₁, 1ᵀv₁), as last seen.
  PerVersion<BipartiteExponential> expansion_;
};

class HitsRanker : public ProductRanker {
 public:
  explicit HitsRanker(Workspace& workspace)
      : ProductRanker(workspace, Measure::hits), dominant_(workspace) {}

 protected:
  std::optional<LowRank> approximate(double accuracy, Order order) override {
    const Graph& graph = workspace().graph();
    if (order == Order::lowest || graph.edges() == 0) return std::nullopt;
    auto pair = dominant_.track(accuracy, 0);
    if (!pair) {
      if (workspace().moves().empty())
        warn_if_repeated(two_singular_values(graph, multiplicity_tolerance), workspace().report());
      pair = dominant_.from_ones(from_scratch(accuracy));
    }
    return outer_product(graph.comm(), std::move(pair->vectors), 1, pair->error);
  }

  // An edge whose score is zero lies outside the components that carry u₁ and v₁. Its removal
  // changes no score, so one ranking lists all such edges that the search will take.
  std::vector<RankedEdge> rank_exactly(const Request& request) override {
    if (request.order != Order::lowest || request.within_limits ||
        workspace().action() != Action::remove)
      return ProductRanker::rank_exactly(request);
    while (!zeros_.empty() && request.excluded.contains(zeros_.back().edge)) zeros_.pop_back();
    if (!zeros_.empty() && request.count == 1) return {zeros_.back()};

    Request longer = request;
    longer.count = std::max(request.count, std::min(workspace().steps_left(), most_zeros));
    auto ranked = ProductRanker::rank_exactly(longer);
    zeros_.assign(std::find_if(ranked.rbegin(), ranked.rend(),
                               [](const RankedEdge& entry) { return entry.score == 0; }),
                  ranked.rend());
    ranked.resize(std::min(ranked.size(), request.count));
    return ranked;
  }

 private:
  static constexpr std::size_t most_zeros = 1024;

  std::vector<RankedEdge> zeros_;  ///< From the last.
  DominantPair dominant_;
};

}  // namespace

std::unique_ptr<Ranker> communicability_ranker(Workspace& workspace, Measure measure) {
  return std::make_unique<CommunicabilityRanker>(workspace, measure);
}

std::unique_ptr<Ranker> hits_ranker(Workspace& workspace) {
  return std::make_unique<HitsRanker>(workspace);
}

}  // namespace diaulos

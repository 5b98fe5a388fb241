#include "centrality/gradients/sampled_walks.hpp"

#include <diaulos/core/error.hpp>

#include "graph/matrix/node_order_operator.hpp"

namespace diaulos {

SampledWalks sample_walks(const Graph& graph, const WalkSeries& series,
                          const std::vector<double>& b, const std::vector<double>& times,
                          ProductBudget& budget) {
  // A product of two sums must fit a double too, after scaling, at the nodes that the core misses.
  constexpr double largest_sum = 1e270;
  // The terms after the last add up to at most about this many times as much.
  const double negligible = series.accuracy / (series.geometric ? 1e4 : 100);
  const bool alternating = series.walks == Walks::alternating;
  const NodeOrderOperator a(graph);
  SampledWalks sampled;
  PerSide<std::vector<double>> whole;
  for (const Side side : both_sides) {
    if (side != series.side && !alternating) continue;
    whole[side] = side == series.side ? b : std::vector<double>(b.size());
    sampled.sums[side].assign(times.size(), whole[side]);
  }

  auto term = b;
  const auto product = uninitialized("diaulos::centrality::term", b.size());
  Side side = series.side;
  for (int k = 1, last_change = 0; k <= last_change + 2; ++k) {
    if (alternating) side = opposite(side);
    a.multiply(side, to_device("diaulos::centrality::term", term), product);
    budget.charge();
    term = to_host(product);
    const double factor = series.beta / (series.geometric ? 1 : k);
    std::array<double, 3> peaks{};  // Of the term, of the sums, and whether any entry is left.
    for (std::size_t i = 0; i < term.size(); ++i) {
      const double sum = whole[side][i] += term[i] *= factor;
      peaks = {std::max(peaks[0], term[i]), std::max(peaks[1], sum),
               term[i] > negligible * sum + std::numeric_limits<double>::min() ? 1 : peaks[2]};
    }
    graph.comm().max(peaks.data(), peaks.size());
    if (!(peaks[1] < largest_sum) || budget.spent()) {
      throw InvalidArgument(
          series.geometric
              ? "the Katz series from the focus converges too slowly; choose a smaller --alpha"
              : "the walks from the focus outgrow a double; choose --relative-beta 500 or less");
    }
    if (peaks[2] > 0) last_change = k;
    if (peaks[0] > negligible * peaks[1]) sampled.length = k;
    for (std::size_t q = 0; q < times.size(); ++q) {
      const double power = std::pow(times[q], k);
      auto& sums = sampled.sums[side][q];
      for (std::size_t i = 0; power > 0 && i < term.size(); ++i) sums[i] += power * term[i];
    }
  }
  return sampled;
}

}  // namespace diaulos

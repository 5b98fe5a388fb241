#include "centrality/walk_terms.hpp"

#include <functional>

#include "centrality/logarithms.hpp"
#include "centrality/walk_series.hpp"

namespace diaulos {
namespace {

/// Sums both series, showing each new term to `observe`, as far as the products allow.
void sum_both(WalkSeries& left, WalkSeries& right, std::int64_t max_products, Report& report,
              const std::function<void(Side start, const WalkSeries&)>& observe) {
  const auto hopeless = [&](const WalkSeries& series) {
    return 2 * std::max<double>(series.order(), series.growth()) >
           static_cast<double>(max_products);
  };
  while (!left.finished() || !right.finished()) {
    if (hopeless(left) || hopeless(right)) {
      report.stop = Stop::iteration_limit;
      report.warn(
          "the smallest effects on the totals cannot be resolved at these weights; use a smaller "
          "--beta");
      break;
    }
    const PerSide<int> before{left.order(), right.order()};
    advance_together(left, right);
    if (left.order() > before.left) observe(Side::left, left);
    if (right.order() > before.right) observe(Side::right, right);
  }
  report.products += left.products() + right.products();
}

}  // namespace

WalkTerms::WalkTerms(const Graph& graph, const std::vector<Edge>& edges,
                     const ScoreOptions& options) {
  for (const Edge& edge : edges) {
    counts_.left[edge.source].left = {{0, 0}};
    counts_.right[edge.target].right = {{0, 0}};
  }
  PerSide<std::vector<std::int64_t>> indices;
  PerSide<std::vector<NodeId>> nodes;
  for (const Side side : both_sides) {
    const auto packed = graph.packed().global_indices(side);
    for (std::size_t k = 0; k < packed.size(); ++k) {
      if (counts_[side].count(packed[k]) == 0) continue;
      indices[side].push_back(static_cast<std::int64_t>(k));
      nodes[side].push_back(packed[k]);
    }
  }

  struct Record {
    Side start;
    Side side;
    NodeId node;
    Count count;
  };
  std::vector<Record> records;
  WalkSeries left(graph.packed(), Side::left, {options.beta, options.tolerance});
  WalkSeries right(graph.packed(), Side::right, {options.beta, options.tolerance});
  sum_both(left, right, options.max_products, report_, [&](Side start, const WalkSeries& series) {
    const Side side = series.side();
    const auto logs = series.log_term(indices[side]);
    const double factorial = std::lgamma(series.order() + 1);
    for (std::size_t k = 0; k < logs.size(); ++k) {
      if (logs[k] > log_of_zero)
        records.push_back({start, side, nodes[side][k], {series.order(), logs[k] + factorial}});
    }
  });
  for (const Record& record : graph.comm().gather_all(records)) {
    counts_[record.side][record.node][record.start].push_back(record.count);
  }
  for (int k = 0; k <= 2 * std::max(left.order(), right.order()) + 1; ++k)
    log_factorials_.push_back(std::lgamma(k + 1));
}

Totals WalkTerms::pairing(const Edge& edge, const WalkTerms& other) const {
  const auto& factorials =
      std::max(log_factorials_, other.log_factorials_,
               [](const auto& a, const auto& b) { return a.size() < b.size(); });
  const auto for_start = [&](Side start) {
    const auto for_each_pair = [&](auto visit) {
      const auto& targets = other.counts_.right.at(edge.target)[start];
      for (const Count& source : counts_.left.at(edge.source)[start]) {
        for (const Count& target : targets)
          visit(source.log + target.log - factorials[source.length + target.length + 1]);
      }
    };
    constexpr double below_rounding = -45;
    double top = log_of_zero;
    double sum = 0;
    for_each_pair([&](double log) { top = std::max(top, log); });
    for_each_pair([&](double log) { sum += log - top > below_rounding ? std::exp(log - top) : 0; });
    return Scaled::from_log(top) * sum;
  };
  return {for_start(Side::left), for_start(Side::right)};
}

PerSide<std::vector<double>> integrated_scores(const Graph& graph, const ScoreOptions& options,
                                               Report& report) {
  const SeriesOptions integrating{options.beta, options.tolerance, true, true};
  WalkSeries left(graph.packed(), Side::left, integrating);
  WalkSeries right(graph.packed(), Side::right, integrating);
  sum_both(left, right, options.max_products, report,
           [](Side /*start*/, const WalkSeries& /*series*/) {});
  return {unpacked(graph, Side::left, right.log_sums(Side::left), log_of_zero),
          unpacked(graph, Side::right, left.log_sums(Side::right), log_of_zero)};
}

}  // namespace diaulos

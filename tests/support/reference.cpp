#include "support/reference.hpp"

#include <cmath>
#include <diaulos/dense/decompositions.hpp>
#include <numeric>

namespace diaulos::test {
namespace {

using Entries = std::vector<std::pair<Edge, long double>>;

Entries entries_of(const PlainGraph& graph) {
  return {graph.edges.begin(), graph.edges.end()};
}

Exact product(const Entries& entries, Side to, const Exact& x, long double factor = 1) {
  Exact y(x.size());
  for (const auto& [edge, weight] : entries) {
    const Edge turned = to == Side::left ? edge : edge.reversed();
    y[turned.source] += factor * weight * x[turned.target];
  }
  return y;
}

/// Adds the term, and says whether it mattered anywhere.
bool accumulate(Exact& sum, const Exact& term) {
  bool mattered = false;
  for (std::size_t i = 0; i < sum.size(); ++i) {
    sum[i] += term[i];
    mattered = mattered || term[i] > 1e-18L * sum[i];
  }
  return mattered;
}

long double sum_of(const Exact& x) {
  return std::accumulate(x.begin(), x.end(), 0.0L);
}

Exact unit(Exact x) {
  const auto norm = std::sqrt(std::inner_product(x.begin(), x.end(), x.begin(), 0.0L));
  for (auto& entry : x) entry /= norm;
  return x;
}

/// The totals of A + E minus those of A: the differences of the terms obey d' = (A + E) d + E t.
PerSide<long double> growth(const PlainGraph& graph, const Entries& extra) {
  const Entries before = entries_of(graph);
  Entries after = before;
  after.insert(after.end(), extra.begin(), extra.end());
  PerSide<long double> totals;
  for (const Side start : both_sides) {
    Exact term(graph.nodes, 1);
    Exact difference(graph.nodes);
    PerSide<Exact> sums{difference, difference};
    PerSide<Exact> term_sums = sums;
    Side side = start;
    for (int k = 1, quiet = 0; quiet < 2; ++k) {
      side = opposite(side);
      difference = product(after, side, difference, 1.0L / k);
      accumulate(difference, product(extra, side, term, 1.0L / k));
      term = product(before, side, term, 1.0L / k);
      const bool mattered = accumulate(sums[side], difference);
      quiet = accumulate(term_sums[side], term) || mattered ? 0 : quiet + 1;
    }
    totals[start] = sum_of(sums[start]);
  }
  return totals;
}

}  // namespace

Series alternating_series(const PlainGraph& graph, double beta) {
  const Entries entries = entries_of(graph);
  Series series;
  for (const Side start : both_sides) {
    const Side other = opposite(start);
    Exact term = series.even[start] = Exact(graph.nodes, 1);
    series.odd[other] = Exact(graph.nodes);
    for (long double k = 1;; k += 2) {
      term = product(entries, other, term, beta / k);
      const bool mattered = accumulate(series.odd[other], term);
      term = product(entries, start, term, beta / (k + 1));
      if (!accumulate(series.even[start], term) && !mattered) break;
    }
    series.totals[start] = sum_of(series.even[start]);
  }
  return series;
}

Exact directed_series(const PlainGraph& graph) {
  const Entries entries = entries_of(graph);
  Exact term(graph.nodes, 1);
  Exact sum(graph.nodes);
  for (int k = 1; accumulate(sum, term); ++k) term = product(entries, Side::left, term, 1.0L / k);
  return sum;
}

PerSide<long double> growth_of_totals(const PlainGraph& smaller, const PlainGraph& larger) {
  Entries extra;
  for (const auto& [edge, weight] : larger.edges) {
    if (!smaller.has(edge)) extra.emplace_back(edge, weight);
  }
  return growth(smaller, extra);
}

PerSide<long double> derivative(const PlainGraph& graph, const Edge& edge) {
  constexpr long double step = 1e-14L;
  const auto change = growth(graph, {{edge, step}});
  return {change.left / step, change.right / step};
}

dense::Matrix adjacency(const PlainGraph& graph) {
  dense::Matrix a(static_cast<int>(graph.nodes), static_cast<int>(graph.nodes));
  for (const auto& [edge, weight] : graph.edges) a(edge.source, edge.target) = weight;
  return a;
}

PerSide<Exact> singular_vectors(const PlainGraph& graph) {
  const auto svd = dense::svd(adjacency(graph));
  PerSide<Exact> vectors;
  for (int i = 0; i < graph.nodes; ++i) {
    vectors.left.push_back(std::abs(svd.left(i, 0)));
    vectors.right.push_back(std::abs(svd.right(i, 0)));
  }
  return vectors;
}

PerSide<Exact> hits_iteration(const PlainGraph& graph, int steps) {
  const Entries entries = entries_of(graph);
  PerSide<Exact> vectors{{}, Exact(graph.nodes, 1)};
  for (int k = 0; k < steps; ++k) {
    vectors.left = unit(product(entries, Side::left, vectors.right));
    vectors.right = unit(product(entries, Side::right, vectors.left));
  }
  return vectors;
}

Exact perron_iteration(const PlainGraph& graph, int steps) {
  const Entries entries = entries_of(graph);
  Exact x(graph.nodes, 1);
  for (int k = 0; k < steps; ++k) {
    accumulate(x, product(entries, Side::left, x));
    x = unit(x);
  }
  return x;
}

double worst_log_error(const Graph& graph, const std::vector<double>& local, const Exact& exact) {
  const auto logs = gathered(graph, local);
  double worst = 0;
  for (std::size_t i = 0; i < logs.size(); ++i) {
    const auto expected = static_cast<double>(std::log(exact[i]));
    if (logs[i] == expected) continue;
    worst = std::isnan(logs[i]) ? INFINITY : std::max(worst, std::abs(logs[i] - expected));
  }
  return worst;
}

}  // namespace diaulos::test

#include "centrality/series/frechet_entries.hpp"

#include <algorithm>
#include <cmath>
#include <diaulos/dense/matrix.hpp>

#include "centrality/measures/resolution.hpp"
#include "centrality/series/logarithms.hpp"
#include "graph/matrix/node_order_operator.hpp"
#include "krylov/methods/positive_series/taylor_series.hpp"

namespace diaulos {
namespace {

using TermValues = std::vector<std::vector<double>>;

/// In doubles, terms are clipped here, so that a sum of products of two cannot overflow.
constexpr double largest_term = 1e150;

/// The terms are transformed for this many nodes at a time, which keeps them in the cache.
constexpr std::size_t nodes_per_block = 256;

/// The two series from ones of one kind of walks.
class SeriesPair {
 public:
  SeriesPair(const Graph& graph, Walks walks, const ScoreOptions& options, bool integrated)
      : options_(options),
        in_node_order_(graph),
        map_(walks == Walks::alternating ? graph.packed() : in_node_order_),
        settings_{options.beta, options.tolerance, walks == Walks::alternating, integrated},
        series_{{map_, Side::left, settings_}, {map_, Side::right, settings_}} {}

  const LinearMap& map() const { return map_; }
  const TaylorSeries& from(Side start) const { return series_[start]; }

  /// Shows each new term to `observe`, as far as the products allow. Returns whether both ended.
  bool sum(int most_terms, Report& report,
           const std::function<void(const TaylorSeries&)>& observe) {
    auto& [left, right] = series_;
    const std::int64_t max_products = options_.max_products;
    const auto finished = [&] { return series_.left.finished() && series_.right.finished(); };
    while (!finished() && (most_terms == 0 || std::max(left.order(), right.order()) < most_terms)) {
      // Walks that end in a graph without cycles may grow faster at first than they can go on to.
      const double growth = std::max(left.growth(), right.growth());
      const bool too_long = most_terms == 0 && settings_.alternating &&
                            2 * growth > static_cast<double>(max_products);
      if (too_long || left.products() + right.products() >= max_products) {
        report.stop = Stop::iteration_limit;
        report.warn("the smallest effects on the totals are not resolved: " +
                    with_cap(ProductBudget(max_products), "a smaller --beta would need fewer"));
        break;
      }
      const PerSide<int> before{left.order(), right.order()};
      advance_together(left, right);
      if (options_.progress) options_.progress({"series", left.order()});
      for (const Side start : both_sides) {
        if (series_[start].order() > before[start]) observe(series_[start]);
      }
    }
    report.products += left.products() + right.products();
    return finished();
  }

 private:
  const ScoreOptions& options_;
  NodeOrderOperator in_node_order_;
  const LinearMap& map_;
  SeriesOptions settings_;
  PerSide<TaylorSeries> series_;
};

auto by_owner(const Layout& layout) {
  return [&layout](NodeId a, NodeId b) {
    return layout.ranks() == 1 ? a < b
                               : std::pair(layout.owner(a), a) < std::pair(layout.owner(b), b);
  };
}

/// The entries of the map's vectors that other ranks, and this one, follow.
class Followers {
 public:
  Followers(const Graph& graph, const LinearMap& map, Side side, const std::vector<NodeId>& nodes)
      : comm_(graph.comm()),
        entries_(uninitialized("diaulos::centrality::term", map.local_size(side))) {
    const Layout& layout = graph.layout();
    auto asked =
        comm_.exchange(comm_.group(nodes, [&](NodeId node) { return layout.owner(node); }));
    std::vector<std::int64_t> index_of(layout.local_count(comm_.rank(), graph.nodes()), -1);
    const auto held = map.global_indices(side);
    for (std::size_t k = 0; k < held.size(); ++k)
      index_of[layout.local_index(held[k])] = static_cast<std::int64_t>(k);
    // A node that the map leaves out has no edges on this side, and so only its first term.
    for (std::size_t k = 0; k < asked.items.size(); ++k) {
      const auto index = index_of[layout.local_index(asked.items[k])];
      if (index < 0) continue;
      places_.push_back(k);
      indices_.push_back(index);
    }
    size_ = asked.items.size();
    counts_ = std::move(asked.counts);
  }

  /// The latest term at this rank's nodes, as logarithms if it is beyond the range of doubles.
  std::vector<double> latest_term(const TaylorSeries& series, bool& logarithmic) const {
    logarithmic = !series.has_plain_term();
    if (bool whole = true; !logarithmic) series.scaled_term(entries_, whole);
    std::vector<double> values(size_, logarithmic ? log_of_zero : 0);
    const auto term = logarithmic ? series.log_term(indices_) : to_host(entries_);
    for (std::size_t k = 0; k < places_.size(); ++k)
      values[places_[k]] = term[logarithmic ? k : indices_[k]];
    return comm_.exchange(ByRank<double>{std::move(values), counts_}).items;
  }

 private:
  const Communicator& comm_;
  LocalVector entries_;
  std::vector<std::size_t> places_;
  std::vector<std::int64_t> indices_;
  std::size_t size_ = 0;
  std::vector<std::int64_t> counts_;
};

Scaled largest_of(const ParityFactors& factors) {
  return std::max({factors[0][0], factors[0][1], factors[1][0], factors[1][1]});
}

/// Replaces the terms t_l by z_k = Σ_l t_l k! l! / (k + l + 1)!, for k below `count`, with the
/// factors over their largest.
void integrate(TermValues& terms, int count, const ParityFactors& factors) {
  const auto given = static_cast<int>(terms.size());
  const std::size_t nodes = terms[0].size();
  terms.resize(std::max(given, count), std::vector<double>(nodes));
  dense::Matrix weights(given, count);
  for (int k = 0; k < count; ++k) {
    const std::array shares{(factors[k % 2][0] / largest_of(factors)).value(),
                            (factors[k % 2][1] / largest_of(factors)).value()};
    double weight = 1.0 / (k + 1);
    for (int l = 0; l < given; ++l) {
      weights(l, k) = shares[l % 2] * weight;
      weight *= (l + 1.0) / (k + l + 2);
    }
  }
  for (std::size_t first = 0; first < nodes; first += nodes_per_block) {
    dense::Matrix block(static_cast<int>(std::min(nodes_per_block, nodes - first)), given);
    for (int l = 0; l < given; ++l) std::copy_n(&terms[l][first], block.rows(), &block(0, l));
    block = block * weights;
    for (int k = 0; k < count; ++k) std::copy_n(&block(0, k), block.rows(), &terms[k][first]);
  }
  terms.resize(count);
}

/// Σ w_k w_l / (k + l + 1)! from the logarithms of the t_k, where w_k = k! t_k. With ρ the longest
/// length, it is summed as Σ (w_k / ρ^k) (w_l / ρ^l) (ρ^(k+l) / (k + l + 1)!). After scaling, each
/// factor is within e^(±ρ/2).
Scaled long_pairing(PerSide<std::vector<double>> logs, const ParityFactors& factors) {
  for (const Side side : both_sides) {
    while (logs[side].back() == log_of_zero) logs[side].pop_back();
  }
  const auto longest = static_cast<double>(std::max(logs.left.size(), logs.right.size()));
  double shift = longest / 2;
  PerSide<std::vector<long double>> tilted;
  for (const Side side : both_sides) {
    for (std::size_t k = 0; k < logs[side].size(); ++k) {
      const auto length = static_cast<double>(k);
      logs[side][k] += std::lgamma(length + 1) - length * std::log(longest);
    }
    const double top = *std::max_element(logs[side].begin(), logs[side].end());
    for (const double log : logs[side])
      tilted[side].push_back(std::exp(static_cast<long double>(log - top)));
    shift += top;
  }
  std::vector<long double> hankel{std::exp(-static_cast<long double>(longest) / 2)};
  for (std::size_t m = 1; m < tilted.left.size() + tilted.right.size(); ++m)
    hankel.push_back(hankel.back() * longest / static_cast<long double>(m + 1));

  Scaled pairing;
  for (const std::size_t first : {0, 1}) {
    for (const std::size_t second : {0, 1}) {
      if (factors[first][second] == 0) continue;
      long double sum = 0;
      for (auto k = first; k < tilted.left.size(); k += 2) {
        long double row = 0;
        for (auto l = second; l < tilted.right.size(); l += 2)
          row += tilted.right[l] * hankel[k + l];
        sum += tilted.left[k] * row;
      }
      pairing = pairing + factors[first][second] *
                              Scaled::from_log(shift + static_cast<double>(std::log(sum)));
    }
  }
  return pairing;
}

}  // namespace

FrechetEntries::FrechetEntries(const Graph& graph, const PerSide<std::vector<NodeId>>& nodes,
                               Walks walks, const ScoreOptions& options, int most_terms)
    : layout_(graph.layout()), nodes_(nodes) {
  SeriesPair series(graph, walks, options, false);
  PerSide<std::optional<Followers>> followers;
  for (const Side side : both_sides) {
    auto& list = nodes_[side];
    std::sort(list.begin(), list.end(), by_owner(layout_));
    list.erase(std::unique(list.begin(), list.end()), list.end());
    followers[side].emplace(graph, series.map(), side, list);
    terms_[side].push_back({std::vector<double>(list.size(), 1)});
  }
  finished_ = series.sum(most_terms, report_, [&](const TaylorSeries& latest) {
    const Side side = walks == Walks::alternating ? latest.side() : opposite(latest.side());
    // One series may be a term ahead of the other, or go on after the other has ended.
    while (static_cast<int>(terms_[side].size()) <= latest.order())
      terms_[side].push_back({std::vector<double>(nodes_[side].size())});
    Term& term = terms_[side][latest.order()];
    term.values = followers[side]->latest_term(latest, term.logarithmic);
    plain_ = plain_ && !term.logarithmic;
  });
}

std::vector<Scaled> FrechetEntries::pairings(const std::vector<Edge>& edges,
                                             const FrechetEntries& other,
                                             const ParityFactors& factors) const {
  const PerSide<const FrechetEntries*> holders{this, &other};
  PerSide<std::vector<std::size_t>> places;
  const auto ends = ends_of(edges);
  for (const Side side : both_sides) {
    const auto& nodes = holders[side]->nodes_[side];
    for (const NodeId node : ends[side]) {
      places[side].push_back(std::lower_bound(nodes.begin(), nodes.end(), node, by_owner(layout_)) -
                             nodes.begin());
    }
  }

  std::vector<Scaled> results;
  results.reserve(edges.size());
  const auto& sources = terms_.left;
  const auto& targets = other.terms_.right;
  if (plain_ && other.plain_ && std::max(sources.size(), targets.size()) <= longest_in_doubles) {
    TermValues integrated;
    const bool few = edges.size() < other.nodes_.right.size();
    for (const Term& term : targets) {
      auto& values = integrated.emplace_back(few ? std::vector<double>() : term.values);
      for (std::size_t e = 0; few && e < edges.size(); ++e)
        values.push_back(term.values[places.right[e]]);
    }
    if (few) std::iota(places.right.begin(), places.right.end(), 0);
    integrate(integrated, static_cast<int>(sources.size()), factors);
    std::vector<double> sums(edges.size());
    for (std::size_t k = 0; k < sources.size(); ++k) {
      for (std::size_t e = 0; e < edges.size(); ++e)
        sums[e] += sources[k].values[places.left[e]] * integrated[k][places.right[e]];
    }
    const Scaled largest = largest_of(factors);
    for (const double sum : sums) results.push_back(largest * sum);
    return results;
  }
  // Edges that tie by symmetry mostly come together, and have the same terms.
  PerSide<std::vector<double>> last;
  for (std::size_t e = 0; e < edges.size(); ++e) {
    PerSide<std::vector<double>> logs;
    for (const Side side : both_sides) {
      for (const auto& [values, logarithmic] : holders[side]->terms_[side]) {
        const double value = values[places[side][e]];
        logs[side].push_back(logarithmic ? value : std::log(value));
      }
    }
    const bool same = logs.left == last.left && logs.right == last.right;
    results.push_back(same ? results.back() : long_pairing(logs, factors));
    last = std::move(logs);
  }
  return results;
}

std::vector<long double> FrechetEntries::terms_at(Side side, NodeId node) const {
  const auto& nodes = nodes_[side];
  const auto place =
      std::lower_bound(nodes.begin(), nodes.end(), node, by_owner(layout_)) - nodes.begin();
  std::vector<long double> terms;
  terms.reserve(terms_[side].size());
  for (const auto& [values, logarithmic] : terms_[side]) {
    const long double value = values[place];
    terms.push_back(logarithmic ? std::exp(value) : value);
  }
  while (terms.back() == 0) terms.pop_back();
  return terms;
}

LowRank FrechetEntries::separated(const ParityFactors& factors) && {
  LowRank matrix;
  for (const Side side : both_sides) {
    for (auto& [values, logarithmic] : terms_[side]) {
      for (double& value : values)
        value = std::min(logarithmic ? std::exp(value) : value, largest_term);
      matrix.factors[side].push_back(std::move(values));
    }
  }
  integrate(matrix.factors.right, matrix.rank(), factors);
  matrix.scale = largest_of(factors);
  return matrix;
}

PerSide<std::vector<NodeId>> ends_of(const std::vector<Edge>& edges) {
  PerSide<std::vector<NodeId>> ends;
  for (const Edge& edge : edges) {
    ends.left.push_back(edge.source);
    ends.right.push_back(edge.target);
  }
  return ends;
}

PerSide<std::vector<double>> integrated_scores(const Graph& graph, Walks walks,
                                               const ScoreOptions& options, Report& report) {
  SeriesPair series(graph, walks, options, true);
  series.sum(0, report, [](const TaylorSeries& /*latest*/) {});
  PerSide<std::vector<double>> logs;
  for (const Side side : both_sides) {
    const TaylorSeries& other = series.from(opposite(side));
    logs[side] = walks == Walks::alternating
                     ? unpacked(graph, side, other.log_sums(side), log_of_zero)
                     : to_host(other.log_sums(opposite(side)));
  }
  return logs;
}

}  // namespace diaulos

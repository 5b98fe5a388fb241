#include "edit/optimise/local/series_trial.hpp"

#include <algorithm>
#include <cmath>

#include "graph/algorithms/union_find.hpp"

namespace diaulos {
namespace {

/// The operations for joining the ends of one edge in a union–find.
constexpr double work_per_link = 8;

}  // namespace

SeriesTrial::SeriesTrial(const CandidatePool& pool, const SmallEntries& entries,
                         const EditOptions& options, const BlendOfTotals& blend)
    : TrialSet(pool),
      nodes_(entries.nodes),
      entries_(entries.list),
      options_(options),
      blend_(blend),
      model_(nodes_) {
  for (auto& entry : entries_) entry.second *= options.beta;
  const auto place_of = [&](const Edge& edge) -> std::size_t {
    return std::lower_bound(entries_.begin(), entries_.end(), WeightedEdge{edge, 0}) -
           entries_.begin();
  };
  for (std::size_t k = 0; k < pool.removals; ++k) {
    const Edge edge = pool.edges[k];
    places_.push_back({place_of(edge), place_of(options.symmetric ? edge.reversed() : edge)});
  }
}

std::vector<WeightedEdge> SeriesTrial::edited(bool with_additions) const {
  auto entries = entries_;
  const double weight = options_.beta * options_.edge_weight;
  for (const auto member : members()) {
    const Edge edge = pool().edges[member];
    if (pool().kind_of(member) == Action::remove) {
      for (const auto place : places_[member]) entries[place].second = 0;
    } else if (with_additions) {
      entries.emplace_back(edge, weight);
      if (options_.symmetric) entries.emplace_back(edge.reversed(), weight);
    }
  }
  return entries;
}

double SeriesTrial::evaluate() {
  const bool in_range = model_.expand(edited(true));
  charge(model_.expansion_work());
  if (!in_range) return -HUGE_VAL;
  const auto [hub, authority] = model_.totals();
  return (options_.minimize ? -1 : 1) * blend_.value({hub, authority}).log();
}

void SeriesTrial::rate(std::vector<float>& gains) {
  const Totals totals{model_.totals().left, model_.totals().right};
  const Scaled unit = blend_.value(totals) * (options_.minimize ? -1 : 1);
  const auto slopes = blend_.slopes(totals);
  model_.differentiate({(slopes.left / unit).value(), (slopes.right / unit).value()});
  charge(model_.differentiation_work());

  const auto& edges = pool().edges;
  const bool two_way = options_.symmetric;
  const auto effect = [&](std::size_t k, double forward, double backward) {
    return static_cast<float>(model_.effect(edges[k], forward) +
                              (two_way ? model_.effect(edges[k].reversed(), backward) : 0));
  };
  for (std::size_t k = 0; k < pool().removals; ++k) {
    const double sign = contains(k) ? 1 : -1;
    gains[k] =
        effect(k, sign * entries_[places_[k][0]].second, sign * entries_[places_[k][1]].second);
  }
  const double weight = options_.beta * options_.edge_weight;
  for (auto k = pool().removals; k < edges.size(); ++k) gains[k] = effect(k, weight, weight);
  for (const auto k : members()) {
    if (pool().kind_of(k) == Action::add) gains[k] = effect(k, -weight, -weight);
  }
}

bool SeriesTrial::restricts(Action kind) const {
  return kind == Action::remove && options_.keep_connected;
}

// A bridge must stay. The additions of a rewiring do not count, as they may come after the removal.
bool SeriesTrial::allows(std::size_t candidate) {
  auto links = edited(false);
  for (const auto place : places_[candidate]) links[place].second = 0;
  UnionFind sets(nodes_);
  for (const auto& [edge, weight] : links) {
    if (weight != 0) sets.unite(edge.source, edge.target);
  }
  charge(work_per_link * static_cast<double>(links.size()));
  return !sets.unite(pool().edges[candidate].source, pool().edges[candidate].target);
}

}  // namespace diaulos

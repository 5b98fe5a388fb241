#include "edit/optimise/local/local_search.hpp"

#include <algorithm>
#include <cmath>
#include <diaulos/core/hash.hpp>

#include "edit/workspace.hpp"

namespace diaulos {
namespace {

/// A smaller gain in the merit may come from the truncation of the series.
constexpr double least_progress = 1e-11;

/// Edits are chosen again in this many batches, each under new gains.
constexpr std::size_t batches_in_descent = 2;
constexpr std::size_t batches_after_kick = 4;

/// To choose a star's centre, draws_per_node · √candidates random candidates are drawn, which is a
/// few for each node. The centre is an end of the best of them.
constexpr std::size_t draws_per_node = 8;
constexpr double work_per_draw = 10;

NodeId end_of(const Edge& edge, Side side) {
  return side == Side::left ? edge.source : edge.target;
}

class Chain {
 public:
  Chain(TrialSet& set, const EditOptions& options, const ChainPlan& plan)
      : set_(set), pool_(set.pool()), options_(options), plan_(plan) {}

  RatedSet run(const CandidateList& start) {
    size_ = kicked_ = start.size();
    set_.assign(start);
    if (!std::isfinite(set_.merit())) return current();
    if (plan_.afresh) replace_all(random_kind());
    RatedSet best = descend();
    for (std::size_t kick = 0; kick < plan_.kicks && !spent() && std::isfinite(best.merit);
         ++kick) {
      set_.assign(best.members);
      const Action kind = random_kind();
      if (one_in(2)) {
        move_star(kind);
      } else if (plan_.afresh && one_in(2)) {
        replace_all(kind);
      } else {
        scatter(kind);
      }
      // Going sideways crosses the plateaus of a graph with symmetries.
      if (auto found = descend(); found.merit > best.merit - least_progress)
        best = std::move(found);
    }
    set_.assign(best.members);
    best.members.clear();
    for (const Action kind : {Action::remove, Action::add}) {
      const auto order = set_.least_first(kind);
      best.members.insert(best.members.end(), order.rbegin(), order.rend());
    }
    return best;
  }

 private:
  std::size_t below(std::size_t limit) { return mix(plan_.seed, ++draws_) % limit; }
  bool one_in(std::size_t cases) { return below(cases) == 0; }
  /// From 1 to `limit`, with each order of magnitude as likely as the next.
  std::size_t any_scale(std::size_t limit) {
    const double exponent = unit_interval(mix(plan_.seed, ++draws_));
    return std::min(limit, static_cast<std::size_t>(std::pow(limit + 1, exponent)));
  }
  Side random_side() { return one_in(2) ? Side::left : Side::right; }
  /// In a rewiring, mostly the kind that decides the objective.
  Action random_kind() {
    const Action main = main_kind(Action::rewire, options_);
    const Action kind = one_in(4) ? other_kind(main) : main;
    return members(kind).empty() ? other_kind(kind) : kind;
  }

  bool spent() const { return set_.work() > plan_.work; }
  RatedSet current() {
    return {set_.members(), set_.members().size() == size_ ? set_.merit() : -HUGE_VAL};
  }
  CandidateList members(Action kind, const TrialSet::Filter& filter = {}) const {
    CandidateList some;
    for (const auto member : set_.members()) {
      if (pool_.kind_of(member) == kind && (!filter || filter(member))) some.push_back(member);
    }
    return some;
  }
  TrialSet::Filter at_node(NodeId node, Side side) const {
    return [this, node, side](std::size_t candidate) {
      const Edge edge = pool_.edges[candidate];
      return end_of(edge, side) == node ||
             (options_.symmetric && end_of(edge, opposite(side)) == node);
    };
  }

  std::size_t missing() const { return size_ - set_.members().size(); }
  void take_back(CandidateList leaving) {
    std::sort(leaving.begin(), leaving.end());
    auto kept = set_.members();
    const auto leaves = [&](std::size_t member) {
      return std::binary_search(leaving.begin(), leaving.end(), member);
    };
    kept.erase(std::remove_if(kept.begin(), kept.end(), leaves), kept.end());
    set_.assign(kept);
  }
  void refill(Action kind, std::size_t batches) {
    for (; batches > 0; --batches) set_.take_best(kind, (missing() + batches - 1) / batches);
  }

  RatedSet descend() {
    RatedSet best = current();
    for (const Action kind : {Action::add, Action::remove}) {
      if (!std::isfinite(best.merit)) break;
      set_.assign(best.members);
      auto order = set_.least_first(kind);
      const std::size_t divisor = 2 + below(3);
      // A small kick leaves the rest of the set as good as it was.
      for (auto count = std::min(kicked_, (order.size() + divisor - 1) / divisor);
           count > 0 && !spent();) {
        set_.assign(best.members);
        take_back({order.data(), order.data() + count});
        refill(kind, batches_in_descent);
        if (auto found = current(); found.merit > best.merit + least_progress) {
          best = std::move(found);
          order = set_.least_first(kind);
        } else {
          count = count == 1 ? 0 : std::max<std::size_t>(1, count / divisor);
        }
      }
    }
    return best;
  }

  /// Makes up to `rays` edits at a new centre: an end of the best of some random candidates, so
  /// that good nodes are likelier and none is ruled out. Returns whether it made any.
  bool add_star(Action kind, Side side, std::size_t rays, bool well_chosen,
                std::vector<NodeId>& centres) {
    const auto& gains = set_.gains();
    const auto [begin, end] = pool_.range(kind);
    std::optional<std::pair<float, NodeId>> best;
    const auto nodes = static_cast<std::size_t>(std::sqrt(end - begin));
    const auto draws = well_chosen ? draws_per_node * nodes : any_scale(nodes);
    set_.charge(work_per_draw * static_cast<double>(draws));
    for (std::size_t draw = 0; draw < draws; ++draw) {
      const auto candidate = begin + below(end - begin);
      const std::pair drawn{gains[candidate], end_of(pool_.edges[candidate], side)};
      if ((!best || drawn.first > best->first) && !set_.contains(candidate) &&
          std::count(centres.begin(), centres.end(), drawn.second) == 0)
        best = drawn;
    }
    if (!best) return false;
    centres.push_back(best->second);
    return set_.take_best(kind, std::min(rays, missing()), at_node(best->second, side)) > 0;
  }

  /// Replaces all edits, in one of two ways. Mostly it makes between 1 and √K stars of equal size;
  /// when a star is full, the next takes the rest. Otherwise it makes a part of one star, and adds
  /// the other edits greedily.
  void replace_all(Action kind) {
    take_back(members(kind));
    kicked_ = missing();
    const Side side = random_side();
    std::vector<NodeId> centres;
    if (one_in(4)) {
      add_star(kind, side, any_scale(missing()), false, centres);
    } else {
      const auto stars = any_scale(std::llround(std::sqrt(missing())));
      const auto rays = (missing() + stars - 1) / stars;
      const bool huddled = one_in(2);
      while (missing() > 0 && add_star(kind, side, rays, huddled && !centres.empty(), centres)) {
      }
    }
    refill(kind, batches_after_kick);
  }

  /// Takes the star at one end of a random edit, and moves it to another node, spreads its edits
  /// over the other stars, or starts another of its size at the expense of the least useful edits.
  void move_star(Action kind) {
    const auto all = members(kind);
    const Edge edge = pool_.edges[all[below(all.size())]];
    const PerSide<CandidateList> stars{members(kind, at_node(edge.source, Side::left)),
                                       members(kind, at_node(edge.target, Side::right))};
    Side side = random_side();
    if (stars[side].size() < stars[opposite(side)].size() && (stars[side].size() == 1 || one_in(2)))
      side = opposite(side);
    kicked_ = stars[side].size();
    std::vector<NodeId> centres{end_of(edge, side)};
    if (one_in(4)) {
      take_back(stars[side]);
      set_.take_best(kind, missing(), std::not_fn(at_node(centres[0], side)));
    } else {
      auto leaving = one_in(3) ? set_.least_first(kind) : stars[side];
      leaving.resize(kicked_);
      take_back(leaving);
      add_star(kind, side, kicked_, !one_in(3), centres);
    }
    refill(kind, batches_after_kick);
  }

  /// Takes back random edits, and keeps them from being the first to return.
  void scatter(Action kind) {
    auto leaving = members(kind);
    for (auto k = leaving.size(); k > 1; --k) std::swap(leaving[k - 1], leaving[below(k)]);
    leaving.resize(any_scale(leaving.size()));
    std::sort(leaving.begin(), leaving.end());
    take_back(leaving);
    kicked_ = missing();
    set_.take_best(kind, any_scale(missing()), [&](std::size_t candidate) {
      return !std::binary_search(leaving.begin(), leaving.end(), candidate);
    });
    refill(kind, batches_after_kick);
  }

  TrialSet& set_;
  const CandidatePool& pool_;
  const EditOptions& options_;
  ChainPlan plan_;
  std::size_t size_ = 0;    ///< Of a whole set.
  std::size_t kicked_ = 0;  ///< How many edits the last kick took back.
  std::uint64_t draws_ = 0;
};

}  // namespace

RatedSet local_search(TrialSet& set, const EditOptions& options, const CandidateList& start,
                      const ChainPlan& plan) {
  return Chain(set, options, plan).run(start);
}

}  // namespace diaulos

#include "edit/optimise/all_sets.hpp"

#include "edit/search/greedy.hpp"

namespace diaulos {
namespace {

/// Sets are not even counted on a graph with more nodes than this.
constexpr std::int64_t most_nodes_for_sets = 100;

/// The operations that trying a set takes besides its model, and that considering a member does.
constexpr double overhead_per_set = 100;
constexpr double work_per_member = 20;

/// The sets that the limits allow, with from `fewest` to `most` steps, in lexical order.
class AllowedSets {
 public:
  /// Returns whether to go on.
  using Visit = std::function<bool(const std::vector<Move>&)>;

  AllowedSets(Workspace& workspace, std::size_t fewest, std::size_t most)
      : limits_(workspace.limits()),
        rewiring_(workspace.action() == Action::rewire),
        fewest_(fewest),
        most_(most) {
    limits_.clear();
    for (const Action kind : {Action::remove, Action::add}) {
      if (workspace.action() != kind && !rewiring_) continue;
      auto& moves = pools_.emplace_back();
      for (const Edge& edge : all_candidates(workspace, kind))
        moves.push_back(workspace.move(kind, {edge, 0}));
    }
  }

  /// Returns whether it came to the end, within that many looks at a member.
  bool for_each(double looks, const Visit& visit) {
    looks_ = looks;
    if (!rewiring_) return extend(0, 0, fewest_, most_, visit);
    return extend(0, 0, fewest_, most_, [&](const std::vector<Move>& removals) {
      return extend(1, 0, removals.size(), removals.size(),
                    [&](const std::vector<Move>& additions) {
                      return visit(interleaved(removals, additions));
                    });
    });
  }

 private:
  bool extend(std::size_t pool, std::size_t next, std::size_t fewest, std::size_t most,
              const Visit& visit) {
    const auto& all = pools_[pool];
    auto& chosen = chosen_[pool];
    bool going = chosen.size() < fewest || visit(chosen);
    for (; going && chosen.size() < most && next < all.size() &&
           chosen.size() + all.size() - next >= fewest;
         ++next) {
      if (--looks_ < 0) return false;
      if (!limits_.allows(all[next].edge)) continue;
      limits_.take(all[next].edge);
      chosen.push_back(all[next]);
      going = extend(pool, next + 1, fewest, most, visit);
      chosen.pop_back();
      limits_.give_back();
    }
    return going;
  }

  Limits limits_;
  bool rewiring_;
  std::size_t fewest_;
  std::size_t most_;
  std::vector<std::vector<Move>> pools_;
  std::array<std::vector<Move>, 2> chosen_;
  double looks_ = 0;
};

std::vector<Edit> edges_at_nodes(const SmallEntries& entries, const std::vector<Move>& loops) {
  std::vector<char> gone(entries.nodes);
  for (const Move& loop : loops) gone[loop.edge.source] = 1;
  std::vector<Edit> edits;
  for (const auto& [edge, weight] : entries.list) {
    if (gone[edge.source] != 0 || gone[edge.target] != 0) edits.push_back({Action::remove, edge});
  }
  return edits;
}

}  // namespace

std::vector<Edge> all_candidates(Workspace& workspace, Action kind) {
  Candidates candidates = workspace.candidates(kind);
  candidates.list_all();
  auto edges = workspace.original().comm().gather_all(candidates.local_list());
  std::sort(edges.begin(), edges.end());
  return edges;
}

std::optional<BestSet> best_of_all_sets(Workspace& workspace, ObjectiveFunction& objective,
                                        const std::vector<Move>& incumbent, double operations) {
  const Graph& original = workspace.original();
  const Communicator& comm = original.comm();
  const EditOptions& options = workspace.options();
  if (original.nodes() > most_nodes_for_sets) return std::nullopt;
  const SmallEntries entries(original);
  const auto model = objective.small_model(entries);
  if (!model) return std::nullopt;

  const bool by_count = more_edits_win(workspace);
  const std::size_t made = steps_made(incumbent, workspace.action());
  AllowedSets sets(workspace, by_count ? made : 1,
                   workspace.limits().any() ? workspace.steps() : made);
  double left = operations / (model->cost() + overhead_per_set);
  if (comm.any(!sets.for_each(operations / work_per_member,
                              [&](const auto& /*set*/) { return --left > 0; })))
    return std::nullopt;

  const auto edits_of = [&](const std::vector<Move>& moves) {
    return workspace.of_nodes() ? edges_at_nodes(entries, moves) : workspace.directed(moves);
  };
  const auto gain_of = [&](const std::vector<Edit>& edits) {
    return model->change(edits) * (options.minimize ? -1 : 1);
  };
  const auto tie_at = [&](const Scaled& gain) {
    return gain * (gain < 0 ? -options.tolerance : options.tolerance);
  };
  auto best = incumbent;
  Scaled best_gain = gain_of(edits_of(best));
  sets.for_each(HUGE_VAL, [&](const std::vector<Move>& moves) {
    if (by_count && moves.size() < best.size()) return true;
    const auto edits = edits_of(moves);
    const Scaled gain = gain_of(edits);
    const Scaled tie = tie_at(best_gain) + model->resolution();
    bool better = moves.size() > best.size() ? by_count || !(gain < best_gain - model->resolution())
                                             : best_gain + tie < gain;
    // The ranks' own arithmetic may differ in its last digits, and they must stay in step.
    if (options.keep_connected) better = comm.all(better) && keeps_components(original, edits);
    if (better) {
      best = moves;
      best_gain = gain;
    }
    return true;
  });
  comm.broadcast(best);
  return BestSet{best, comm.all(!(tie_at(best_gain) < model->resolution()))};
}

}  // namespace diaulos

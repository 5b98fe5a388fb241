/// @file
/// Ways to get from one set of edits to another. Each changes the moves of one kind, and leaves its
/// proposal in the workspace. All calls are collective.
#pragma once

#include <optional>
#include <vector>

#include "edit/optimise/guide.hpp"

namespace diaulos {

/// The same edges, whatever their order.
bool same_edges(const std::vector<Move>& a, const std::vector<Move>& b);

class SetMoves {
 public:
  SetMoves(Workspace& workspace, Guide& guide) : workspace_(workspace), guide_(guide) {}

  /// Replaces the moves by the first candidates of a ranker. With the gradient at the edited graph
  /// that is a Frank–Wolfe step.
  void replace(std::vector<Move> set, Action kind, Ranker& ranker);

  /// Chooses the moves from nothing, with at most `rankings` rankings. A batch is larger than the
  /// last if the gradient has moved little since then, and smaller if it has moved far.
  void choose_in_batches(const std::vector<Move>& set, Action kind, std::size_t rankings);

  /// New edges that reinforce each other most when they share an end. This shape attaches them all
  /// to a few centres on one side, which are chosen by their gradients or by their degrees.
  struct Star {
    Side side;
    bool by_degree;
    std::size_t skipped;  ///< How many better centres to pass over.
    std::size_t centres;
  };
  /// Replaces the additions of a set by a star.
  void plant(const std::vector<Move>& set, const Star& star);

  /// Takes back the `count` moves that do least by their scores, and chooses as many again in
  /// `batches`. A nonzero `shuffle` seeds a random change to their order, and bars the moves that
  /// go from the first batch.
  void rebuild(const std::vector<Move>& set, Action kind, std::size_t count, std::size_t batches,
               std::uint64_t shuffle);

  /// The moves of the workspace that do least, beside the candidates that would do more.
  struct Exchange {
    std::vector<Edge> leaving;  ///< From the least.
    std::shared_ptr<FixedRanker> ranker;
  };
  Exchange plan_exchange(Action kind, std::size_t most);
  /// Replaces the first `count` of those in the set.
  void exchange(const std::vector<Move>& set, Action kind, const Exchange& plan, std::size_t count);

  /// Solves the original graph for plant(), unless that has been done.
  void prepare_stars();
  /// Frees the two vectors that it keeps.
  void forget_stars() { log_scores_.reset(); }

 private:
  void take_back(const std::vector<Move>& set, const std::vector<Edge>& edges);
  /// The most moves that a set in place of this one may have. Under limits that may be more.
  std::size_t room_for(const std::vector<Move>& set) const;
  /// Puts the workspace's moves in the order of a rewiring.
  void pair_up();

  Workspace& workspace_;
  Guide& guide_;
  std::optional<PerSide<std::vector<double>>> log_scores_;  ///< Of the original graph.
};

}  // namespace diaulos

/// @file
/// How many rankings the search for the best set may make, and what it spends them on.
#pragma once

#include "edit/workspace.hpp"

namespace diaulos {

/// At the default effort, no search makes more.
inline constexpr double most_rankings = 400;

/// What one unit of effort buys, by the kind of search.
struct Appetite {
  double work;  ///< In rankings that number from `fewest_rankings` to `most_rankings`.
  double fewest_rankings;
  double share_for_batches;
  std::size_t batches_per_round;  ///< In which a round chooses its edits again.
  /// A set that trails by less than this share of the gain is worth an exchange.
  double close_behind;
  /// Set moves end after this many rankings without a clear gain, and this share of those before.
  double idle_rankings;
  double idle_share;
};

/// The effort follows the size of the graph and of the set.
class Effort {
 public:
  /// For a set of so many steps. It `grows` if they add edges to raise the objective.
  Effort(const Workspace& workspace, std::size_t steps, bool grows, bool least_change);

  const Appetite& appetite() const { return appetite_; }
  /// Of one ranking.
  double work() const { return work_; }
  std::int64_t rankings() const { return rankings_; }
  /// Whether one ranking is more than the work of a whole search on a smaller graph. Memory is then
  /// the limit, so the search leaves out the moves that are rated to second order, which hold
  /// several gradients at once.
  bool is_large() const { return work_ > appetite_.work; }

  /// The amount times EditOptions::effort, rounded up.
  std::int64_t scaled(double amount) const;
  /// Whether to go on after `made` rankings, if the last clear gain came after `at_gain`.
  bool pays(std::int64_t made, std::int64_t at_gain) const;
  /// How many batches a set is chosen in, with a `part` of their share of the rankings. Each of
  /// them counts for `weight`.
  std::int64_t batches(double part, double weight) const;

 private:
  double factor_;
  Appetite appetite_{};
  double work_ = 0;
  std::int64_t rankings_ = 0;
};

}  // namespace diaulos

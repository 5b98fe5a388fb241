#include "edit/optimise/effort.hpp"

#include <algorithm>
#include <cmath>

namespace diaulos {
namespace {

/// A ranking takes about one unit of work for each edge, and these many for each node.
constexpr double work_per_node = 4;
/// The errors in a large set average out, so that each edit counts against further rankings.
constexpr double work_per_edit = 2000;
/// Unless the edits reinforce each other, that count grows as their square beyond this many.
constexpr double many_edits = 200;

/// New edges reinforce each other, so that their search has many local optima.
constexpr Appetite for_growth{3e8, 14, 0.2, 5, 0.03, 24, 1};
/// Limits keep the new edges apart, and rule out most of the moves that gather them.
constexpr Appetite for_limited_growth{2e7, 14, 0.4, 3, 0, 8, 0.3};
/// Removals overlap, and most of the gain comes from ranking often.
constexpr Appetite for_damage{1e8, 27, 0.8, 3, 0, 4, 0.3};
/// Edits that change little hardly interact.
constexpr Appetite for_least_change{1e8, 14, 0.2, 3, 0, 4, 0.3};

constexpr double rankings_per_edit = 8;
constexpr double most_idle_share = 0.4;

/// Keeps any effort from overflowing a count.
constexpr double largest_count = 1e6;

}  // namespace

Effort::Effort(const Workspace& workspace, std::size_t steps, bool grows, bool least_change)
    : factor_(workspace.options().effort) {
  const auto edges = static_cast<double>(workspace.original().edges());
  const auto nodes = static_cast<double>(workspace.original().nodes());
  work_ = edges + work_per_node * nodes;
  appetite_ = least_change ? for_least_change : for_damage;
  if (grows) appetite_ = workspace.limits().any() ? for_limited_growth : for_growth;
  // A node takes about this many edges with it.
  const double edits =
      static_cast<double>(steps) * (workspace.of_nodes() ? 1 + 2 * edges / nodes : 1);
  const double weight = edits * (grows ? 1 : std::max(1.0, edits / many_edits));
  const double most =
      appetite_.fewest_rankings + rankings_per_edit * (2 + static_cast<double>(steps));
  rankings_ = scaled(std::clamp(appetite_.work / (work_ + work_per_edit * weight),
                                appetite_.fewest_rankings, std::min(most, most_rankings)));
}

std::int64_t Effort::scaled(double amount) const {
  return std::llround(std::ceil(std::min(amount * factor_, largest_count)));
}

bool Effort::pays(std::int64_t made, std::int64_t at_gain) const {
  const double bearable = std::min(
      most_idle_share * static_cast<double>(rankings_),
      factor_ * (appetite_.idle_rankings + appetite_.idle_share * static_cast<double>(at_gain)));
  return made < rankings_ && static_cast<double>(made - at_gain) < bearable;
}

std::int64_t Effort::batches(double part, double weight) const {
  const double share = part * appetite_.share_for_batches;
  return std::llround(std::max({2.0, share * appetite_.fewest_rankings * factor_,
                                share * static_cast<double>(rankings_) / weight}));
}

}  // namespace diaulos

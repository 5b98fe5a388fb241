#include "edit/search/node_window.hpp"

#include <limits>
#include <numeric>

namespace diaulos {
namespace {

/// A greedy step ranks five edges, whose ends should fit the first window.
constexpr std::size_t smallest_quota = 8;

/// A quota that was too small costs a second search, so quotas grow fast and shrink slowly.
constexpr std::size_t quota_growth = 3;
constexpr std::size_t quota_slack = 8;  ///< One part in this many is kept in hand, or given up.

}  // namespace

NodeWindow::NodeWindow(const Graph& graph, PerSide<std::vector<char>> allowed)
    : graph_(graph), allowed_(std::move(allowed)) {
  for (const Side side : both_sides) {
    quotas_[side].assign(graph.comm().size(), smallest_quota);
    allows_all_[side] = std::count(allowed_[side].begin(), allowed_[side].end(), 0) == 0;
  }
}

void NodeWindow::pass_over(const std::vector<NodeId>& nodes) {
  for (const Side side : both_sides) {
    for (const auto index : std::exchange(passed_over_[side], {})) allowed_[side][index] = 1;
    for (const NodeId node : nodes) {
      const auto [rank, index] = graph_.layout().place(node);
      if (rank == graph_.comm().rank() && std::exchange(allowed_[side][index], 0) != 0)
        passed_over_[side].push_back(index);
    }
  }
}

std::pair<double, double> NodeWindow::range_among_allowed(Side side,
                                                          const std::vector<double>& values) const {
  if (allows_all_[side] && passed_over_[side].empty()) return range_of(values);
  std::pair range{HUGE_VAL, -HUGE_VAL};
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (allowed_[side][i] != 0)
      range = {std::min(range.first, values[i]), std::max(range.second, values[i])};
  }
  return range;
}

// The last leaders are mostly the next ones too. Offering them first raises the threshold at once,
// so that a single comparison dismisses nearly every other node. Meanwhile their own bounds are
// NaN, which the scan passes over. Local indices ascend with the nodes, so they break ties as the
// nodes would.
std::vector<Keyed<std::int64_t>> NodeWindow::local_leaders(Side side, std::vector<double>& bounds,
                                                           const Ties& ties) {
  const auto& allowed = allowed_[side];
  auto& last = last_leaders_[side];
  last.erase(std::remove_if(last.begin(), last.end(), [&](auto k) { return allowed[k] == 0; }),
             last.end());
  Leaders<std::int64_t> leaders(quotas_[side][graph_.comm().rank()] + 1, ties);
  std::vector<double> hidden(last.size());
  for (std::size_t i = 0; i < last.size(); ++i) {
    hidden[i] = std::exchange(bounds[last[i]], std::numeric_limits<double>::quiet_NaN());
    leaders.offer({hidden[i], last[i]});
  }
  leaders.trim();
  for (std::size_t k = 0; (k = leaders.skip(bounds, k)) < bounds.size(); ++k) {
    if (allowed[k] != 0) leaders.offer({bounds[k], static_cast<std::int64_t>(k)});
  }
  for (std::size_t i = 0; i < last.size(); ++i) bounds[last[i]] = hidden[i];
  auto found = leaders.gather(self_);
  last = items_of(found);
  return found;
}

void NodeWindow::share(const EdgeForm& form, PerSide<std::vector<double>>& bounds,
                       const Ties& ties) {
  const Communicator& comm = graph_.comm();
  const std::size_t width = 2 + form.matrix.rank();
  PerSide<std::vector<std::size_t>> starts;
  std::size_t count = 0;
  for (const Side side : both_sides) {
    for (const auto quota : quotas_[side])
      starts[side].push_back(std::exchange(count, count + quota + 1));
  }

  records_.assign(count * width, 0);
  for (const Side side : both_sides) {
    double* record = records_.data() + starts[side][comm.rank()] * width;
    for (const auto& [bound, index] : local_leaders(side, bounds[side], ties)) {
      *record++ = static_cast<double>(graph_.layout().node(comm.rank(), index) + 1);
      *record++ = bound;
      for (const auto& factor : form.matrix.factors[side]) *record++ = factor[index];
    }
  }
  comm.sum(records_.data(), records_.size());

  for (const Side side : both_sides) {
    members_[side].clear();
    outsiders_[side].clear();
    for (int rank = 0; rank < comm.size(); ++rank) {
      const double* record = records_.data() + starts[side][rank] * width;
      for (std::size_t k = 0; k <= quotas_[side][rank] && record[0] != 0; ++k, record += width) {
        (k < quotas_[side][rank] ? members_ : outsiders_)[side].emplace_back() = {
            {record[1], static_cast<NodeId>(record[0]) - 1}, rank, record + 2};
      }
    }
    if (comm.size() == 1) continue;
    std::vector<Keyed<std::pair<NodeId, std::size_t>>> order;
    for (const Member& member : members_[side])
      order.push_back({member.bound.key, {member.bound.item, order.size()}});
    ties.sort(order);
    const auto by_rank = members_[side];
    for (std::size_t k = 0; k < order.size(); ++k)
      members_[side][k] = by_rank[order[k].item.second];
  }
}

void NodeWindow::widen(Side side, int rank) {
  auto& quota = quotas_[side][rank];
  quota = std::min<std::size_t>(quota * quota_growth,
                                graph_.layout().local_count(rank, graph_.nodes()));
}

void NodeWindow::fit(Side side, const std::vector<Member>& needed) {
  std::vector<std::size_t> counts(quotas_[side].size());
  for (const Member& member : needed) ++counts[member.owner];
  for (std::size_t rank = 0; rank < counts.size(); ++rank) {
    auto& quota = quotas_[side][rank];
    quota = std::max(
        {smallest_quota, counts[rank] + counts[rank] / quota_slack, quota - quota / quota_slack});
  }
}

}  // namespace diaulos

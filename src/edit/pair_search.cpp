#include "edit/pair_search.hpp"

#include <limits>
#include <optional>

#include "edit/box_tree.hpp"

namespace diaulos {
namespace {

constexpr std::size_t smallest_window = 8;
constexpr std::size_t window_growth = 3;

/// A box of at most this many targets is scanned rather than split.
constexpr std::size_t leaf_size = 24;

/// Offers the leaders those pairs of one source that could join them.
struct SourceSearch {
  BoxTree& targets;
  const std::vector<LinkedPairs::Target>& tagged;
  const LinkedPairs& linked;
  const Keys& keys;
  const PairSearch::Filter& filter;
  Leaders<Edge>& leaders;
  NodeId source;
  const double* factors;
  LinkedPairs::Source links{};

  /// No pair with a target of the branch comes before this.
  Keyed<Edge> bound(int branch) const {
    return {keys.bound({factors, factors}, targets.box(branch)),
            {source, targets.branch(branch).first_node}};
  }

  void descend(int branch) const {
    const auto range = targets.branch(branch);
    if (range.end - range.begin <= leaf_size) return scan(range);
    const int half = targets.split(branch);
    std::array<Keyed<Edge>, 2> bounds{bound(half), bound(half + 1)};
    const int better = keys.ties().before(bounds[1], bounds[0]) ? 1 : 0;
    for (const int k : {better, 1 - better}) {
      if (leaders.admits(bounds[k])) descend(half + k);
    }
  }

  void scan(const BoxTree::Branch& range) const {
    for (auto k = range.begin; k < range.end; ++k) {
      const BoxTree::Member& target = targets.member(k);

      const Keyed<Edge> pair{keys.of(factors, target.factors), {source, target.node}};
      if (leaders.admits(pair) && !linked.contains(links, tagged[target.tag]) && filter(pair.item))
        leaders.offer(pair);
    }
  }
};

}  // namespace

PairSearch::PairSearch(const Graph& graph, const std::vector<char>& allowed, bool two_way)
    : graph_(graph),
      two_way_(two_way),
      nodes_(graph.local_nodes()),
      allowed_(allowed),
      offered_(allowed.size()),
      linked_(graph, two_way),
      window_{smallest_window, smallest_window} {}

std::vector<double> PairSearch::bounds(const EdgeForm& form, const Keys& keys, Side side) const {
  // The box around all nodes of the other side; the low corner is negated for the one reduction.
  const int rank = keys.rank();
  std::vector<double> corners(2 * rank);
  for (int r = 0; r < rank; ++r) {
    const auto [low, high] = range_of(form.matrix.factors[opposite(side)][r]);
    corners[r] = -low;
    corners[rank + r] = high;
  }
  graph_.comm().max(corners.data(), corners.size());
  for (int r = 0; r < rank; ++r) corners[r] = -corners[r];
  return keys.bounds(form.matrix.factors[side], nodes_.size(),
                     {corners.data(), corners.data() + rank});
}

// The last window is mostly the next one too. Offered first, its nodes set a bar that spares nearly
// all the others any work.
PairSearch::Window PairSearch::leading_nodes(Side side, const std::vector<double>& bounds,
                                             const Ties& ties, std::size_t count) {
  auto& known = last_window_[side];
  Leaders<NodeId> leaders(count, ties);
  for (const auto k : known) leaders.offer({bounds[k], nodes_[k]});
  leaders.trim();
  for (const auto k : known) offered_[k] = 1;
  for (std::size_t k = 0; (k = leaders.skip(bounds, k)) < bounds.size(); ++k) {
    if (allowed_[k] != 0 && offered_[k] == 0) leaders.offer({bounds[k], nodes_[k]});
  }
  for (const auto k : known) offered_[k] = 0;

  Window window = leaders.gather(graph_.comm());
  const Layout layout = graph_.layout();
  const int rank = graph_.comm().rank();
  known.clear();
  for (const auto& entry : window) {
    if (const auto place = layout.place(entry.item); place.rank == rank)
      known.push_back(place.index);
  }
  return window;
}

std::vector<Keyed<Edge>> PairSearch::best_within(const PerSide<Window>& windows,
                                                 const EdgeForm& form, const Keys& keys,
                                                 std::size_t count, const Filter& filter) {
  const auto source_factors = shared_factors_at(graph_, form, Side::left, items_of(windows.left));
  const auto target_factors = shared_factors_at(graph_, form, Side::right, items_of(windows.right));
  const Layout layout = graph_.layout();
  const int me = graph_.comm().rank();

  std::vector<BoxTree::Member> members;
  std::vector<LinkedPairs::Target> tagged;
  for (std::size_t k = 0; k < windows.right.size(); ++k) {
    const NodeId node = windows.right[k].item;
    if (layout.grid_column(layout.owner(node)) != layout.grid_column(me)) continue;
    members.push_back({node, target_factors.data() + k * keys.rank(), tagged.size()});
    tagged.push_back(linked_.target(node));
  }
  Leaders<Edge> leaders(count, keys.ties());
  if (members.empty()) return leaders.gather(graph_.comm());

  BoxTree targets(std::move(members), keys.rank());
  const Filter wanted = [&](const Edge& edge) {
    return (two_way_ ? edge.source < edge.target : edge.source != edge.target) && filter(edge);
  };
  for (std::size_t k = 0; k < windows.left.size(); ++k) {
    const NodeId source = windows.left[k].item;
    if (layout.grid_row(layout.owner(source)) != layout.grid_row(me)) continue;
    SourceSearch search{targets, tagged,  linked_, keys,
                        wanted,  leaders, source,  source_factors.data() + k * keys.rank()};
    if (!leaders.admits(search.bound(0))) continue;
    search.links = linked_.source(source);
    search.descend(0);
  }
  return leaders.gather(graph_.comm());
}

std::vector<Keyed<Edge>> PairSearch::best(const EdgeForm& form, const Keys& keys, std::size_t count,
                                          const Filter& filter) {
  const Ties& ties = keys.ties();
  const PerSide<std::vector<double>> node_bounds{bounds(form, keys, Side::left),
                                                 bounds(form, keys, Side::right)};
  for (;;) {
    PerSide<Window> windows;
    PerSide<std::optional<Keyed<NodeId>>> outside;
    for (const Side side : both_sides) {
      windows[side] = leading_nodes(side, node_bounds[side], ties, window_[side] + 1);
      if (windows[side].size() <= window_[side]) continue;
      outside[side] = windows[side].back();
      windows[side].pop_back();
    }
    auto found = best_within(windows, form, keys, count, filter);

    // The nodes of a window whose bounds reach the last pair found.
    const auto in_reach = [&](Side side) {
      auto nodes = windows[side];
      const auto falls_short = [&](const auto& node) {
        return !found.empty() && ties.above(found.back().key, node.key);
      };
      nodes.erase(std::remove_if(nodes.begin(), nodes.end(), falls_short), nodes.end());
      return items_of(nodes);
    };
    const PerSide<std::vector<NodeId>> reaching{in_reach(Side::left), in_reach(Side::right)};
    const auto suffices = [&](Side side) {
      if (!outside[side]) return true;
      if (found.size() < count) return false;
      const auto [bound, node] = *outside[side];
      if (side == Side::left) return ties.before(found.back(), {bound, {node, 0}});
      NodeId source = found.back().item.source;
      for (const NodeId other : reaching.left) source = std::min(source, other);
      return ties.before(found.back(), {bound, {source, node}});
    };

    const bool complete = suffices(Side::left) && suffices(Side::right);
    for (const Side side : both_sides) {
      if (complete) {
        // A window shrinks slowly, as one that proves too small costs a second search.
        window_[side] =
            std::max({smallest_window, reaching[side].size() * 9 / 8, window_[side] * 7 / 8});
      } else if (!suffices(side)) {
        window_[side] *= window_growth;
      }
    }
    if (complete) return found;
  }
}

}  // namespace diaulos

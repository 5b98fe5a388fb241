#include "edit/pair_search.hpp"

#include <limits>

#include "edit/pair_stream.hpp"

namespace diaulos {
namespace {

constexpr std::size_t smallest_window = 32;
constexpr std::size_t window_growth = 4;

/// Pairs go to the filter, which is collective, in batches that double up to this size.
constexpr std::size_t longest_draw = 1 << 16;

using Window = std::vector<Keyed<NodeId>>;

BoxTree tree_of(const Graph& graph, const EdgeForm& form, Side side, const Window& window) {
  auto nodes = items_of(window);
  auto factors = shared_factors_at(graph, form, side, nodes);
  return {std::move(nodes), std::move(factors), form.matrix.rank()};
}

/// The first pairs of the stream that pass the filter, as long as they come before `limit`.
std::vector<Keyed<Edge>> draw(PairStream& stream, std::size_t count,
                              const PairSearch::Filter& filter,
                              const std::function<bool(const Keyed<Edge>&)>& within_limit) {
  std::vector<Keyed<Edge>> found;
  bool more = true;
  for (std::size_t drawn = 0; more && found.size() < count;) {
    const auto size = std::min(longest_draw, std::max(count - found.size(), drawn / 4 + 16));
    std::vector<Keyed<Edge>> batch;
    while (more && batch.size() < size) {
      const auto pair = stream.next();
      more = pair && within_limit(*pair);
      if (more) batch.push_back(*pair);
    }
    drawn += batch.size();
    filter(batch);
    found.insert(found.end(), batch.begin(), batch.end());
  }
  found.resize(std::min(found.size(), count));
  return found;
}

}  // namespace

PairSearch::PairSearch(const Graph& graph, std::vector<std::int64_t> allowed)
    : graph_(graph), allowed_(std::move(allowed)), window_{smallest_window, smallest_window} {
  for (const auto index : allowed_)
    nodes_.push_back(graph.layout().node(graph.comm().rank(), index));
}

std::vector<double> PairSearch::bounds(const EdgeForm& form, const Keys& keys, Side side) const {
  // The box around all nodes of the other side; the low corner is negated for the one reduction.
  const int rank = keys.rank();
  std::vector<double> corners(2 * rank, -std::numeric_limits<double>::infinity());
  for (int r = 0; r < rank; ++r) {
    const auto& factor = form.matrix.factors[opposite(side)][r];
    double low = corners[r];
    double high = corners[r];
    for (const auto index : allowed_) {
      low = std::max(low, -factor[index]);
      high = std::max(high, factor[index]);
    }
    corners[r] = low;
    corners[rank + r] = high;
  }
  graph_.comm().max(corners.data(), corners.size());
  for (int r = 0; r < rank; ++r) corners[r] = -corners[r];

  const Keys::Box others{corners.data(), corners.data() + rank};
  std::vector<double> point(rank);
  std::vector<double> result(allowed_.size());
  for (std::size_t k = 0; k < allowed_.size(); ++k) {
    for (int r = 0; r < rank; ++r) point[r] = form.matrix.factors[side][r][allowed_[k]];
    result[k] = keys.bound({point.data(), point.data()}, others);
  }
  return result;
}

Window PairSearch::leading_nodes(const std::vector<double>& bounds, const Ties& ties,
                                 std::size_t count) const {
  Leaders<NodeId> leaders(count, ties);
  for (std::size_t k = 0; k < nodes_.size(); ++k) leaders.offer({bounds[k], nodes_[k]});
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
      windows[side] = leading_nodes(node_bounds[side], ties, window_[side] + 1);
      if (windows[side].empty()) return {};
      if (windows[side].size() <= window_[side]) continue;
      outside[side] = windows[side].back();
      windows[side].pop_back();
    }

    // Whether a pair might come after one whose source, or target, is outside the window.
    const auto overtaken = [&](Side side, const Keyed<Edge>& pair) {
      if (!outside[side] || ties.above(pair.key, outside[side]->key)) return false;
      if (side == Side::left)
        return !ties.before(pair, {outside.left->key, {outside.left->item, 0}});
      NodeId source = pair.item.source;
      for (const auto& [bound, node] : windows.left) {
        if (!ties.above(pair.key, bound)) source = std::min(source, node);
      }
      return !ties.before(pair, {outside.right->key, {source, outside.right->item}});
    };
    PerSide<bool> too_small{outside.left.has_value(), outside.right.has_value()};
    PairStream stream(tree_of(graph_, form, Side::left, windows.left),
                      tree_of(graph_, form, Side::right, windows.right), keys);
    auto found = draw(stream, count, filter, [&](const Keyed<Edge>& pair) {
      const PerSide<bool> lost{overtaken(Side::left, pair), overtaken(Side::right, pair)};
      if (lost.left || lost.right) too_small = lost;
      return !lost.left && !lost.right;
    });

    const bool complete = found.size() == count || (!too_small.left && !too_small.right);
    for (const Side side : both_sides) {
      if (!complete) {
        window_[side] *= too_small[side] ? window_growth : 1;
      } else if (!found.empty()) {
        const auto needed = std::count_if(
            windows[side].begin(), windows[side].end(),
            [&](const auto& node) { return !ties.above(found.back().key, node.key); });
        window_[side] = std::max<std::size_t>(smallest_window, needed + needed / 4);
      }
    }
    if (complete) return found;
  }
}

}  // namespace diaulos

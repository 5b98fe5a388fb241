// In a product, a block exchanges one value for each of its rows and columns that another rank
// owns. So a layout's traffic is the number of distinct (node, block) pairs in which the block is
// not the node's owner's. We count the pairs of a sample of the nodes.
#include "graph/layout/partition.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <diaulos/core/error.hpp>

namespace diaulos {
namespace {

/// About how many of a rank's entries are sampled, which gives the loads to about 2%.
constexpr double sampled_entries = 4096;
/// The traffic is a mean over all ranks, so they share one sample of nodes with this many entries.
constexpr double entries_of_sampled_nodes = 65536;
/// With fewer values than this, a rank's messages cost their latency alone in any layout.
constexpr double least_traffic = 256;
/// A contiguous layout must cut the traffic to this share. Hashing wins close calls, because it
/// also balances the work that follows the node order, such as the search for edges.
constexpr double largest_traffic_share = 0.5;
/// The busiest rank may get this many times the entries that it has with hashing, for its memory.
constexpr double largest_imbalance = 2;
/// Packing, sending and unpacking one value take at least the time of this many entries.
constexpr double entries_per_value = 4;

/// What a product costs.
struct LayoutCost {
  double entries = 0;  ///< Of the busiest rank.
  double traffic = 0;  ///< The values that a rank sends, on average.

  double time() const { return entries + entries_per_value * traffic; }
};

struct LayoutSample {
  std::size_t stride = 1;
  std::size_t node_stride = 1;
  std::vector<Edge> entries;            ///< Every stride-th entry.
  PerSide<std::vector<Edge>> of_nodes;  ///< All entries of one in `node_stride` rows, and columns.
};

LayoutSample draw_sample(const Distribution& matrix) {
  const auto& positions = matrix.entries.positions;
  const double total = matrix.comm.sum(static_cast<double>(positions.size()));
  LayoutSample sample;
  sample.stride = 1 + static_cast<std::size_t>(total / matrix.comm.size() / sampled_entries);
  sample.node_stride = 1 + static_cast<std::size_t>(total / entries_of_sampled_nodes);
  // Ranks that share a row give it one coordinate, so they agree on whether it is drawn.
  const auto drawn = [limit = static_cast<Slot>(~Slot{0} / sample.node_stride)](Slot coordinate) {
    constexpr Slot golden_ratio = 0x9e3779b1U;
    return (coordinate + 1) * golden_ratio <= limit;
  };
  matrix.comm.agree([&] {
    for (std::size_t k = 0; k < positions.size(); k += sample.stride) {
      sample.entries.push_back(matrix.edge_at(positions[k]));
    }
    for (const auto position : positions) {
      if (drawn(position.row)) sample.of_nodes.left.push_back(matrix.edge_at(position));
      if (drawn(position.column)) sample.of_nodes.right.push_back(matrix.edge_at(position));
    }
  });
  return sample;
}

/// A node that a block uses and another rank owns.
struct Ghost {
  NodeId node;
  std::int64_t block;
};

std::vector<Ghost> distinct(std::vector<Ghost> ghosts) {
  const auto key = [](const Ghost& ghost) { return std::pair(ghost.node, ghost.block); };
  std::sort(ghosts.begin(), ghosts.end(), [&](auto& a, auto& b) { return key(a) < key(b); });
  const auto same = [&](auto& a, auto& b) { return key(a) == key(b); };
  ghosts.erase(std::unique(ghosts.begin(), ghosts.end(), same), ghosts.end());
  return ghosts;
}

LayoutCost estimate_cost(const Distribution& matrix, const LayoutSample& sample,
                         const Layout& layout) {
  const Communicator& comm = matrix.comm;
  std::vector<std::int64_t> loads(comm.size());
  for (const Edge& edge : sample.entries) ++loads[layout.owner(edge)];
  comm.sum(loads.data(), loads.size());

  std::size_t pairs = 0;
  for (const Side side : both_sides) {
    std::vector<Ghost> ghosts;
    for (const Edge& edge : sample.of_nodes[side]) {
      const NodeId node = side == Side::left ? edge.source : edge.target;
      const int block = layout.owner(edge);
      if (block != layout.owner(node)) ghosts.push_back({node, block});
    }
    const auto owner = [&](const Ghost& ghost) { return matrix.layout.owner(ghost.node); };
    pairs += distinct(comm.route(distinct(std::move(ghosts)), owner)).size();
  }
  const auto busiest = static_cast<double>(*std::max_element(loads.begin(), loads.end()));
  return {static_cast<double>(sample.stride) * busiest,
          comm.sum(static_cast<double>(sample.node_stride * pairs)) / comm.size()};
}

std::vector<NodeId> equal_runs(int ranks, std::int64_t nodes) {
  std::vector<NodeId> first_nodes(ranks);
  for (std::int64_t r = 0; r < ranks; ++r) {
    first_nodes[r] = nodes / ranks * r + std::min(r, nodes % ranks);
  }
  return first_nodes;
}

}  // namespace

Layout initial_layout(int ranks, const LayoutOptions& options, std::int64_t nodes) {
  const auto& given = options.first_nodes;
  if (!given.empty() && given.size() != static_cast<std::size_t>(ranks)) {
    throw InvalidArgument(
        fmt::format("{} first nodes were given for {} ranks", given.size(), ranks));
  }
  // Made in any case, so that bad first nodes are refused before the entries are read.
  const auto contiguous =
      Layout::contiguous(given.empty() ? equal_runs(ranks, nodes) : given, options.grid_columns);
  return options.partition == Partition::contiguous ? contiguous
                                                    : Layout(ranks, options.grid_columns);
}

std::optional<Layout> better_layout(const Distribution& hashed,
                                    const std::vector<NodeId>& first_nodes) {
  const int ranks = hashed.comm.size();
  if (ranks == 1) return std::nullopt;
  const LayoutSample sample = draw_sample(hashed);
  const LayoutCost present = estimate_cost(hashed, sample, hashed.layout);
  if (present.traffic < least_traffic) return std::nullopt;

  const auto nodes = std::max(hashed.sizes.left, hashed.sizes.right);
  for (const auto& runs : {first_nodes, equal_runs(ranks, nodes)}) {
    if (runs.empty()) continue;
    const auto layout = Layout::contiguous(runs, hashed.layout.grid_columns());
    if (!Distribution::fits(layout, hashed.sizes)) continue;
    const LayoutCost cost = estimate_cost(hashed, sample, layout);
    if (cost.traffic <= largest_traffic_share * present.traffic &&
        cost.entries <= largest_imbalance * present.entries && cost.time() < present.time()) {
      return layout;
    }
  }
  return std::nullopt;
}

}  // namespace diaulos

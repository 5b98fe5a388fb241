#include "edit/search/pair_search.hpp"

#include <array>
#include <optional>

#include "centrality/series/frechet_entries.hpp"
#include "edit/search/box_tree.hpp"
#include "graph/matrix/node_values.hpp"

namespace diaulos {
namespace {

/// A box of at most this many targets is scanned rather than split.
constexpr std::size_t leaf_size = 24;

/// Up to this many edges, each rank's leaders are padded to one length and shared in one reduction.
constexpr std::size_t longest_padded_list = 128;

/// A source gets a flag for each target once a search has met `many_taken` of its pairs that are
/// already edges, and at least one such pair for every `flags_per_taken` targets.
constexpr std::size_t many_taken = 2;
constexpr std::size_t flags_per_taken = 64;

/// A branch-and-bound search for the best targets of one source.
struct SourceSearch {
  BoxTree& targets;
  const std::vector<PairSearch::Target>& tagged;
  const LinkedPairs& linked;
  const Keys& keys;
  const PairSearch::Filter& filter;
  Leaders<Edge>& leaders;
  NodeId source;
  const double* factors;
  std::optional<LinkedPairs::Source> links{};
  char* taken = nullptr;
  std::size_t refusals = 0;

  /// The highest key, and the first edge in node order, that the targets of a branch could give.
  Keyed<Edge> bound(int branch) const {
    return {keys.bound({factors, factors}, targets.box(branch)),
            {source, targets.branch(branch).first_node}};
  }

  void descend(int branch) {
    const auto range = targets.branch(branch);
    if (range.end - range.begin <= leaf_size) return scan(range);
    const int half = targets.split(branch);
    std::array<Keyed<Edge>, 2> bounds{bound(half), bound(half + 1)};
    const int better = keys.ties().before(bounds[1], bounds[0]) ? 1 : 0;
    for (const int k : {better, 1 - better}) {
      if (leaders.admits(bounds[k])) descend(half + k);
    }
  }

  void scan(const BoxTree::Branch& range) {
    for (auto k = range.begin; k < range.end; ++k) {
      const BoxTree::Member& target = targets.member(k);
      const auto& [column, flag] = tagged[target.tag];
      if (taken != nullptr && taken[flag] != 0) continue;
      const Keyed<Edge> pair{keys.of(factors, target.factors), {source, target.node}};
      if (!leaders.admits(pair)) continue;
      if (!links) links = linked.source(source);
      if (!linked.contains(*links, column) && filter(pair.item)) {
        leaders.offer(pair);
        continue;
      }
      ++refusals;
      if (taken != nullptr) taken[flag] = 1;
    }
  }
};

}  // namespace

PairSearch::PairSearch(const Graph& graph, const PerSide<std::vector<char>>& allowed, bool two_way)
    : graph_(graph), two_way_(two_way), linked_(graph, two_way), window_(graph, allowed) {}

PerSide<std::vector<double>> PairSearch::node_bounds(const EdgeForm& form, const Keys& keys) const {
  // The box around all nodes of each side. The low corners are negated, so that one maximum serves.
  const std::size_t rank = keys.rank();
  std::vector<double> corners(4 * rank);
  const PerSide<double*> boxes{corners.data(), corners.data() + 2 * rank};
  for (const Side side : both_sides) {
    for (std::size_t r = 0; r < rank; ++r) {
      const auto [low, high] = window_.range_among_allowed(side, form.matrix.factors[side][r]);
      boxes[side][r] = -low;
      boxes[side][rank + r] = high;
    }
  }
  graph_.comm().max(corners.data(), corners.size());
  // A side without any allowed node has no box.
  for (const Side side : both_sides) {
    if (rank > 0 && -boxes[side][0] > boxes[side][rank]) std::fill_n(boxes[side], 2 * rank, 0);
  }

  const auto nodes = graph_.layout().local_count(graph_.comm().rank(), graph_.nodes());
  PerSide<std::vector<double>> bounds;
  for (const Side side : both_sides) {
    double* const others = boxes[opposite(side)];
    std::transform(others, others + rank, others, std::negate<>());
    bounds[side] = keys.bounds(form.matrix.factors[side], nodes, {others, others + rank});
  }
  return bounds;
}

std::vector<Keyed<Edge>> PairSearch::merged(Leaders<Edge>& leaders, std::size_t count,
                                            const Ties& ties) const {
  const Communicator& comm = graph_.comm();
  if (comm.size() == 1 || count > longest_padded_list) return leaders.gather(comm);
  constexpr std::size_t width = 3;  // Source + 1, target and key.
  std::vector<double> records(width * count * comm.size());
  double* record = records.data() + width * count * comm.rank();
  for (const auto& [key, edge] : leaders.gather(self_)) {
    *record++ = static_cast<double>(edge.source + 1);
    *record++ = static_cast<double>(edge.target);
    *record++ = key;
  }
  comm.sum(records.data(), records.size());

  Leaders<Edge> all(count, ties);
  for (std::size_t k = 0; k < records.size(); k += width) {
    if (records[k] == 0) continue;
    all.offer({records[k + 2],
               {static_cast<NodeId>(records[k]) - 1, static_cast<NodeId>(records[k + 1])}});
  }
  return all.gather(self_);
}

PairSearch::Target PairSearch::target(NodeId node) {
  if (taken_.empty()) return {linked_.target(node), 0};
  const std::size_t known = flagged_targets_.size();
  Target& entry = flagged_targets_.at({node, node});
  if (flagged_targets_.size() > known) entry = {linked_.target(node), known};
  return entry;
}

std::vector<Keyed<Edge>> PairSearch::best_in_window(const Keys& keys, std::size_t count,
                                                    const Filter& filter) {
  const Layout& layout = graph_.layout();
  const int me = graph_.comm().rank();

  std::vector<BoxTree::Member> members;
  std::vector<Target> tagged;
  members.reserve(window_.members(Side::right).size());
  tagged.reserve(members.capacity());
  for (const auto& target : window_.members(Side::right)) {
    if (layout.grid_column(target.owner) != layout.grid_column(me)) continue;
    members.emplace_back() = {target.bound.item, target.factors, tagged.size()};
    tagged.emplace_back() = this->target(target.bound.item);
  }
  Leaders<Edge> leaders(count, keys.ties());
  if (members.empty()) return merged(leaders, count, keys.ties());

  BoxTree targets(std::move(members), keys.rank());
  const Filter wanted = [&](const Edge& edge) {
    return (two_way_ ? edge.source < edge.target : edge.source != edge.target) && filter(edge);
  };
  for (const auto& source : window_.members(Side::left)) {
    if (layout.grid_row(source.owner) != layout.grid_row(me)) continue;
    SourceSearch search{targets, tagged,  linked_,           keys,
                        wanted,  leaders, source.bound.item, source.factors};
    if (!leaders.admits(search.bound(0))) continue;
    const auto flags = taken_.find(search.source);
    if (flags != taken_.end()) {
      flags->second.resize(flagged_targets_.size());
      search.taken = flags->second.data();
    }
    // No bound knows which pairs are taken, so the tree would not spare such a source much.
    search.taken != nullptr ? search.scan(targets.branch(0)) : search.descend(0);
    if (lineage_ != 0 && search.refusals >= std::max(many_taken, tagged.size() / flags_per_taken))
      taken_.try_emplace(search.source);
  }
  return merged(leaders, count, keys.ties());
}

std::vector<Keyed<Edge>> PairSearch::best(const EdgeForm& form, const Keys& keys, std::size_t count,
                                          const Filter& filter, std::uint64_t lineage) {
  const EdgeTable<double>* const listed = form.matrix.listed.get();
  if (listed != nullptr) lineage = 0;
  if (std::exchange(lineage_, lineage) != lineage) {
    taken_.clear();
    flagged_targets_ = {};
  }
  if (listed == nullptr) return best_by_factors(form, keys, count, filter);

  Leaders<Edge> leaders(count, keys.ties());
  const auto unlisted = best_by_factors(
      form, keys, count, [&](const Edge& edge) { return listed->get(edge) == 0 && filter(edge); });
  for (std::size_t k = 0; k < unlisted.size() && graph_.comm().rank() == 0; ++k)
    leaders.offer(unlisted[k]);
  std::vector<Keyed<Edge>> open;
  std::vector<Edge> pairs;
  listed->for_each([&](const Edge& edge, double entry) {
    const Keyed<Edge> pair{keys.of_entry(entry), edge};
    if (edge.source == edge.target || !leaders.admits(pair) || !filter(edge) ||
        linked_.contains(linked_.source(edge.source), linked_.target(edge.target)))
      return;
    open.push_back(pair);
    pairs.push_back(edge);
  });
  const auto ends = ends_of(pairs);
  const auto sources = values_at(graph_, window_.allowed(Side::left), ends.left);
  const auto targets = values_at(graph_, window_.allowed(Side::right), ends.right);
  for (std::size_t k = 0; k < open.size(); ++k) {
    if (sources[k] != 0 && targets[k] != 0) leaders.offer(open[k]);
  }
  return leaders.gather(graph_.comm());
}

std::vector<Keyed<Edge>> PairSearch::best_by_factors(const EdgeForm& form, const Keys& keys,
                                                     std::size_t count, const Filter& filter) {
  const Ties& ties = keys.ties();
  auto bounds = node_bounds(form, keys);
  for (;;) {
    window_.share(form, bounds, ties);
    auto found = best_in_window(keys, count, filter);

    // The members whose bounds reach the last pair found.
    PerSide<std::vector<NodeWindow::Member>> reaching;
    for (const Side side : both_sides) {
      for (const auto& member : window_.members(side)) {
        if (found.empty() || !ties.above(found.back().key, member.bound.key))
          reaching[side].push_back(member);
      }
    }
    NodeId first_source = found.empty() ? 0 : found.back().item.source;
    for (const auto& member : reaching.left)
      first_source = std::min(first_source, member.bound.item);

    bool complete = true;
    for (const Side side : both_sides) {
      for (const auto& outsider : window_.outsiders(side)) {
        const auto [bound, node] = outsider.bound;
        const Edge earliest = side == Side::left ? Edge{node, 0} : Edge{first_source, node};
        if (found.size() == count && ties.before(found.back(), {bound, earliest})) continue;
        window_.widen(side, outsider.owner);
        complete = false;
      }
    }
    if (!complete) continue;
    for (const Side side : both_sides) window_.fit(side, reaching[side]);
    return found;
  }
}

}  // namespace diaulos

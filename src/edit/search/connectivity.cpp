#include "edit/search/connectivity.hpp"

#include <algorithm>

#include "core/region.hpp"
#include "graph/algorithms/components.hpp"
#include "graph/algorithms/union_find.hpp"
#include "graph/layout/index_set.hpp"

namespace diaulos {
namespace {

/// Checking a rewiring in its order takes the square of its length.
constexpr std::size_t most_edits_in_order = 4000;

/// Each of `edges` as a link between components of the graph without `ignored`. Returns the number
/// of those components that the links touch, which are numbered from 0.
std::size_t contract(const Graph& graph, const std::vector<Edge>& ignored, bool two_way,
                     std::vector<Edge>& edges) {
  const Region region("diaulos::edit::connectivity");
  const Layout& layout = graph.layout();
  const int rank = graph.comm().rank();
  const auto for_each_own = [&](const auto& visit) {
    for (Edge edge : ignored) {
      for (int way = two_way ? 2 : 1; way > 0; --way, edge = edge.reversed()) {
        if (layout.ranks() == 1 || layout.owner(edge) == rank) visit(edge);
      }
    }
  };
  // As compressed rows, because the graph's edges come row by row.
  IndexSet sources(graph.nodes());
  for_each_own([&](const Edge& edge) { sources.insert(edge.source); });
  sources.seal();
  std::vector<std::size_t> starts(sources.size() + 1);
  for_each_own([&](const Edge& edge) { ++starts[sources.number(edge.source)]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<NodeId> targets(starts.back());
  for_each_own(
      [&](const Edge& edge) { targets[--starts[sources.number(edge.source)]] = edge.target; });
  // Few edges join two parts of the forest so far, so a row is sorted only when it is asked about.
  std::vector<bool> sorted(sources.size());
  const auto roots = weak_components_without(graph, [&](const Edge& edge) {
    if (!sources.contains(edge.source)) return false;
    constexpr std::ptrdiff_t short_row = 32;
    const auto row = sources.number(edge.source);
    NodeId* const first = targets.data() + starts[row];
    NodeId* const last = targets.data() + starts[row + 1];
    if (last - first <= short_row) return std::count(first, last, edge.target) > 0;
    if (!sorted[row]) std::sort(first, last);
    sorted[row] = true;
    return std::binary_search(first, last, edge.target);
  });

  const bool alone = layout.ranks() == 1;
  std::vector<NodeId> ends;
  ends.reserve(2 * edges.size());
  for (const Edge& edge : edges) {
    for (const NodeId node : {edge.source, edge.target}) {
      const auto place = alone ? Layout::Place{rank, node} : layout.place(node);
      ends.push_back(place.rank == rank ? roots[place.index] : 0);
    }
  }
  graph.comm().sum(ends.data(), ends.size());
  IndexSet touched(graph.nodes());
  for (const NodeId root : ends) touched.insert(root);
  touched.seal();
  for (std::size_t k = 0; k < edges.size(); ++k)
    edges[k] = {touched.number(ends[2 * k]), touched.number(ends[2 * k + 1])};
  return touched.size();
}

}  // namespace

Contraction::Contraction(const Graph& graph, const std::vector<Edge>& edges, bool two_way)
    : links_(edges), gone_(edges.size()), components_(contract(graph, edges, two_way, links_)) {
  places_.reserve(edges.size());
  for (std::size_t k = 0; k < edges.size(); ++k) places_.at(edges[k]) = k + 1;
}

void Contraction::note(const Edit& edit) {
  if (links_.empty()) return;
  if (const auto place = places_.get(edit.edge); place > 0 && edit.action == Action::remove) {
    gone_[place - 1] = true;
  } else {
    *this = {};
  }
}

bool Contraction::covers(const std::vector<Edge>& edges) const {
  return std::all_of(edges.begin(), edges.end(),
                     [&](const Edge& edge) { return places_.get(edge) > 0; });
}

std::vector<bool> Contraction::removable_in_turn(const std::vector<Edge>& edges) const {
  std::vector<std::size_t> places;
  places.reserve(edges.size());
  auto left_out = gone_;
  for (const Edge& edge : edges) left_out[places.emplace_back(places_.get(edge) - 1)] = true;
  UnionFind sets(components_);
  for (std::size_t k = 0; k < links_.size(); ++k) {
    if (!left_out[k]) sets.unite(links_[k].source, links_[k].target);
  }
  std::vector<bool> removable(edges.size());
  for (auto k = edges.size(); k-- > 0;)
    removable[k] = !sets.unite(links_[places[k]].source, links_[places[k]].target);
  return removable;
}

std::vector<bool> removable_in_turn(const Graph& graph, const std::vector<Edge>& edges,
                                    bool two_way) {
  auto links = edges;
  UnionFind sets(contract(graph, edges, two_way, links));
  std::vector<bool> removable(edges.size());
  for (auto k = edges.size(); k-- > 0;)
    removable[k] = !sets.unite(links[k].source, links[k].target);
  return removable;
}

bool keeps_components(const Graph& graph, const std::vector<Edit>& edits) {
  auto links = edges_of(edits);
  std::vector<Edge> removed;
  for (const Edit& edit : edits) {
    if (edit.action == Action::remove) removed.push_back(edit.edge);
  }
  const auto components = contract(graph, removed, false, links);
  for (std::size_t now = 0; now < edits.size(); ++now) {
    if (edits[now].action != Action::remove || links[now].source == links[now].target) continue;
    if (edits.size() > most_edits_in_order) return false;
    UnionFind sets(components);
    for (std::size_t k = 0; k < edits.size(); ++k) {
      if (edits[k].action == Action::add ? k < now : k > now)
        sets.unite(links[k].source, links[k].target);
    }
    if (sets.unite(links[now].source, links[now].target)) return false;
  }
  return true;
}

}  // namespace diaulos

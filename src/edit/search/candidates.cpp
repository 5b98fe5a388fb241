#include "edit/search/candidates.hpp"

#include <algorithm>

#include "core/region.hpp"
#include "graph/matrix/node_values.hpp"

namespace diaulos {
namespace {

Edge ascending(const Edge& edge) {
  return edge.source <= edge.target ? edge : edge.reversed();
}

auto each_of(const std::vector<Keyed<Edge>>& edges) {
  return [&edges](const auto& visit) {
    for (const auto& [weight, edge] : edges) visit(edge, weight);
  };
}

}  // namespace

PerSide<std::vector<double>> weights_both_ways(const Graph& graph, std::vector<Edge> edges,
                                               bool two_way) {
  const auto forward = graph.weights(edges);
  for (Edge& edge : edges) edge = edge.reversed();
  return {forward, two_way ? graph.weights(edges) : forward};
}

std::vector<double> mean_weights(const Graph& graph, const std::vector<Edge>& edges, bool two_way) {
  auto [means, backward] = weights_both_ways(graph, edges, two_way);
  for (std::size_t k = 0; k < means.size(); ++k) means[k] = (means[k] + backward[k]) / 2;
  return means;
}

/// This rank's share of the edges in a list that all ranks have, keeping only existing edges or
/// only absent ones, by kind_.
std::vector<Candidates::Weighted> Candidates::own_share(std::vector<Edge> edges) const {
  if (options_.symmetric) std::transform(edges.begin(), edges.end(), edges.begin(), ascending);
  std::sort(edges.begin(), edges.end());
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  const auto [forward, backward] = weights_both_ways(graph_, edges, options_.symmetric);
  const bool existing = kind_ == EdgeKind::existing;
  std::vector<Weighted> own;
  for (std::size_t k = 0; k < edges.size(); ++k) {
    if (graph_.layout().owner(edges[k]) != graph_.comm().rank()) continue;
    if (edges[k].source == edges[k].target && (options_.symmetric || !existing)) continue;
    if ((forward[k] != 0) == existing && (backward[k] != 0) == existing)
      own.push_back({(forward[k] + backward[k]) / 2, edges[k]});
  }
  return own;
}

/// This rank's share of the pairs that are joined both ways.
std::vector<Candidates::Weighted> Candidates::existing_pairs() const {
  std::vector<Weighted> edges;
  graph_.for_each_local_edge([&](const Edge& edge, double weight) {
    edges.push_back({weight, ascending(edge)});
  });
  edges = graph_.comm().route(
      edges, [&](const Weighted& edge) { return graph_.layout().owner(edge.item); });
  std::sort(edges.begin(), edges.end(),
            [](const auto& a, const auto& b) { return a.item < b.item; });
  std::vector<Weighted> pairs;
  for (std::size_t k = 1; k < edges.size(); ++k) {
    if (edges[k].item == edges[k - 1].item)
      pairs.push_back({(edges[k].key + edges[k - 1].key) / 2, edges[k].item});
  }
  return pairs;
}

/// Lists the edges that `for_each` visits, if they are allowed.
template <class ForEach>
void Candidates::store(ForEach for_each) {
  PerSide<IndexSet> ends{IndexSet(graph_.nodes()), IndexSet(graph_.nodes())};
  std::size_t count = 0;
  for_each([&](const Edge& edge, double /*weight*/) {
    ends.left.insert(edge.source);
    ends.right.insert(edge.target);
    ++count;
  });
  PerSide<std::vector<char>> allowed;
  for (const Side side : both_sides) {
    ends[side].seal();
    ends_[side] = ends[side].members();
    allowed[side] = values_at(graph_, allowed_, ends_[side]);
  }
  list_.reserve(count);
  const bool weighted = kind_ == EdgeKind::existing && graph_.weighted();
  for_each([&](const Edge& edge, double weight) {
    const auto source = static_cast<std::uint32_t>(ends.left.number(edge.source));
    const auto target = static_cast<std::uint32_t>(ends.right.number(edge.target));
    if (allowed.left[source] == 0 || allowed.right[target] == 0 || protected_.contains(edge))
      return;
    list_.push_back({source, target});
    if (weighted) weights_.push_back(weight);
  });
  if (weighted)
    heaviest_ = graph_.comm().max(
        weights_.empty() ? 0 : *std::max_element(weights_.begin(), weights_.end()));
}

Candidates::Candidates(const Graph& graph, EdgeKind kind, const EditOptions& options,
                       const std::vector<char>& allowed)
    : graph_(graph), kind_(kind), options_(options), allowed_(allowed) {
  for (const Edge& edge : options.protect)
    protected_.insert(options.symmetric ? ascending(edge) : edge);

  if (options.candidates) {
    store(each_of(own_share(*options.candidates)));
  } else if (kind == EdgeKind::absent) {
    search_.emplace(graph, allowed, options.symmetric);
  } else if (options.symmetric) {
    store(each_of(existing_pairs()));
  } else {
    store([&](const auto& visit) { graph.for_each_local_edge(visit); });
  }
}

void Candidates::list_all() {
  if (listed()) return;
  std::vector<Edge> all;
  for (NodeId source = 0; source < graph_.nodes(); ++source) {
    for (NodeId target = 0; target < graph_.nodes(); ++target) all.push_back({source, target});
  }
  store(each_of(own_share(std::move(all))));
  search_.reset();
}

std::vector<Edge> Candidates::local_list() const {
  std::vector<Edge> edges;
  edges.reserve(list_.size());
  for (const auto& [source, target] : list_)
    edges.push_back({ends_.left[source], ends_.right[target]});
  return edges;
}

std::vector<Keyed<Edge>> Candidates::best(const EdgeForm& form, const Keys& keys,
                                          const Request& request) {
  const Region region("diaulos::edit::search");
  const auto is_open = [&](const Edge& edge) {
    return !request.excluded.contains(edge) && !protected_.contains(edge);
  };
  if (search_) return search_->best(form, keys, request.count, is_open, request.excluded.lineage());

  const auto sources = factors_at(graph_, form, Side::left, ends_.left);
  const auto targets = factors_at(graph_, form, Side::right, ends_.right);
  const std::size_t rank = keys.rank();
  Leaders<Edge> leaders(request.count, keys.ties());
  const bool by_weight = form.by_weight && !weights_.empty();
  for (std::size_t k = 0; k < list_.size(); ++k) {
    const auto [source, target] = list_[k];
    double key = keys.of(sources.data() + source * rank, targets.data() + target * rank);
    if (const auto* listed = form.matrix.listed.get()) {
      if (const double entry = listed->get({ends_.left[source], ends_.right[target]}); entry != 0)
        key = keys.of_entry(entry);
    }
    if (by_weight) key = keys.weighted(key, weights_[k]);
    if (!leaders.may_admit(key)) continue;
    const Keyed<Edge> entry{key, {ends_.left[source], ends_.right[target]}};
    if (leaders.admits(entry) && is_open(entry.item)) leaders.offer(entry);
  }
  return leaders.gather(graph_.comm());
}

std::vector<Keyed<Edge>> Candidates::best(const std::function<double(const Edge&)>& key,
                                          const Ties& ties, const Request& request) const {
  Leaders<Edge> leaders(request.count, ties);
  for (const auto& [source, target] : list_) {
    const Edge edge{ends_.left[source], ends_.right[target]};
    if (!request.excluded.contains(edge)) leaders.offer({key(edge), edge});
  }
  return leaders.gather(graph_.comm());
}

}  // namespace diaulos

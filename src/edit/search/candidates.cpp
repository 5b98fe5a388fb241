#include "edit/search/candidates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <diaulos/core/error.hpp>

#include "core/region.hpp"
#include "graph/matrix/block_entries.hpp"
#include "graph/matrix/node_values.hpp"

namespace diaulos {
namespace {

/// A list of all absent edges takes 16 bytes for each, and a ranking passes over it.
constexpr double most_pairs_to_list = 2e7;

auto each_of(const std::vector<Keyed<Edge>>& edges) {
  return [&edges](const auto& visit) {
    for (const auto& [weight, edge] : edges) visit(edge, weight);
  };
}

/// The least of each factor over some nodes, and then the greatest.
std::vector<double> corners_around(const UnsetVector<double>& factors, std::size_t rank) {
  std::vector<double> corners(2 * rank);
  for (std::size_t r = 0; r < rank; ++r) {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
#pragma omp simd reduction(min : low) reduction(max : high)
    for (std::size_t k = 0; k < factors.size() / rank; ++k) {
      low = std::min(low, factors[k * rank + r]);
      high = std::max(high, factors[k * rank + r]);
    }
    corners[r] = low;
    corners[rank + r] = high;
  }
  return corners;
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

/// This rank's share of the nodes, or of those in a list that all ranks have.
std::vector<Candidates::Weighted> Candidates::own_nodes(
    const std::optional<std::vector<Edge>>& loops) const {
  const EdgeSet listed(loops.value_or(std::vector<Edge>()));
  std::vector<Weighted> own;
  for (const NodeId node : graph_.local_nodes()) {
    if (!loops || listed.contains({node, node})) own.push_back({1, {node, node}});
  }
  return own;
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
    allowed[side] = values_at(graph_, allowed_[side], ends_[side]);
  }
  const bool weighted = kind_ == EdgeKind::existing && graph_.weighted() && !of_nodes_;
  const bool costed = limits_.has_costs();
  const auto add = [&](const Edge& edge, double weight) {
    const auto source = static_cast<std::uint32_t>(ends.left.number(edge.source));
    const auto target = static_cast<std::uint32_t>(ends.right.number(edge.target));
    if (allowed.left[source] == 0 || allowed.right[target] == 0 || protected_.contains(edge))
      return;
    if (costed) {
      const double cost = limits_.look_up_cost(edge);
      if (cost == HUGE_VAL || cost > options_.budget.value_or(cost)) return;
      if (options_.budget) costs_.push_back(cost);
    }
    if (list_.empty() || list_.back().left != source) run_starts_.push_back(list_.size());
    list_.push_back({source, target});
    if (weighted) weights_.push_back(weight);
  };
  const Communicator& comm = graph_.comm();
  comm.agree([&] {
    if (!costed) list_.reserve(count);
    for_each(add);
    run_starts_.push_back(list_.size());
  });
  if (weighted) heaviest_ = std::max(0.0, comm.max(range_of(weights_).second));
  if (!options_.budget) return;
  dearest_ = std::max(0.0, comm.max(range_of(costs_).second));
  cheapest_ = std::min(dearest_, comm.min(range_of(costs_).first));
}

bool Candidates::store_all_edges() {
  const Communicator& comm = graph_.comm();
  const auto& allowed = allowed_.left;
  if (comm.any(protected_.size() > 0 || limits_.has_costs() ||
               std::find(allowed.begin(), allowed.end(), 0) != allowed.end()))
    return false;
  const auto block = BlockEntries::of(graph_);
  if (!block) return false;
  const Csr& rows = block->rows;
  comm.agree([&] {
    ends_ = {*block->nodes.left, *block->nodes.right};
    reserve_gradually(list_, rows.indices.size());
    list_.resize(rows.indices.size());
    std::unique_copy(rows.starts.begin(), rows.starts.end(), std::back_inserter(run_starts_));
    weights_ = rows.weights;
  });
  constexpr std::size_t task_entries = std::size_t{1} << 18U;
  parallel::for_runs("diaulos::edit::candidates", list_.size(), task_entries,
                     [&](std::int64_t first, std::int64_t end) {
                       auto row = std::upper_bound(rows.starts.begin(), rows.starts.end(), first) -
                                  rows.starts.begin() - 1;
                       for (auto k = first; k < end; ++k) {
                         while (rows.starts[row + 1] == k) ++row;
                         list_[k] = {static_cast<std::uint32_t>(row), rows.indices[k]};
                       }
                     });
  if (graph_.weighted()) heaviest_ = std::max(0.0, comm.max(range_of(weights_).second));
  return true;
}

Candidates::Candidates(const Graph& graph, EdgeKind kind, const EditOptions& options,
                       const Limits& limits, const std::vector<char>& allowed, bool of_nodes)
    : graph_(graph),
      kind_(kind),
      options_(options),
      limits_(limits),
      of_nodes_(of_nodes),
      allowed_{allowed, allowed} {
  for (const Edge& edge : options.protect)
    protected_.insert(options.symmetric ? ascending(edge) : edge);
  if (kind == EdgeKind::absent && graph.labels().two_mode()) {
    const auto nodes = graph.local_nodes();
    for (std::size_t i = 0; i < nodes.size(); ++i)
      allowed_[graph.labels().may_be(Side::left, nodes[i]) ? Side::right : Side::left][i] = 0;
  }

  auto given = options.candidates;
  if (!given && options.costs) {
    given.emplace();
    for (const EdgeValue& entry : *options.costs) given->push_back(entry.edge);
  }
  if (of_nodes) {
    store(each_of(own_nodes(given)));
  } else if (given) {
    store(each_of(own_share(std::move(*given))));
  } else if (kind == EdgeKind::absent) {
    search_.emplace(graph, allowed_, options.symmetric);
    if (options.cost_function) list_all();
  } else if (options.symmetric) {
    store(each_of(existing_pairs()));
  } else if (!store_all_edges()) {
    store([&](const auto& visit) { graph.for_each_local_edge(visit); });
  }
}

void Candidates::list_all() {
  if (listed()) return;
  const Communicator& comm = graph_.comm();
  const auto nodes = graph_.local_nodes();
  PerSide<std::vector<NodeId>> ends;
  double pairs = options_.symmetric && !graph_.labels().two_mode() ? 0.5 : 1;
  for (const Side side : both_sides) {
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      if (allowed_[side][i] != 0) ends[side].push_back(nodes[i]);
    }
    pairs *= comm.sum(static_cast<double>(ends[side].size()));
  }
  if (pairs > most_pairs_to_list) {
    throw InvalidArgument(fmt::format(
        "a cost function must be asked about every candidate, and there are {:.0f} million; list "
        "the candidates, or keep to a top share of the nodes",
        pairs / 1e6));
  }
  for (const Side side : both_sides) ends[side] = comm.gather_all(ends[side]);
  const LinkedPairs& linked = search_->linked();
  std::vector<LinkedPairs::Target> columns;
  columns.reserve(ends.right.size());
  for (const NodeId target : ends.right) columns.push_back(linked.target(target));
  store([&](const auto& visit) {
    for (const NodeId source : ends.left) {
      const auto row = linked.source(source);
      for (const auto& column : columns) {
        const Edge edge{source, column.node};
        if ((options_.symmetric ? source < edge.target : source != edge.target) &&
            graph_.layout().owner(edge) == comm.rank() && !linked.contains(row, column))
          visit(edge, 0);
      }
    }
  });
  search_.reset();
}

std::vector<Edge> Candidates::local_list() const {
  std::vector<Edge> edges;
  edges.reserve(list_.size());
  for (std::size_t k = 0; k < list_.size(); ++k) edges.push_back(edge_at(k));
  return edges;
}

std::size_t Candidates::most_affordable(std::size_t most) const {
  for (std::size_t count = std::min<std::size_t>(most, 256);; count = std::min(most, 8 * count)) {
    Leaders<Edge> cheapest(count, {});
    for (std::size_t k = 0; k < costs_.size(); ++k) cheapest.offer({-costs_[k], edge_at(k)});
    double sum = 0;
    std::size_t affordable = 0;
    for (const auto& entry : cheapest.gather(graph_.comm()))
      affordable += limits_.affords(sum -= entry.key) ? 1 : 0;
    if (affordable < count || count == most) return affordable;
  }
}

bool Candidates::is_open(std::size_t place, const Request& request) const {
  const Edge edge = edge_at(place);
  if (request.within_limits &&
      ((!costs_.empty() && !limits_.affords(costs_[place])) || !limits_.has_room(edge)))
    return false;
  return !request.excluded.contains(edge);
}

std::vector<Keyed<Edge>> Candidates::best(const EdgeForm& form, const Keys& keys,
                                          const Request& request) {
  const Region region("diaulos::edit::search");
  if (search_) {
    search_->pass_over(request.within_limits ? limits_.full_nodes() : std::vector<NodeId>());
    const auto is_free = [&](const Edge& edge) {
      return !request.excluded.contains(edge) && !protected_.contains(edge);
    };
    return search_->best(form, keys, request.count, is_free, request.excluded.lineage());
  }

  const auto factors_at_ends = [&](Side side) {
    auto& fetch = at_ends_[side];
    return (fetch ? *fetch : fetch.emplace(graph_, ends_[side]))(form.matrix.factors[side]);
  };
  const auto sources = factors_at_ends(Side::left);
  const auto targets = factors_at_ends(Side::right);
  const std::size_t rank = keys.rank();
  Leaders<Edge> leaders(request.count, keys.ties());
  leaders.reserve(list_.size());
  const bool priced = request.pricing.applies();
  const bool by_weight = form.by_weight && !weights_.empty();
  const auto* const listed = form.matrix.listed.get();
  // Once the leaders are good, a bound over all targets dismisses most sources with all their
  // edges.
  const bool has_bounds = !priced && !by_weight && listed == nullptr;
  const std::vector<double> corners = corners_around(targets, rank);
  const Keys::Box all_targets{corners.data(), corners.data() + rank};
  for (std::size_t run = 0; run + 1 < run_starts_.size(); ++run) {
    const double* const source = sources.data() + list_[run_starts_[run]].left * rank;
    if (has_bounds && !leaders.may_admit(keys.bound({source, source}, all_targets))) continue;
    for (std::size_t k = run_starts_[run]; k < run_starts_[run + 1]; ++k) {
      double key = keys.of(source, targets.data() + list_[k].right * rank);
      if (const double entry = listed != nullptr ? listed->get(edge_at(k)) : 0; entry != 0)
        key = keys.of_entry(entry);
      if (by_weight) key = keys.weighted(key, weights_[k]);
      if (priced) key = keys.weighted(key, request.pricing.factor(costs_[k], request.order));
      if (!leaders.may_admit(key)) continue;
      const Keyed<Edge> entry{key, edge_at(k)};
      if (leaders.admits(entry) && is_open(k, request)) leaders.offer(entry);
    }
  }
  return leaders.gather(graph_.comm());
}

std::vector<Keyed<Edge>> Candidates::best(const std::function<double(const Edge&)>& key,
                                          const Ties& ties, const Request& request) const {
  Leaders<Edge> leaders(request.count, ties);
  for (std::size_t k = 0; k < list_.size(); ++k) {
    if (is_open(k, request)) leaders.offer({key(edge_at(k)), edge_at(k)});
  }
  return leaders.gather(graph_.comm());
}

}  // namespace diaulos

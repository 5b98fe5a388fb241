#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/large_vectors.hpp"
#include "edit/criteria/edge_form.hpp"
#include "edit/search/limits.hpp"
#include "edit/search/pair_search.hpp"
#include "graph/matrix/node_fetcher.hpp"

namespace diaulos {

class Candidates;

/// What a criterion is asked for.
struct Request {
  Candidates& candidates;
  Order order;
  std::size_t count;
  const EdgeSet& excluded;
  Pricing pricing{};
  /// Whether to pass over the edges that the tally of the limits has no room for.
  bool within_limits = false;
};

/// The weights of the edges (left) and of their reverses (right). Unless `two_way`, both lists are
/// of the edges themselves. Collective, with one list on all ranks.
PerSide<std::vector<double>> weights_both_ways(const Graph& graph, std::vector<Edge> edges,
                                               bool two_way);

/// The weight of each edge, or with `two_way` the mean of its two directions. Collective, with one
/// list on all ranks.
std::vector<double> mean_weights(const Graph& graph, const std::vector<Edge>& edges, bool two_way);

/// The edges that may be added to, or removed from, a graph as it was before any edit. For two-way
/// edits a pair stands as its edge from the smaller node, and a node stands as its loop. All calls
/// are collective.
class Candidates {
 public:
  /// `allowed` marks the local nodes that may be an end. The other arguments must outlive this.
  Candidates(const Graph& graph, EdgeKind kind, const EditOptions& options, const Limits& limits,
             const std::vector<char>& allowed, bool of_nodes);

  EdgeKind kind() const { return kind_; }

  /// The largest weight of a candidate, if they exist and are weighted, and else 1.
  double heaviest() const { return heaviest_; }

  /// The most by which the request's pricing multiplies a score.
  double largest_factor(const Request& request) const {
    return request.pricing.factor(request.order == Order::highest ? cheapest_ : dearest_,
                                  request.order);
  }
  /// Of any candidate, under a budget.
  double dearest() const { return dearest_; }
  /// How many of the cheapest the budget pays for, up to `most`.
  std::size_t most_affordable(std::size_t most) const;

  /// Whether the candidates are held one by one. The absent edges of a graph usually are not.
  bool listed() const { return !search_; }
  /// Lists the absent edges one by one, which takes n² time and memory.
  void list_all();
  std::size_t local_count() const { return list_.size(); }
  /// The listed candidates that this rank holds.
  std::vector<Edge> local_list() const;

  /// The first candidates by a form, which must be two-way if the edits are.
  std::vector<Keyed<Edge>> best(const EdgeForm& form, const Keys& keys, const Request& request);
  /// The first listed candidates by any key, which is not priced.
  std::vector<Keyed<Edge>> best(const std::function<double(const Edge&)>& key, const Ties& ties,
                                const Request& request) const;

 private:
  using Weighted = Keyed<Edge>;
  /// Indices into ends_.
  struct Ends {
    std::uint32_t left;
    std::uint32_t right;
  };

  std::vector<Weighted> own_share(std::vector<Edge> edges) const;
  std::vector<Weighted> existing_pairs() const;
  std::vector<Weighted> own_nodes(const std::optional<std::vector<Edge>>& loops) const;
  bool is_open(std::size_t place, const Request& request) const;
  Edge edge_at(std::size_t place) const {
    return {ends_.left[list_[place].left], ends_.right[list_[place].right]};
  }
  template <class ForEach>
  void store(ForEach for_each);
  /// Lists the graph's edges as it holds them, unless some are not allowed.
  bool store_all_edges();

  const Graph& graph_;
  EdgeKind kind_;
  const EditOptions& options_;
  const Limits& limits_;
  bool of_nodes_;
  PerSide<std::vector<char>> allowed_;
  EdgeSet protected_;
  std::optional<PairSearch> search_;
  PerSide<std::vector<NodeId>> ends_;
  PerSide<std::optional<NodeFetcher>> at_ends_;
  UnsetVector<Ends> list_;
  std::vector<std::size_t> run_starts_;  ///< Where the source changes in the list, and its end.
  std::vector<double> weights_;          ///< Of the listed edges, if they exist and are weighted.
  double heaviest_ = 1;
  std::vector<double> costs_;  ///< Of the listed edges, under a budget.
  double cheapest_ = 0;
  double dearest_ = 0;
};

}  // namespace diaulos

#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "edit/criteria/edge_form.hpp"
#include "edit/search/pair_search.hpp"

namespace diaulos {

class Candidates;

/// What a criterion is asked for.
struct Request {
  Candidates& candidates;
  Order order;
  std::size_t count;
  const EdgeSet& excluded;
};

/// The weights of the edges (left) and of their reverses (right). Unless `two_way`, both lists are
/// of the edges themselves. Collective, with one list on all ranks.
PerSide<std::vector<double>> weights_both_ways(const Graph& graph, std::vector<Edge> edges,
                                               bool two_way);

/// The weight of each edge, or with `two_way` the mean of its two directions. Collective, with one
/// list on all ranks.
std::vector<double> mean_weights(const Graph& graph, const std::vector<Edge>& edges, bool two_way);

/// The edges that may be added to, or removed from, a graph as it was before any edit. For two-way
/// edits a pair stands as its edge from the smaller node. All calls are collective.
class Candidates {
 public:
  /// `allowed` marks the local nodes that may be an end. The graph and options must outlive this.
  Candidates(const Graph& graph, EdgeKind kind, const EditOptions& options,
             const std::vector<char>& allowed);

  EdgeKind kind() const { return kind_; }

  /// The largest weight of a candidate, if they exist and are weighted, and else 1.
  double heaviest() const { return heaviest_; }

  /// Whether the candidates are held one by one. The absent edges of a graph usually are not.
  bool listed() const { return !search_; }
  /// Lists the absent edges one by one, which takes n² time and memory.
  void list_all();
  std::size_t local_count() const { return list_.size(); }
  /// The listed candidates that this rank holds.
  std::vector<Edge> local_list() const;

  /// The first candidates by a form, which must be two-way if the edits are.
  std::vector<Keyed<Edge>> best(const EdgeForm& form, const Keys& keys, const Request& request);
  /// The first listed candidates by any key.
  std::vector<Keyed<Edge>> best(const std::function<double(const Edge&)>& key, const Ties& ties,
                                const Request& request) const;

 private:
  using Weighted = Keyed<Edge>;

  std::vector<Weighted> own_share(std::vector<Edge> edges) const;
  std::vector<Weighted> existing_pairs() const;
  template <class ForEach>
  void store(ForEach for_each);

  const Graph& graph_;
  EdgeKind kind_;
  const EditOptions& options_;
  std::vector<char> allowed_;
  EdgeSet protected_;
  std::optional<PairSearch> search_;
  PerSide<std::vector<NodeId>> ends_;
  std::vector<PerSide<std::uint32_t>> list_;  ///< Indices into ends_.
  std::vector<double> weights_;  ///< Of the listed edges, if they exist and are weighted.
  double heaviest_ = 1;
};

}  // namespace diaulos

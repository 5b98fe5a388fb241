/// @file
/// The diagonal blocks of a graph's Frobenius normal form. Each strong component gives an
/// irreducible block, and the blocks together have all the nonzero eigenvalues of A.
#pragma once

#include <diaulos/graph/graph.hpp>
#include <unordered_map>
#include <vector>

namespace diaulos {

/// All calls but the accessors are collective.
class CyclicBlocks {
 public:
  static constexpr std::int64_t no_block = -1;

  /// `components` are the graph's cyclic_components().
  CyclicBlocks(const Graph& graph, const std::vector<NodeId>& components);

  /// The graph without the edges between components, in the same layout.
  const Graph& graph() const { return graph_; }
  /// How many blocks have a node on this rank.
  std::size_t size() const { return roots_.size(); }
  /// Which of them each local node of graph() is in, or `no_block`.
  const std::vector<std::int64_t>& of_nodes() const { return blocks_; }

  /// Merges the ranks' values for each block, by `merge(T& into, const T& other)`.
  template <class T, class Merge>
  std::vector<T> merged(std::vector<T> local, const Merge& merge) const {
    const Communicator& comm = graph_.comm();
    if (comm.size() == 1) return local;
    struct BlockValues {
      NodeId root;
      T value;
    };
    std::vector<BlockValues> parts;
    for (std::size_t b = 0; b < local.size(); ++b) parts.push_back({roots_[b], local[b]});
    const auto owner = [&](NodeId root) { return graph_.layout().owner(root); };
    std::unordered_map<NodeId, T> wholes;
    for (const BlockValues& part :
         comm.route(parts, [&](const BlockValues& p) { return owner(p.root); })) {
      const auto [whole, is_new] = wholes.try_emplace(part.root, part.value);
      if (!is_new) merge(whole->second, part.value);
    }
    return comm.ask(roots_, owner, [&](NodeId root) { return wholes.at(root); });
  }

 private:
  Graph graph_;
  std::vector<NodeId> roots_;
  std::vector<std::int64_t> blocks_;
};

}  // namespace diaulos

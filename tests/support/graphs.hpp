/// @file
/// Small graphs that every rank knows in full, so that tests can check them by plain loops.
#pragma once

#include <diaulos/graph/graph.hpp>
#include <map>
#include <string>
#include <vector>

namespace diaulos::test {

struct PlainGraph {
  std::string name;
  std::int64_t nodes = 0;
  std::map<Edge, double> edges{};

  PlainGraph& add(NodeId source, NodeId target, double weight = 1);
  PlainGraph& both_ways(NodeId a, NodeId b, double weight = 1);
  bool has(const Edge& edge) const { return edges.count(edge) > 0; }
  void edit(const Edit& edit);
  PlainGraph transposed() const;
  /// The disjoint union, with the other graph's nodes after this one's.
  PlainGraph beside(const PlainGraph& other) const;

  /// Deals the edges out to all ranks and builds the real thing.
  Graph distributed(const LayoutOptions& options = {}) const;
};

/// The four-node example of Arrigo and Benzi.
PlainGraph paper_example();
PlainGraph path(std::int64_t nodes, bool two_way = false);
PlainGraph cycle(std::int64_t nodes);
PlainGraph star(std::int64_t leaves);
/// All edges but the loops.
PlainGraph clique(std::int64_t nodes, double weight = 1);
/// A clique with a two-way path of unit weights hanging from it.
PlainGraph core_with_tail(std::int64_t core, double weight, std::int64_t tail);
/// Edges drawn with a bias towards the first nodes, so that the degrees vary.
PlainGraph random_graph(std::int64_t nodes, std::int64_t draws, std::uint64_t seed,
                        bool weighted = false);

/// Local node values as a whole vector, on every rank.
std::vector<double> gathered(const Graph& graph, const std::vector<double>& local);

}  // namespace diaulos::test

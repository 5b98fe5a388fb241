#include "edit/linked_pairs.hpp"

#include <algorithm>
#include <numeric>

#include "core/large_vectors.hpp"

namespace diaulos {

LinkedPairs::LinkedPairs(const Graph& graph, bool either_way)
    : sources_(graph.nodes()), targets_(graph.nodes()) {
  std::vector<Edge> reversed;
  if (either_way) {
    // Only a pair's edge from its smaller node is ever asked about.
    graph.for_each_local_edge([&](const Edge& edge, double /*weight*/) {
      if (edge.target < edge.source) reversed.push_back(edge.reversed());
    });
    reversed =
        graph.comm().route(reversed, [&](const Edge& edge) { return graph.layout().owner(edge); });
  }
  const auto for_each_link = [&](const auto& visit) {
    graph.for_each_local_edge([&](const Edge& edge, double /*weight*/) { visit(edge); });
    std::for_each(reversed.begin(), reversed.end(), visit);
  };

  // Edges come in runs with one source, so one pass can count them by runs.
  std::vector<std::pair<NodeId, std::int64_t>> runs;
  for_each_link([&](const Edge& edge) {
    if (runs.empty() || runs.back().first != edge.source) runs.emplace_back(edge.source, 0);
    ++runs.back().second;
    targets_.insert(edge.target);
  });
  for (const auto& run : runs) sources_.insert(run.first);
  sources_.seal();
  targets_.seal();

  links_.starts.assign(sources_.size() + 1, 0);
  for (const auto& [source, length] : runs) links_.starts[sources_.number(source)] += length;
  std::partial_sum(links_.starts.begin(), links_.starts.end(), links_.starts.begin());
  links_.indices = large_vector<Slot>(links_.starts.back());
  for_each_link([&](const Edge& edge) {
    links_.indices[--links_.starts[sources_.number(edge.source)]] =
        static_cast<Slot>(targets_.number(edge.target));
  });
  marks_.assign(targets_.size() + 1, ~Slot{0});
}

void LinkedPairs::select(NodeId source) {
  selected_ =
      static_cast<Slot>(sources_.contains(source) ? sources_.number(source) : sources_.size());
  if (selected_ == sources_.size()) return;
  for (auto k = links_.starts[selected_]; k < links_.starts[selected_ + 1]; ++k)
    marks_[links_.indices[k]] = selected_;
}

}  // namespace diaulos

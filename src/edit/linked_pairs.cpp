#include "edit/linked_pairs.hpp"

#include <numeric>

namespace diaulos {

LinkedPairs::LinkedPairs(const Graph& graph, bool either_way)
    : graph_(graph), targets_(graph.nodes()), reversed_sources_(graph.nodes()) {
  std::vector<Edge> reversed;
  graph.for_each_local_edge([&](const Edge& edge, double /*weight*/) {
    targets_.insert(edge.target);
    // Only a pair's edge from its smaller node is ever asked about.
    if (either_way && edge.target < edge.source) reversed.push_back(edge.reversed());
  });
  reversed =
      graph.comm().route(reversed, [&](const Edge& edge) { return graph.layout().owner(edge); });
  for (const Edge& edge : reversed) {
    reversed_sources_.insert(edge.source);
    targets_.insert(edge.target);
  }
  reversed_sources_.seal();
  targets_.seal();
  keep_reversed(reversed);
  marks_.assign(targets_.size() + 1, 0);
}

void LinkedPairs::keep_reversed(const std::vector<Edge>& edges) {
  auto& starts = reversed_.starts;
  starts.assign(reversed_sources_.size() + 1, 0);
  for (const Edge& edge : edges) ++starts[reversed_sources_.number(edge.source)];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  reversed_.indices.resize(edges.size());
  for (const Edge& edge : edges) {
    reversed_.indices[--starts[reversed_sources_.number(edge.source)]] =
        static_cast<Slot>(tag(edge.target));
  }
}

std::vector<Slot> LinkedPairs::tags_of(NodeId source) const {
  const auto targets = graph_.local_targets(source);
  std::vector<Slot> tags;
  tags.reserve(targets.size());
  for (const NodeId target : targets) tags.push_back(static_cast<Slot>(tag(target)));
  if (reversed_sources_.contains(source)) {
    const auto* const row = &reversed_.starts[reversed_sources_.number(source)];
    tags.insert(tags.end(), reversed_.indices.begin() + row[0], reversed_.indices.begin() + row[1]);
  }
  return tags;
}

void LinkedPairs::select(NodeId source) {
  Links& links = links_[source];
  if (links.mark == 0) links = {static_cast<Slot>(links_.size()), tags_of(source)};
  const Slot mark = selected_ = links.mark;
  for (const Slot target : links.tags) marks_[target] = mark;
}

}  // namespace diaulos

#include "graph/matrix/node_fetcher.hpp"

#include "core/tasks.hpp"

namespace diaulos {

NodeFetcher::NodeFetcher(const SparseMatrix& graph, const std::vector<NodeId>& nodes)
    : comm_(graph.comm()) {
  struct Question {
    int owner;
    Own node;
  };
  ByRank<Slot> indices;
  comm_.agree([&] {
    const Layout layout = graph.layout();
    std::vector<Question> questions;
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      const auto [owner, index] = layout.place(nodes[k]);
      const Own node{static_cast<Slot>(k), static_cast<Slot>(index)};
      owner == comm_.rank() ? own_.push_back(node) : questions.push_back({owner, node});
    }
    const auto grouped = comm_.group(questions, [](const Question& one) { return one.owner; });
    indices.counts = grouped.counts;
    for (const Question& one : grouped.items) {
      places_.push_back(one.node.place);
      indices.items.push_back(one.node.index);
    }
  });
  asked_ = comm_.exchange(std::move(indices));
}

UnsetVector<double> NodeFetcher::operator()(const std::vector<std::vector<double>>& vectors) const {
  constexpr std::size_t task_nodes = std::size_t{1} << 16U;
  const std::size_t width = vectors.size();
  auto values =
      large_vector<double, UnsetAllocator<double>>((own_.size() + places_.size()) * width);
  for (std::size_t r = 0; r < width; ++r) {
    const std::vector<double>& local = vectors[r];
    parallel::for_runs("diaulos::graph::fetch", own_.size(), task_nodes,
                       [&](std::size_t first, std::size_t end) {
                         for (auto k = first; k < end; ++k)
                           values[own_[k].place * width + r] = local[own_[k].index];
                       });
    ByRank<double> replies{std::vector<double>(asked_.items.size()), asked_.counts};
    for (std::size_t k = 0; k < replies.items.size(); ++k)
      replies.items[k] = local[asked_.items[k]];
    replies = comm_.exchange(std::move(replies));
    for (std::size_t k = 0; k < places_.size(); ++k)
      values[places_[k] * width + r] = replies.items[k];
  }
  return values;
}

}  // namespace diaulos

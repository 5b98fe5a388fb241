#include "edit/search/node_moves.hpp"

#include <tuple>
#include <unordered_map>

#include "centrality/measures/measures.hpp"
#include "graph/layout/index_set.hpp"
#include "graph/matrix/node_order_operator.hpp"

namespace diaulos {

std::vector<Edit> edges_at_nodes(const Graph& graph, const std::vector<Edit>& loops) {
  IndexSet nodes(graph.nodes());
  for (const Edit& loop : loops) nodes.insert(loop.edge.source);
  nodes.seal();
  std::vector<std::size_t> places(nodes.size());
  for (std::size_t k = 0; k < loops.size(); ++k) places[nodes.number(loops[k].edge.source)] = k;
  const auto place_of = [&](NodeId node) {
    return nodes.contains(node) ? places[nodes.number(node)] : loops.size();
  };

  struct Found {
    std::size_t place;
    Edge edge;
    double weight;
  };
  std::vector<Found> found;
  graph.for_each_local_edge([&](const Edge& edge, double weight) {
    const auto place = std::min(place_of(edge.source), place_of(edge.target));
    if (place < loops.size()) found.push_back({place, edge, weight});
  });
  found = graph.comm().gather_all(found);
  std::sort(found.begin(), found.end(), [](const Found& a, const Found& b) {
    return std::tie(a.place, a.edge) < std::tie(b.place, b.edge);
  });
  std::vector<Edit> edits;
  edits.reserve(found.size());
  for (const auto& [place, edge, weight] : found)
    edits.push_back({Action::remove, edge, weight, loops[place].score, loops[place].step});
  return edits;
}

// For the factors x and y, the edges from a node sum to x(i) (A y)(i), and those to it likewise.
EdgeForm summed_at_nodes(const Graph& graph, const EdgeForm& form) {
  const Communicator& comm = graph.comm();
  const Layout& layout = graph.layout();
  const NodeOrderOperator a(graph);
  const auto product = uninitialized("diaulos::edit::product", a.local_size(Side::left));
  std::vector<double> sums(product.size());
  const auto& factors = form.matrix.factors;

  // Logarithms are taken relative to the largest product.
  PerSide<std::vector<double>> tops;
  double top = form.logarithmic ? log_of_zero : 0;
  for (int r = 0; form.logarithmic && r < form.matrix.rank(); ++r) {
    for (const Side side : both_sides)
      tops[side].push_back(comm.max(range_of(factors[side][r]).second));
    top = std::max(top, tops.left[r] + tops.right[r]);
  }
  for (int r = 0; r < form.matrix.rank() && top > log_of_zero; ++r) {
    PerSide<std::vector<double>> vectors{factors.left[r], factors.right[r]};
    if (form.logarithmic) {
      if (tops.left[r] + tops.right[r] == log_of_zero) continue;
      for (double& entry : vectors.left) entry = std::exp(entry + tops.right[r] - top);
      for (double& entry : vectors.right) entry = std::exp(entry - tops.right[r]);
    }
    for (const Side side : both_sides) {
      a.multiply(side, to_device("diaulos::edit::factor", vectors[opposite(side)]), product);
      const auto others = to_host(product);
      for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += vectors[side][i] * others[i];
    }
  }
  if (const auto* listed = form.matrix.listed.get()) {
    std::unordered_map<NodeId, double> own;
    graph.for_each_local_edge([&](const Edge& edge, double weight) {
      for (const NodeId node : {edge.source, edge.target}) own[node] += weight * listed->get(edge);
    });
    std::vector<Keyed<NodeId>> parts;
    parts.reserve(own.size());
    for (const auto& [node, sum] : own) parts.push_back({sum, node});
    for (const auto& [sum, node] :
         comm.route(parts, [&](const auto& part) { return layout.owner(part.item); }))
      sums[layout.local_index(node)] += sum;
  }

  EdgeForm summed{{{{sums}, {std::vector<double>(sums.size(), 1)}},
                   top > log_of_zero ? form.matrix.scale * Scaled::from_log(top) : 1,
                   0,
                   form.matrix.error}};
  if (form.matrix.noise > 0 || form.floor > 0) {
    const auto [out, in] = strengths(graph, 1);
    const double most =
        std::max(0.0, comm.max(range_of(out).second) + comm.max(range_of(in).second));
    summed.matrix.noise = most * form.matrix.noise;
    summed.floor = std::max(0.0, form.floor) * most;
  }
  return summed;
}

}  // namespace diaulos

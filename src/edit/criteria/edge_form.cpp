#include "edit/criteria/edge_form.hpp"

#include <numeric>

#include "centrality/series/frechet_entries.hpp"
#include "core/blocks.hpp"
#include "core/large_vectors.hpp"
#include "graph/matrix/node_values.hpp"

namespace diaulos {
namespace {

/// The factors at the ends of up to this many edges go to all ranks, in one reduction.
constexpr std::size_t short_list = 2048;

/// sums += the larger of low · factor and high · factor.
DIAULOS_BLOCK_FUNCTION void add_larger_product(std::size_t count, const double* factor, double low,
                                               double high, double* sums) {
#pragma omp simd
  for (std::size_t k = 0; k < count; ++k) {
    const double a = low * factor[k];
    const double b = high * factor[k];
    sums[k] += a > b ? a : b;
  }
}

DIAULOS_BLOCK_FUNCTION void widen_range(std::size_t count, const double* values, double& lowest,
                                        double& highest) {
  double low = lowest;
  double high = highest;
#pragma omp simd reduction(min : low) reduction(max : high)
  for (std::size_t k = 0; k < count; ++k) {
    low = values[k] < low ? values[k] : low;
    high = values[k] > high ? values[k] : high;
  }
  lowest = low;
  highest = high;
}

}  // namespace

EdgeForm EdgeForm::product(std::vector<double> log_source, std::vector<double> log_target) {
  EdgeForm form{{}, true};
  form.matrix.factors.left.push_back(std::move(log_source));
  form.matrix.factors.right.push_back(std::move(log_target));
  return form;
}

EdgeForm EdgeForm::sum(std::vector<double> log_source, std::vector<double> log_target) {
  const std::vector<double> ones(log_source.size(), 0);
  EdgeForm form = product(std::move(log_source), ones);
  form.matrix.factors.left.push_back(ones);
  form.matrix.factors.right.push_back(std::move(log_target));
  return form;
}

EdgeForm EdgeForm::two_way() const {
  EdgeForm both = *this;
  for (const Side side : both_sides) {
    const auto& mirrored = matrix.factors[opposite(side)];
    both.matrix.factors[side].insert(both.matrix.factors[side].end(), mirrored.begin(),
                                     mirrored.end());
  }
  both.matrix.noise *= 2;
  both.floor *= 2;
  return both;
}

std::vector<double> Keys::bounds(const std::vector<std::vector<double>>& factors, std::size_t count,
                                 const Box& others) const {
  auto sums = large_vector<double>(count);
  if (logarithmic_) sums.assign(count, log_of_zero);
  for (int r = 0; r < rank_; ++r) {
    const double* factor = factors[r].data();
    const double low = sign_ * others.low[r];
    const double high = sign_ * others.high[r];
    if (logarithmic_) {
      const double other = sign_ * std::max(low, high);
      for (std::size_t k = 0; k < count; ++k) sums[k] = log_add(sums[k], factor[k] + other);
    } else {
      add_larger_product(count, factor, low, high, sums.data());
    }
  }
  if (logarithmic_ && sign_ < 0)
    std::transform(sums.begin(), sums.end(), sums.begin(), std::negate<>());
  if (floor_ > -HUGE_VAL) {
    for (double& sum : sums) sum = of_entry(sign_ * sum);
  }
  return sums;
}

LowRank outer_product(const Communicator& comm, PerSide<std::vector<double>> vectors,
                      const Scaled& scale, double error) {
  // The errors of two entries of one vector differ by at most √2 times its error in norm.
  LowRank matrix{{}, scale, 0, error, std::sqrt(2.0)};
  std::array<double, 2> peaks{range_of(vectors.left).second, range_of(vectors.right).second};
  comm.max(peaks.data(), peaks.size());
  for (const double peak : peaks) matrix.noise += error * (std::max(0.0, peak) + error);
  for (const Side side : both_sides) matrix.factors[side].push_back(std::move(vectors[side]));
  return matrix;
}

LowRank zero_matrix(const Graph& graph) {
  const std::vector<double> zeros(graph.layout().local_count(graph.comm().rank(), graph.nodes()));
  return {{{zeros}, {zeros}}};
}

LowRank with_node_terms(LowRank matrix, const PerSide<std::vector<double>>& terms, double factor) {
  for (const Side side : both_sides) {
    matrix.factors[side].push_back(terms[side]);
    matrix.factors[opposite(side)].emplace_back(terms[side].size(), factor);
  }
  return matrix;
}

std::vector<double> node_sums(const Graph& graph, const LowRank& matrix, Side side) {
  const Layout& layout = graph.layout();
  std::vector<double> sums(layout.local_count(graph.comm().rank(), graph.nodes()));
  for (int r = 0; r < matrix.rank(); ++r) {
    const auto& others = matrix.factors[opposite(side)][r];
    const double factor = graph.comm().sum(std::reduce(others.begin(), others.end()));
    for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += factor * matrix.factors[side][r][i];
  }
  if (!matrix.listed) return sums;
  std::vector<Keyed<NodeId>> parts;
  matrix.listed->for_each([&](const Edge& edge, double entry) {
    parts.insert(parts.end(), {{entry / 2, edge.source}, {entry / 2, edge.target}});
  });
  for (const auto& [entry, node] :
       graph.comm().route(parts, [&](const auto& part) { return layout.owner(part.item); }))
    sums[layout.local_index(node)] += entry;
  return sums;
}

std::vector<Edge> edges_of(const std::vector<RankedEdge>& ranked) {
  std::vector<Edge> edges;
  edges.reserve(ranked.size());
  for (const RankedEdge& entry : ranked) edges.push_back(entry.edge);
  return edges;
}

std::pair<double, double> range_of(const std::vector<double>& values) {
  std::pair range{-log_of_zero, log_of_zero};
  widen_range(values.size(), values.data(), range.first, range.second);
  return range;
}

std::vector<double> factors_at(const Graph& graph, const EdgeForm& form, Side side,
                               const std::vector<NodeId>& nodes) {
  const auto& factors = form.matrix.factors[side];
  if (factors.size() == 1) return values_at(graph, factors[0], nodes);
  std::vector<double> gathered(nodes.size() * factors.size());
  for (std::size_t r = 0; r < factors.size(); ++r) {
    const auto values = values_at(graph, factors[r], nodes);
    for (std::size_t k = 0; k < nodes.size(); ++k) gathered[k * factors.size() + r] = values[k];
  }
  return gathered;
}

std::vector<double> shared_factors_at(const Graph& graph, const EdgeForm& form, Side side,
                                      const std::vector<NodeId>& nodes) {
  const auto& factors = form.matrix.factors[side];
  const Layout layout = graph.layout();
  const int rank = graph.comm().rank();
  std::vector<double> gathered(nodes.size() * factors.size());
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    const auto place = layout.place(nodes[k]);
    if (place.rank != rank) continue;
    for (std::size_t r = 0; r < factors.size(); ++r)
      gathered[k * factors.size() + r] = factors[r][place.index];
  }
  graph.comm().sum(gathered.data(), gathered.size());
  return gathered;
}

std::vector<Keyed<Edge>> keyed(const Graph& graph, const EdgeForm& form, const Keys& keys,
                               const std::vector<Edge>& edges) {
  // Each rank rates a run of the list, so that the factors of a long one are not sent to all.
  const Communicator& comm = graph.comm();
  const bool shared = edges.size() <= short_list || comm.size() == 1;
  const std::size_t first = shared ? 0 : edges.size() * comm.rank() / comm.size();
  const std::size_t last = shared ? edges.size() : edges.size() * (comm.rank() + 1) / comm.size();
  const auto ends = ends_of({edges.data() + first, edges.data() + last});
  const auto fetch = shared ? shared_factors_at : factors_at;
  const auto sources = fetch(graph, form, Side::left, ends.left);
  const auto targets = fetch(graph, form, Side::right, ends.right);
  std::vector<double> values(last - first);
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = keys.of(sources.data() + k * keys.rank(), targets.data() + k * keys.rank());
  if (!shared) values = comm.gather_all(values);

  if (form.matrix.listed) {
    std::vector<double> listed;
    listed.reserve(edges.size());
    for (const Edge& edge : edges) listed.push_back(form.matrix.listed->get(edge));
    comm.sum(listed.data(), listed.size());
    for (std::size_t k = 0; k < edges.size(); ++k) {
      if (listed[k] != 0) values[k] = keys.of_entry(listed[k]);
    }
  }
  std::vector<Keyed<Edge>> entries;
  entries.reserve(edges.size());
  for (std::size_t k = 0; k < edges.size(); ++k) entries.push_back({values[k], edges[k]});
  return entries;
}

}  // namespace diaulos

#include "io/sorted_edges.hpp"

#include <algorithm>
#include <limits>

#include "io/joint_file.hpp"

namespace diaulos::io {
namespace {

constexpr NodeId beyond_all = std::numeric_limits<NodeId>::max();

constexpr auto by_edge = [](const WeightedEdge& a, const WeightedEdge& b) {
  return a.edge < b.edge;
};

/// Merges the ranks' sorted lists, whose sources are below `end`.
void merge(const Communicator& comm, const std::vector<WeightedEdge>& sorted, NodeId end,
           const EdgeRunVisitor& visit) {
  const std::int64_t quota = std::max<std::int64_t>(rows_per_round / comm.size(), 1);
  for (auto next = sorted.begin(); comm.any(next != sorted.end());) {
    // The round ends at the first edge that would take some rank beyond its quota.
    const auto limits =
        comm.gather_all(std::vector{sorted.end() - next > quota ? next[quota].edge : Edge{end, 0}});
    const Edge limit = *std::min_element(limits.begin(), limits.end());
    const NodeId first = comm.min(next != sorted.end() ? next->edge.source : beyond_all);
    const NodeId sources_per_rank = (limit.source - first) / comm.size() + 1;
    const auto stop = std::lower_bound(next, sorted.end(), WeightedEdge{limit}, by_edge);
    auto run = comm.route(std::vector(next, stop), [&](const WeightedEdge& entry) {
      return (entry.edge.source - first) / sources_per_rank;
    });
    if (comm.size() > 1) std::stable_sort(run.begin(), run.end(), by_edge);
    visit(run);
    next = stop;
  }
}

}  // namespace

void for_each_sorted_run(const SparseMatrix& matrix, const EdgeRunVisitor& visit) {
  // Sorting a part of the rows at a time keeps the copy small beside the matrix itself.
  constexpr std::int64_t most_parts = 8;
  const auto parts = std::min(most_parts, matrix.edges() / rows_per_round + 1);
  std::vector<WeightedEdge> part;
  for (std::int64_t k = 0; k < parts; ++k) {
    const NodeId begin = matrix.rows() * k / parts;
    const NodeId end = matrix.rows() * (k + 1) / parts;
    matrix.comm().agree([&] {
      part.clear();
      matrix.for_each_local_edge([&](const Edge& edge, double weight) {
        if (edge.source >= begin && edge.source < end) part.push_back({edge, weight});
      });
      std::sort(part.begin(), part.end(), by_edge);
    });
    merge(matrix.comm(), part, end, visit);
  }
}

}  // namespace diaulos::io

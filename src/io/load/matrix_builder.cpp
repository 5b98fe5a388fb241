#include "io/load/matrix_builder.hpp"

#include <algorithm>

#include "core/tasks.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {

void MatrixBuilder::open(const Header& header, bool weighted, std::size_t expected) {
  check_shape_(header);
  PerSide<std::int64_t> shape{header.rows, header.columns};
  if (is_graph_ && (options_.bipartite || header.rows != header.columns)) {
    first_target_ = header.rows;
    shape.left = shape.right = header.rows + header.columns;
  }
  drops_all_ = options_.part == Part::imaginary && !header.complex;
  may_be_triangle_ = header.format == Format::petsc && !header.petsc.dense &&
                     header.rows == header.columns && !options_.bipartite;
  distribution_.emplace(comm_, options_.layout, shape, weighted || options_.count_repeats,
                        expected);
}

void MatrixBuilder::take(std::vector<Records>& parts) {
  std::vector<Seen> seen(parts.size());
  std::vector<EntryRun> runs(parts.size());
  parallel::for_tasks("diaulos::io::sift", parts.size(), [&](std::size_t k) {
    seen[k] = sift(parts[k].edges, parts[k].weights);
    runs[k] = {parts[k].edges.data(), parts[k].weights.data(), parts[k].edges.size()};
  });
  for (const Seen& more : seen) note(more);
  distribution_->add(runs);
}

void MatrixBuilder::note(const Seen& more) {
  seen_.loops.insert(seen_.loops.end(), more.loops.begin(), more.loops.end());
  seen_.listed += more.listed;
  for (const Side side : both_sides) seen_.has_triangle[side] |= more.has_triangle[side];
}

/// Applies the reading options to a batch of edges, in place, and notes what it has seen.
MatrixBuilder::Seen MatrixBuilder::sift(std::vector<Edge>& edges,
                                        std::vector<double>& weights) const {
  Seen seen;
  if (drops_all_) {
    edges.clear();
    weights.clear();
  }
  if (options_.count_repeats) weights.assign(edges.size(), 1);
  if (first_target_ > 0) {
    for (Edge& edge : edges) edge.target += first_target_;
    for (std::size_t k = 0, count = options_.undirected ? edges.size() : 0; k < count; ++k) {
      edges.push_back(edges[k].reversed());
      if (!weights.empty()) weights.push_back(weights[k]);
    }
  }
  for (std::size_t k = 0; may_be_triangle_ && !seen.has_triangle.left && k < edges.size(); ++k) {
    seen.has_triangle.left |= edges[k].target < edges[k].source;
    seen.has_triangle.right |= edges[k].target > edges[k].source;
  }
  const auto is_loop = [&](const Edge& edge) {
    return edge.source == edge.target && !options_.bipartite;
  };
  for (std::size_t k = 0; k < edges.size(); ++k) {
    if (is_loop(edges[k]) && (weights.empty() || weights[k] != 0))
      seen.loops.push_back(edges[k].source);
  }
  if (options_.drop_loops) {
    std::size_t kept = 0;
    for (std::size_t k = 0; k < weights.size(); ++k) {
      if (!is_loop(edges[k])) weights[kept++] = weights[k];
    }
    weights.resize(kept);
    edges.erase(std::remove_if(edges.begin(), edges.end(), is_loop), edges.end());
  }
  seen.listed = static_cast<std::int64_t>(edges.size());
  return seen;
}

std::int64_t MatrixBuilder::nodes_with_loops() const {
  auto nodes = comm_.route(seen_.loops, [&](NodeId node) { return node % comm_.size(); });
  std::sort(nodes.begin(), nodes.end());
  return comm_.sum<std::int64_t>(std::unique(nodes.begin(), nodes.end()) - nodes.begin());
}

SparseMatrix MatrixBuilder::finish(Entries& entries) && {
  EdgeList& list = entries.list;
  if (!distribution_) open(entries.header, list.weighted, list.edges.size());
  note(sift(list.edges, list.weights));
  list.rows = distribution_->sizes.left;
  list.columns = distribution_->sizes.right;
  list.weighted = distribution_->weighted;
  distribution_->add(std::move(list));
  SparseMatrix matrix = std::move(*distribution_).finish();

  const auto tell = [&](std::int64_t count, const char* noun, const char* fate) {
    if (count > 0) entries.notes.push_back(counted(count, noun) + ' ' + fate);
  };
  tell(nodes_with_loops(), "loop", options_.drop_loops ? "dropped" : "kept");
  tell(matrix.merged_repeats(), "repeat", "merged");
  tell(comm_.sum(seen_.listed) - matrix.merged_repeats() - matrix.edges(), "zero", "dropped");
  if (comm_.any(seen_.has_triangle.right) && !comm_.any(seen_.has_triangle.left)) {
    entries.warnings.emplace_back(
        "it has entries only in its upper triangle, which is how PETSc's SBAIJ stores a symmetric "
        "matrix; use --undirected if it is one");
  }
  return matrix;
}

}  // namespace diaulos::io

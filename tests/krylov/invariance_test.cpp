#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <algorithm>
#include <diaulos/core/hash.hpp>
#include <diaulos/krylov/matrix_function.hpp>
#include <diaulos/krylov/svd.hpp>
#include <numeric>

#include "krylov/problems.hpp"
#include "support/graphs.hpp"

namespace diaulos::test {
namespace {

PlainGraph draw_graph() {
  const int nodes = *rc::gen::resize(100, rc::gen::inRange(3, 30));
  const int draws = *rc::gen::resize(100, rc::gen::inRange(0, 4 * nodes));
  return random_graph(nodes, draws, *rc::gen::arbitrary<std::uint16_t>());
}

/// The hub scores gsinh(A) 1, or the authority scores gsinh(Aᵀ) 1.
Matrix scores(const PlainGraph& plain, FunctionKind kind) {
  const Graph graph = plain.distributed();
  const auto ones =
      on(graph.getDomainMap(), Matrix::from_column(std::vector<double>(plain.nodes, 1)));
  return gathered(*apply_function(graph, kind, ScalarFunction::sinh(), *ones).values[0]);
}

Matrix singular_values(const PlainGraph& plain) {
  return Matrix::from_column(leading_triplets(plain.distributed(), 3).values);
}

RC_GTEST_PROP(Invariance, RelabellingPermutesScoresAndKeepsSingularValues, ()) {
  const PlainGraph graph = draw_graph();
  const auto seed = *rc::gen::arbitrary<std::uint16_t>();
  std::vector<int> label(graph.nodes);
  std::iota(label.begin(), label.end(), 0);
  std::sort(label.begin(), label.end(), [&](int i, int j) { return mix(seed, i) < mix(seed, j); });
  PlainGraph relabelled{"relabelled", graph.nodes};
  for (const auto& [edge, weight] : graph.edges) {
    relabelled.add(label[edge.source], label[edge.target], weight);
  }
  Matrix permutation(graph.nodes, graph.nodes);
  for (int i = 0; i < graph.nodes; ++i) permutation(label[i], i) = 1;

  RC_ASSERT(relative_distance(scores(relabelled, FunctionKind::generalized),
                              permutation * scores(graph, FunctionKind::generalized)) < 1e-8);
  RC_ASSERT(relative_distance(singular_values(relabelled), singular_values(graph)) < 1e-8);
}

RC_GTEST_PROP(Invariance, TransposingSwapsHubsWithAuthorities, ()) {
  const PlainGraph graph = draw_graph();
  RC_ASSERT(relative_distance(scores(graph.transposed(), FunctionKind::generalized),
                              scores(graph, FunctionKind::generalized_transpose)) < 1e-8);
  RC_ASSERT(relative_distance(singular_values(graph.transposed()), singular_values(graph)) < 1e-8);
}

}  // namespace
}  // namespace diaulos::test

#include "centrality/gradients/walk_sum.hpp"

#include <gmock/gmock.h>

#include <diaulos/dense/decompositions.hpp>

#include "core/views.hpp"
#include "support/reference.hpp"

namespace diaulos {
namespace {

void expect_the_dense_solution(const test::PlainGraph& plain, const Graph& graph, double alpha) {
  const auto n = static_cast<int>(plain.nodes);
  const auto ones = filled("ones", graph.local_nodes().size(), 1.0);
  for (const Side to : both_sides) {
    const auto a = test::adjacency(to == Side::left ? plain : plain.transposed());
    const auto expected = dense::solve(dense::Matrix::identity(n).add(-alpha, a),
                                       dense::Matrix::from_column(std::vector<double>(n, 1)));
    const auto x = copy_of(ones);
    ProductBudget budget(1000);
    const auto residual = refine_walk_sum(graph, to, alpha, ones, 1e-12, x, budget);
    const auto found = test::gathered(graph, to_host(x));
    for (int i = 0; i < n; ++i) EXPECT_NEAR(found[i] / expected(i, 0), 1, 1e-10) << i;
    EXPECT_THAT(to_host(residual), testing::Each(testing::DoubleNear(0, 1e-10)));
  }
}

TEST(WalkSum, MatchesLapackWithSourcesSinksAndEdits) {
  const auto mixed = test::random_graph(90, 150, 4, true).beside(test::star(30));
  for (auto plain : {mixed, mixed.transposed(), test::path(40), test::cycle(7)}) {
    Graph graph = plain.distributed();
    expect_the_dense_solution(plain, graph, 0.1);
    const std::vector<Edit> edits{{Action::remove, plain.edges.begin()->first},
                                  {Action::add, {plain.nodes - 1, 2}}};
    for (const Edit& edit : edits) plain.edit(edit);
    graph.edit(edits);
    expect_the_dense_solution(plain, graph, 0.1);
  }
}

}  // namespace
}  // namespace diaulos

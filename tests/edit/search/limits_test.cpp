#include <gmock/gmock.h>

#include <diaulos/core/error.hpp>
#include <diaulos/edit/nodes.hpp>
#include <numeric>

#include "edit/dense_criteria.hpp"

namespace diaulos {
namespace {

// Each edit must be the best for its cost, among those that the limits leave.
TEST(Limits, AGreedySearchRanksByTheScoreForEachUnitOfCost) {
  auto plain = test::random_graph(25, 70, 1, true);
  auto options = test::by_method("gTC");
  options.cost_function = [](const Edge& edge) {
    return 1 + 0.1 * std::abs(edge.source - edge.target);
  };
  options.budget = 12;
  options.max_per_node = 2;
  const auto plan = add_edges(plain.distributed(), within_budget, options);

  double left = 12;
  std::map<NodeId, int> touches;
  for (std::size_t step = 0;; ++step) {
    const auto score = test::dense_criterion(plain, Action::add, options);
    std::optional<Edge> best;
    for (const Edge& edge : test::dense_candidates(plain, Action::add, options)) {
      if (options.cost_function(edge) > left + 1e-12 || touches[edge.source] == 2 ||
          touches[edge.target] == 2)
        continue;
      if (!best ||
          score(edge) / options.cost_function(edge) > score(*best) / options.cost_function(*best))
        best = edge;
    }
    if (!best) {
      EXPECT_EQ(step, plan.edits.size());
      break;
    }
    const Edit& edit = plan.edits.at(step);
    ASSERT_EQ(edit.edge, best);
    left -= plan.costs.at(step);
    ++touches[edit.edge.source];
    ++touches[edit.edge.target];
    plain.edit(edit);
  }
}

TEST(Limits, ABadCostOnOneRankStopsAll) {
  EditOptions options;
  options.budget = 3;
  options.cost_function = [](const Edge& edge) { return edge == Edge{7, 2} ? -1 : 1; };
  EXPECT_THROW(add_edges(test::cycle(20).distributed(), 2, options), InvalidArgument);
}

TEST(Nodes, TheCentresOfTheStarsGoUnlessTheyAreProtected) {
  const auto graph = test::star(150).beside(test::star(90)).beside(test::star(40)).distributed();
  EditOptions options;
  options.objective = Objective::sigma;
  const auto plan = remove_nodes(graph, 2, options);
  EXPECT_THAT(plan.nodes, testing::ElementsAre(0, 151));
  EXPECT_NEAR(plan.objective.after.value(), std::sqrt(40), 1e-8);

  NodeLimits limits;
  limits.protect = {0};
  EXPECT_THAT(remove_nodes(graph, 2, options, limits).nodes,
              testing::Each(testing::AllOf(testing::Gt(0), testing::Le(150))));
  limits.protect = {1000};
  EXPECT_THROW(rank_nodes(graph, 2, options, limits), InvalidArgument);
}

}  // namespace
}  // namespace diaulos

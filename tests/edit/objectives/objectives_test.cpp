#include <gmock/gmock.h>

#include <diaulos/core/error.hpp>

#include "edit/dense_criteria.hpp"

namespace diaulos {
namespace {

using test::PlainGraph;

Graph on_one_rank(const PlainGraph& plain) {
  EdgeList whole{plain.nodes, plain.nodes, false, {}, {}};
  for (const auto& entry : plain.edges) whole.edges.push_back(entry.first);
  return {MPI_COMM_SELF, whole};
}

TEST(Objectives, GiveTheSameEditsOnAnyNumberOfRanksAndAfterAStop) {
  auto plain = test::random_graph(120, 200, 3);
  for (const auto& entry : plain.transposed().edges)
    plain.add(entry.first.source, entry.first.target);
  const auto graph = plain.distributed();
  for (const auto* name : {"sigma", "radius", "total", "katz", "estrada"}) {
    for (const Action action : {Action::add, Action::remove}) {
      SCOPED_TRACE(name);
      EditOptions options;
      options.objective = parse_objective(name);
      options.symmetric = true;
      options.minimize = action == Action::remove;
      options.effort = 0.2;
      options.katz_alpha = options.objective == Objective::katz ? 0.05 : 0;
      const auto alone = plan_edits(on_one_rank(plain), action, 6, options);

      SearchState saved;
      options.checkpoint = [&](const SearchState& state) { return (saved = state).stage < 3; };
      plan_edits(graph, action, 6, options);
      options.resume = saved;
      options.checkpoint = nullptr;
      const auto resumed = plan_edits(graph, action, 6, options);
      EXPECT_EQ(edges_of(resumed.edits), edges_of(alone.edits));
      EXPECT_NEAR(resumed.objective.after.log(), alone.objective.after.log(), 1e-8);
    }
  }
}

// As in a citation graph, the edges lead to earlier nodes, but for 40 that each close a short
// cycle. Far more walks run through the dense part, which is on no cycle.
TEST(Objectives, RadiusBreaksEveryCycleOfANearlyAcyclicGraph) {
  PlainGraph plain{"citations", 400};
  for (NodeId i = 1; i < 80; ++i) {
    for (NodeId j = 0; j < i; ++j) plain.add(i, j);
  }
  for (NodeId i = 80; i < plain.nodes; ++i) plain.add(i, 79 - i % 20).add(i, i - 1);
  for (NodeId i = 80; i < plain.nodes; i += 8) plain.add(i, i + 1);
  EditOptions options;
  options.objective = Objective::radius;
  options.minimize = true;
  const auto plan = remove_edges(plain.distributed(), 200, options);
  EXPECT_NEAR(plan.objective.before.value(), 1, 1e-8);
  EXPECT_EQ(plan.objective.after.value(), 0);
  for (const Edit& edit : plan.edits) plain.edit(edit);
  for (NodeId i = 80; i < plain.nodes; i += 8)
    EXPECT_FALSE(plain.has({i, i + 1}) && plain.has({i + 1, i})) << i;
}

// Σ A(i, j) i j, whose gradient is i j.
TEST(Objectives, MayBeTheCallersOwn) {
  CustomObjective own;
  own.name = "moment";
  own.sum_over_walks = true;
  own.value = [](const Graph& graph) {
    std::int64_t sum = 0;
    graph.for_each_local_edge([&](const Edge& edge, double) { sum += edge.source * edge.target; });
    return Scaled(static_cast<double>(graph.comm().sum(sum)));
  };
  own.gradient = [](const Graph& graph) {
    const auto nodes = graph.local_nodes();
    const std::vector<double> numbers(nodes.begin(), nodes.end());
    return EdgeGradient{{numbers}, {numbers}};
  };
  EditOptions options;
  options.custom_objective = own;
  const auto graph = test::path(200).distributed();
  const auto plan = add_edges(graph, 3, options);
  EXPECT_THAT(edges_of(plan.edits),
              testing::UnorderedElementsAre(Edge{199, 198}, Edge{197, 199}, Edge{199, 197}));
  EXPECT_EQ(plan.objective.name, "moment");
  EXPECT_EQ((plan.objective.after - plan.objective.before).value(), 199 * (198 + 2 * 197));

  options.minimize = true;
  EXPECT_NEAR(remove_edges(graph, 5, options).guarantee.value(), 1, 1e-6);
  options.custom_objective->gradient = nullptr;
  EXPECT_THROW(remove_edges(graph, 5, options), InvalidArgument);
}

}  // namespace
}  // namespace diaulos

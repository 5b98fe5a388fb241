#include <gmock/gmock.h>

#include <diaulos/centrality/scores.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/edit/modify.hpp>
#include <diaulos/graph/generate.hpp>
#include <diaulos/graph/structure.hpp>

#include "graph/layout/distribution.hpp"
#include "graph/layout/tpetra_maps.hpp"
#include "graph/products.hpp"
#include "support/world.hpp"

namespace diaulos {
namespace {

LayoutOptions by_traffic() {
  return {0, Partition::automatic};
}

TEST(Partition, AMeshKeepsItsLocality) {
  const auto comm = test::world();
  if (comm.size() == 1) GTEST_SKIP() << "one rank sends nothing";
  const auto plain = test::mesh(200, 200, 1.5);
  const auto graph = plain.distributed(by_traffic());
  const auto hashed = plain.distributed();
  EXPECT_EQ(hashed.layout().partition(), Partition::hashed);
  EXPECT_EQ(graph.layout().partition(), Partition::contiguous);
  EXPECT_LE(10 * comm.max(graph.load().bytes_sent.left), comm.min(hashed.load().bytes_sent.left));
  EXPECT_EQ(graph.fingerprint(), hashed.fingerprint());
  test::expect_products(graph, plain);
}

TEST(Partition, HashingStaysWhereRunsSaveNothingOrAreUneven) {
  const auto comm = test::world();
  EXPECT_EQ(Graph(comm, rmat(comm, {13}), by_traffic()).layout().partition(), Partition::hashed);
  // All the edges would be on the first rank.
  const auto lopsided = test::mesh(60, 60).beside({"no edges", 20'000}).distributed(by_traffic());
  if (comm.size() > 2) {
    EXPECT_EQ(lopsided.layout().partition(), Partition::hashed);
  }
}

TEST(Partition, OptionsGiveAnotherMatrixTheSameLayout) {
  const auto first = test::mesh(60, 60).distributed(by_traffic());
  const auto second = test::random_graph(3600, 9000, 1).distributed(first.layout().options());
  EXPECT_EQ(second.local_nodes(), first.local_nodes());
  EXPECT_THROW(test::path(3).distributed({0, Partition::contiguous, std::vector<NodeId>(9)}),
               InvalidArgument);
}

/// Components, scores and edits of a graph, which no layout may change.
void expect_the_same_results(const Graph& graph, const Graph& usual) {
  EXPECT_EQ(largest_component(graph).fingerprint(), largest_component(usual).fingerprint());
  const auto scores = test::gathered(graph, communicability(graph).log_hub);
  const auto expected = test::gathered(usual, communicability(usual).log_hub);
  for (std::size_t k = 0; k < scores.size(); ++k) {
    EXPECT_NEAR(std::exp(scores[k]), std::exp(expected[k]), 2e-8 * std::exp(expected[k]));
  }
  EditOptions options;
  options.method = "gTC";
  options.keep_connected = true;
  EXPECT_EQ(edges_of(rewire_edges(graph, 3, options).edits),
            edges_of(rewire_edges(usual, 3, options).edits));
}

TEST(Partition, ResultsDoNotDependOnIt) {
  const auto plain = test::random_graph(90, 250, 5, true);
  std::vector<NodeId> first_nodes(test::world().size(), 70);  // The middle ranks get nothing.
  first_nodes[0] = 0;
  expect_the_same_results(plain.distributed({0, Partition::contiguous, first_nodes}),
                          plain.distributed({0, Partition::hashed}));
}

TEST(WideIndices, GiveTheSameResultsEndToEnd) {
  const auto plain = test::random_graph(90, 250, 6);
  const auto limit = std::exchange(Distribution::narrow_limit, 0);
  const auto wide = plain.distributed();
  Distribution::narrow_limit = limit;
  expect_the_same_results(wide, plain.distributed());
  test::expect_products(wide, plain);
}

// Until it is finished, a matrix takes no memory for its nodes, so this one can be really large.
TEST(WideIndices, EntriesPastTwoToThe31ReachTheirRanks) {
  const auto comm = test::world();
  constexpr NodeId nodes = NodeId{3} << 30;
  const PerSide<std::int64_t> shape{nodes, nodes};
  if (comm.size() == 1 || ordinal_limits().global < nodes) {
    EXPECT_THROW(Distribution(comm, {}, shape, false, 0), InvalidArgument);
    return;
  }
  std::vector<Edge> edges;
  for (NodeId k = 0; k < 500; ++k)
    edges.push_back({nodes - 1 - k * 6'000'001, INT32_MAX - 250 + k});
  for (const auto partition : {Partition::hashed, Partition::contiguous}) {
    Distribution matrix(comm, {0, partition}, shape, false, 0);
    matrix.add(std::vector<EntryRun>{{edges.data(), nullptr, comm.rank() == 0 ? edges.size() : 0}});
    std::vector<Edge> held;
    for (const auto position : matrix.entries.positions) held.push_back(matrix.edge_at(position));
    for (const Edge& edge : held) EXPECT_EQ(matrix.layout.owner(edge), comm.rank());
    EXPECT_THAT(comm.gather_all(held), testing::UnorderedElementsAreArray(edges));
  }
}

}  // namespace
}  // namespace diaulos

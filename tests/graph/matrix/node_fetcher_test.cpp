#include "graph/matrix/node_fetcher.hpp"

#include <gmock/gmock.h>

#include "support/graphs.hpp"

namespace diaulos {
namespace {

TEST(NodeFetcher, GivesEachRankTheValuesOfItsOwnList) {
  const Graph graph = test::cycle(50).distributed();
  std::vector<NodeId> wanted;  // Rank 1 wants none, and the others some nodes twice.
  for (NodeId k = 0; k < 60 && graph.comm().rank() != 1; ++k)
    wanted.push_back((7 * k + graph.comm().rank()) % graph.nodes());
  const NodeFetcher fetch(graph, wanted);
  for (const double offset : {0.5, 100.0}) {
    std::vector<std::vector<double>> vectors(2);
    for (const NodeId node : graph.local_nodes()) {
      vectors[0].push_back(static_cast<double>(node));
      vectors[1].push_back(offset - static_cast<double>(node));
    }
    std::vector<double> expected;
    for (const NodeId node : wanted)
      expected.insert(expected.end(),
                      {static_cast<double>(node), offset - static_cast<double>(node)});
    EXPECT_THAT(fetch(vectors), testing::ElementsAreArray(expected));
  }
}

}  // namespace
}  // namespace diaulos

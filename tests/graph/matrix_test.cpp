#include <gmock/gmock.h>

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>
#include <cstring>
#include <diaulos/core/error.hpp>
#include <diaulos/core/hash.hpp>
#include <diaulos/graph/from_tpetra.hpp>
#include <diaulos/graph/generate.hpp>

#include "graph/entry_finder.hpp"
#include "graph/host_kernels.hpp"
#include "support/graphs.hpp"
#include "support/world.hpp"

namespace diaulos {
namespace {

using test::PlainGraph;

double entry(NodeId node, std::size_t vector) {
  return unit_interval(mix(vector, node));
}

/// Checks y = 2 A x − y for three vectors, and likewise with Aᵀ, against a plain loop.
void expect_products(const Graph& graph, const PlainGraph& plain) {
  constexpr std::size_t vectors = 3;
  const auto nodes = graph.local_nodes();
  for (const auto mode : {Teuchos::NO_TRANS, Teuchos::TRANS}) {
    MultiVector x(graph.getDomainMap(), vectors);
    for (std::size_t v = 0; v < vectors; ++v) {
      const auto values = x.getDataNonConst(v);
      for (std::size_t k = 0; k < nodes.size(); ++k) values[k] = entry(nodes[k], v);
    }
    MultiVector y(x, Teuchos::Copy);
    graph.apply(x, y, mode, 2, -1);
    for (std::size_t v = 0; v < vectors; ++v) {
      std::vector<double> product(plain.nodes);
      for (const auto& [edge, weight] : plain.edges) {
        const Edge turned = mode == Teuchos::TRANS ? edge.reversed() : edge;
        product[turned.source] += weight * entry(turned.target, v);
      }
      const auto values = y.getData(v);
      double worst = 0;
      for (std::size_t k = 0; k < nodes.size(); ++k) {
        const double expected = 2 * product[nodes[k]] - entry(nodes[k], v);
        worst = std::max(worst, std::abs(values[k] - expected) / (1 + std::abs(expected)));
      }
      EXPECT_LT(worst, 1e-13) << plain.name;
    }
  }
  EXPECT_EQ(graph.edges(), plain.edges.size());
}

TEST(SparseMatrix, MultipliesOnEveryGridOfRanks) {
  const int ranks = test::world().size();
  for (const auto& plain :
       {PlainGraph{"no nodes"}, PlainGraph{"no edges", 5}, test::path(2), test::star(40),
        test::random_graph(300, 2000, 1), test::random_graph(300, 2000, 2, true)}) {
    for (int columns = 1; columns <= ranks; ++columns) {
      if (ranks % columns == 0) expect_products(plain.distributed({columns}), plain);
    }
  }
}

TEST(SparseMatrix, MultipliesAndEditsAcrossManyTiles) {
  auto plain = test::random_graph(150'000, 200'000, 3);
  auto graph = plain.distributed();
  const Edit last{Action::remove, plain.edges.rbegin()->first};
  graph.edit({last});
  plain.edit(last);
  expect_products(graph, plain);
}

/// A row longer than a run of the sort, with each entry given twice, beside a few short rows.
TEST(SparseMatrix, LaysOutLongRowsAndNearlyEmptyTiles) {
  constexpr NodeId nodes = 140'000;
  const auto comm = test::world();
  for (const bool weighted : {false, true}) {
    PlainGraph plain{"hub", nodes};
    EdgeList list{nodes, nodes, weighted, {}, {}};
    const auto add = [&](const Edge& edge, std::uint64_t k) {
      const double weight = weighted ? static_cast<double>(1 + mix(k) % 7) : 1;
      plain.edges[edge] = weighted ? plain.edges[edge] + weight : 1;
      if (static_cast<int>(k % comm.size()) != comm.rank()) return;
      list.edges.push_back(edge);
      if (weighted) list.weights.push_back(weight);
    };
    for (NodeId k = 0; k < 80'000; ++k) add({5, k % 40'000 * 7919 % nodes}, k);
    for (NodeId k = 0; k < 32'900; ++k) add({10 + k, k % 3}, k);
    const Graph graph(comm, std::move(list));
    EXPECT_EQ(graph.merged_repeats(), 40'000);
    expect_products(graph, plain);
    const Edge in_long_row{5, 7919};
    EXPECT_THAT(graph.weights({in_long_row, {6, 0}}),
                testing::ElementsAre(plain.edges[in_long_row], 0));
  }
}

TEST(SparseMatrix, EditsLeaveCopiesAlone) {
  const auto original = test::random_graph(30, 60, 4);
  const auto untouched = original.distributed();
  auto plain = original;
  auto graph = untouched;
  for (std::uint64_t k = 0; k < 600; ++k) {
    const Edge edge{static_cast<NodeId>(mix(1, k) % 30), static_cast<NodeId>(mix(2, k) % 9 * 3)};
    const Edit edit{plain.has(edge) ? Action::remove : Action::add, edge, k % 2 == 0 ? 1 : 2.5};
    graph.edit({edit});
    plain.edit(edit);
  }
  expect_products(graph, plain);
  expect_products(untouched, original);
  const EntryFinder finder(graph);
  for (NodeId k = 0; k < plain.nodes * plain.nodes; ++k) {
    const Edge edge{k / plain.nodes, k % plain.nodes};
    if (graph.layout().owner(edge) != graph.comm().rank()) continue;
    EXPECT_EQ(finder.contains(finder.row(edge.source), finder.column(edge.target)),
              plain.has(edge));
  }
  EXPECT_TRUE(graph.weighted());
  EXPECT_EQ(graph.fingerprint(), plain.distributed().fingerprint());
  EXPECT_NE(graph.fingerprint(), untouched.fingerprint());
}

// Checkpoints store it, so it may never change.
TEST(SparseMatrix, TheFingerprintIsASumOfHashesOfTheEntries) {
  for (const bool weighted : {false, true}) {
    const auto plain = test::random_graph(700, 5000, 8, weighted);
    std::uint64_t sum = 0;
    for (const auto& [edge, weight] : plain.edges) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, &weight, sizeof bits);
      sum += mix(mix(edge.source, edge.target) ^ bits);
    }
    EXPECT_EQ(plain.distributed().fingerprint(), mix(mix(700, 700), sum));
  }
}

TEST(SparseMatrix, AnImpossibleEditChangesNothing) {
  auto graph = test::path(3).distributed();
  EXPECT_THROW(graph.edit({{Action::add, {2, 0}}, {Action::add, {0, 1}}}), InvalidArgument);
  EXPECT_THROW(graph.edit({{Action::remove, {1, 0}}}), InvalidArgument);
  EXPECT_THROW(graph.edit({{Action::add, {0, 3}}}), InvalidArgument);
  expect_products(graph, test::path(3));
}

TEST(SparseMatrix, RepeatsSumAndZerosVanish) {
  const auto comm = test::world();
  const SparseMatrix matrix(comm, {2, 3, true, {{0, 2}, {1, 0}, {1, 0}}, {-1.5, 4, -4}});
  EXPECT_EQ(matrix.edges(), 1);
  EXPECT_EQ(matrix.merged_repeats(), 3 * comm.size() - 2);
  EXPECT_TRUE(matrix.has_negative_weights());
  EXPECT_THAT(matrix.weights({{0, 2}, {1, 0}}), testing::ElementsAre(-1.5 * comm.size(), 0));
}

TEST(SparseMatrix, OneRanksBadEntryThrowsOnAll) {
  const auto comm = test::world();
  const NodeId target = comm.rank() == comm.size() - 1 ? 2 : 1;
  EXPECT_THROW(SparseMatrix(comm, {2, 2, false, {{0, target}}, {}}), InvalidArgument);
}

TEST(Layout, PlacesAndNodesAreInverses) {
  for (const int ranks : {1, 3, 49, 1024}) {
    const Layout layout(ranks);
    for (const NodeId first : {NodeId{0}, NodeId{1} << 45}) {
      for (NodeId node = first; node < first + 5000; ++node) {
        ASSERT_EQ(layout.node(layout.owner(node), layout.local_index(node)), node);
      }
    }
  }
  EXPECT_EQ(Layout(64).grid_columns(), 8);
  EXPECT_THROW(Layout(6, 4), InvalidArgument);
}

TEST(Layout, ThirtyTwoBitsGiveTheSamePlaces) {
  for (const int ranks : {1, 3, 49, 1024}) {
    const Layout layout(ranks);
    for (const std::int32_t first : {0, INT32_MAX - ranks - 5000}) {
      for (auto node = first; node <= first + 5000; ++node) {
        ASSERT_EQ(layout.place_in(node).index, node / ranks);
        ASSERT_EQ(layout.place_in(node).rank, layout.owner(NodeId{node}));
      }
    }
    for (int rank = 0; rank < ranks; ++rank) {
      ASSERT_EQ(layout.grid_row(rank), rank / layout.grid_columns());
      ASSERT_EQ(layout.grid_column(rank), rank % layout.grid_columns());
    }
  }
}

TEST(Layout, NodesAtAnyStrideAreSharedEvenly) {
  constexpr int share = 1000;
  for (const int ranks : {2, 6, 64}) {
    for (const NodeId stride : {2, 3, 64, 1000, 4096, 65536, 1000000}) {
      const Layout layout(ranks);
      std::vector<int> counts(ranks);
      for (int k = 0; k < share * ranks; ++k) ++counts[layout.owner(k * stride)];
      EXPECT_LT(*std::max_element(counts.begin(), counts.end()), 1.2 * share) << stride;
    }
  }
}

TEST(HostKernels, AllGiveTheBitsOfThePortableOne) {
  const std::vector<std::int64_t> starts{0, 40, 48};
  std::vector<Slot> rows(16);
  std::iota(rows.rbegin(), rows.rend(), 0);
  rows.resize(rows.size() + row_lookahead);
  std::vector<TileColumn> columns(48 + column_lookahead);
  for (std::size_t k = 0; k < columns.size(); ++k) columns[k] = mix(k) % 40'000;
  std::vector<double> x(40'000);
  std::vector<Twin> twins(x.size());
  for (NodeId i = 0; i < 40'000; ++i) twins[i] = {x[i] = entry(i, 0), 2 * entry(i, 0)};

  const Slices slices{starts.data(), rows.data(), columns.data(), nullptr};
  std::vector<double> expected(16, 1);
  sweep<false>(slices, 0, 2, x.data(), expected.data());
  for (const auto& kernel : host_kernels()) {
    std::vector<double> y(16, 1);
    std::vector<Twin> twin_y(16, {1, 2});
    kernel.single(slices, 0, 2, x.data(), y.data());
    kernel.twin(slices, 0, 2, twins.data(), twin_y.data());
    EXPECT_EQ(y, expected) << kernel.name;
    for (int i = 0; i < 16; ++i) EXPECT_EQ(twin_y[i].second, 2 * expected[i]) << kernel.name;
  }
}

TEST(Rmat, IsTheSameOnAnyNumberOfRanks) {
  const auto build = [](const Communicator& comm, std::uint64_t seed) {
    return Graph(comm, rmat(comm, {9, 8, seed}));
  };
  const auto graph = build(test::world(), 5);
  EXPECT_EQ(graph.nodes(), 512);
  EXPECT_EQ(graph.fingerprint(), build(MPI_COMM_SELF, 5).fingerprint());
  EXPECT_NE(graph.fingerprint(), build(MPI_COMM_SELF, 6).fingerprint());
}

TEST(FromTpetra, KeepsTheUsersIndices) {
  const auto comm = test::world();
  const auto plain = test::random_graph(20, 70, 7, true);
  const auto index = [](NodeId node) { return Map::global_ordinal_type{5 + node * node}; };
  std::vector<Map::global_ordinal_type> mine;
  for (NodeId node = 19 - comm.rank(); node >= 0; node -= comm.size()) mine.push_back(index(node));
  const auto map = Teuchos::rcp(new Map(20, Teuchos::arrayViewFromVector(mine), 5, comm.teuchos()));
  Tpetra::CrsMatrix<double> matrix(map, 20);
  for (const auto& [edge, weight] : plain.edges) {
    const auto column = index(edge.target);
    if (map->isNodeGlobalElement(index(edge.source))) {
      matrix.insertGlobalValues(index(edge.source), 1, &weight, &column);
    }
  }
  EXPECT_THROW(make_graph(matrix), InvalidArgument);
  matrix.fillComplete();

  const auto graph = make_graph(matrix);
  expect_products(graph, plain);
  EXPECT_FALSE(make_graph(*matrix.getCrsGraph()).weighted());

  std::vector<double> values;
  for (const NodeId node : graph.local_nodes()) values.push_back(static_cast<double>(index(node)));
  const auto moved = on_map(graph, values, map);
  for (std::size_t k = 0; k < mine.size(); ++k) EXPECT_EQ(moved->getData()[k], mine[k]);
}

}  // namespace
}  // namespace diaulos

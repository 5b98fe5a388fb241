// Complex matrices and vectors, two modes, and the lists beside a graph.
#include <diaulos/io/edits.hpp>
#include <diaulos/io/vectors.hpp>

#include "io/files.hpp"

namespace diaulos::test {
namespace {

using testing::ElementsAre;

TEST(ComplexMatrix, HasTheConjugateAcrossTheDiagonalIfHermitian) {
  const Scratch scratch;
  const auto parts = [&](const std::string& kind, const std::string& rows) {
    const auto path = scratch.file("h.mtx", "%%MatrixMarket matrix " + kind + "\n" + rows);
    const auto [reals, imaginary] = read_complex_matrix(path, world());
    const std::vector<Edge> places{{0, 0}, {0, 1}, {1, 0}};
    auto values = reals.matrix.weights(places);
    for (const double value : imaginary ? imaginary->weights(places) : std::vector<double>())
      values.push_back(value);
    return values;
  };
  EXPECT_THAT(parts("coordinate complex hermitian", "2 2 2\n1 1 5 0\n2 1 2 3\n"),
              ElementsAre(5, 2, 2, 0, -3, 3));
  EXPECT_THAT(parts("array complex hermitian", "2 2\n5 0\n2 3\n0 0\n"),
              ElementsAre(5, 2, 2, 0, -3, 3));
  EXPECT_THAT(parts("coordinate complex symmetric", "2 2 1\n2 1 2 3\n"),
              ElementsAre(0, 2, 2, 0, 3, 3));
  EXPECT_THAT(parts("coordinate complex general", "2 2 1\n2 1 2 0\n"), ElementsAre(0, 0, 2));
}

TEST(ComplexVectors, ReadBackInEveryFormat) {
  const Scratch scratch;
  const Graph graph = read_graph(scratch.file("g.txt", "a b\nb c\nc d\n"), world());
  ComplexColumns written{LocalColumns(2), LocalColumns(2)};
  for (const NodeId node : graph.local_nodes()) {
    for (int j = 0; j < 2; ++j) {
      written.real[j].push_back(static_cast<double>(node + j) / 3);
      written.imaginary[j].push_back(static_cast<double>(j - 2 * node));
    }
  }
  for (const char* name : {"y.mtx", "y.csv", "y.npy", "y.petsc"}) {
    write_vectors(scratch.path(name), graph, Side::left, graph.labels(), written);
    const auto found = read_complex_vectors(scratch.path(name), graph, Side::left, graph.labels());
    EXPECT_EQ(found.real, written.real) << name;
    EXPECT_EQ(found.imaginary, written.imaginary) << name;
  }
}

TEST(Lists, GiveTheValuesOfEdgesAndNodes) {
  const Scratch scratch;
  const Graph graph = read_graph(scratch.file("g.txt", "a b\nb c\n"), world());
  const auto costs = [&](const std::string& rows) {
    return read_edge_values(scratch.file("c.csv", "to,km,from,cost\n" + rows), graph);
  };
  const EdgeValue cost = costs("a,9,c,2.5\n").at(0);
  EXPECT_EQ(cost.edge, (Edge{2, 0}));
  EXPECT_EQ(cost.value, 2.5);
  EXPECT_THAT(message_of([&] { costs("a,9,c,-1\n"); }), says("line 2", "negative"));
  EXPECT_THAT(message_of([&] { costs("a,9,c,\n"); }), says("line 2", "missing"));
  EXPECT_THAT(message_of([&] { costs("a,9,x,1\n"); }), says("line 2", "no node 'x'"));
  EXPECT_THAT(message_of([&] { costs("a,9,c,1\na,9,c,2\n"); }), says("line 3", "at line 2"));

  const NodeValue node = read_nodes(scratch.file("n.csv", "node;cost\nc;0,5\n"), graph).at(0);
  EXPECT_EQ(node.node, 2);
  EXPECT_EQ(node.value, 0.5);
  EXPECT_EQ(read_nodes(scratch.file("n.txt", "b\na\nb\n"), graph).size(), 2);
}

TEST(TwoModes, KeepALabelApartOnEachSide) {
  const Scratch scratch;
  const Graph graph = read_graph(scratch.file("g.txt", "1 1\n2 1\n2 7\n"), world(),
                                 with(&ReadOptions::bipartite, true));
  EXPECT_EQ(graph.labels().first_target(), 2);
  EXPECT_THAT(read_edges(scratch.file("e.txt", "1 7\n1 1\n"), graph),
              ElementsAre(Edge{0, 3}, Edge{0, 2}));
  const auto path = scratch.file("n.txt", "1\n");
  EXPECT_THAT(message_of([&] { read_nodes(path, graph); }), says("'mode'"));
  EXPECT_EQ(read_nodes(path, graph, {}, nullptr, Side::right).at(0).node, 2);
}

}  // namespace
}  // namespace diaulos::test

#include <rapidcheck.h>

#include <cmath>
#include <diaulos/edit/write.hpp>
#include <diaulos/graph/generate.hpp>
#include <diaulos/io/csv.hpp>
#include <diaulos/io/edits.hpp>
#include <diaulos/io/vectors.hpp>
#include <diaulos/io/write.hpp>
#include <map>
#include <random>
#include <set>

#include "io/files.hpp"

namespace diaulos::test {
namespace {

using testing::ElementsAre;

Graph graph_of(const std::string& text) {
  const Scratch scratch;
  return read_graph(scratch.file("g.csv", text), world());
}

/// A few nodes whose labels are made of all that is special in some format.
Graph awkward_graph(std::uint64_t seed) {
  const std::vector<std::string> pieces{
      "a", "7",   "0", " ", "\t", "\n", "\r", ",",     ";",  "|", "\"", "'",      "#",
      "%", "%41", "=", "-", "{",  "[",  "<",  "&amp;", "\\", "*", "é",  "source", "target"};
  std::mt19937_64 random(seed);
  std::set<std::string> labels{"x"};
  for (auto count = random() % 8; count > 0; --count) {
    std::string label;
    for (auto length = 1 + random() % 3; length > 0; --length)
      label += pieces[random() % pieces.size()];
    labels.insert(label);
  }
  const auto nodes = static_cast<std::int64_t>(labels.size());
  EdgeList list{nodes, nodes, random() % 2 == 0, {}, {}};
  const auto node = [&] { return static_cast<NodeId>(random() % nodes); };
  for (auto count = 1 + random() % 12; count > 0 && world().rank() == 0; --count) {
    list.edges.push_back({node(), node()});
    if (list.weighted)
      list.weights.push_back(std::ldexp(1 + random() % 1000, static_cast<int>(random() % 80) - 40) /
                             3);
  }
  if (world().rank() != 0) labels.clear();
  return {SparseMatrix(world(), list), Labels::text(world(), {labels.begin(), labels.end()})};
}

TEST(WriteGraph, ReadsBackTheSameInEveryFormat) {
  const Scratch scratch;
  const std::vector names{"g.mtx", "g.txt", "g.csv", "g.tsv.gz", "g.net", "g.gml", "g.graphml"};
  std::size_t turn = 0;
  EXPECT_TRUE(rc::check([&] {
    auto seed = *rc::gen::noShrink(rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>()));
    world().broadcast(seed);
    const Graph graph = awkward_graph(seed);
    const auto expected = sketch(graph);
    // Small collective calls are slow on shared cores, so several ranks try one format a graph.
    for (int k = 0; k < (world().size() == 1 ? 7 : 1); ++k) {
      const char* name = names[turn++ % names.size()];
      write_graph(scratch.path(name), graph);
      RC_ASSERT(name + sketch(read_graph(scratch.path(name), world())) == name + expected);
    }
  }));
}

TEST(WriteGraph, NeverStartsARowLikeAComment) {
  const Scratch scratch;
  write_graph(scratch.path("g.txt"), graph_of("source,target\n#a,b c\n"));
  EXPECT_EQ(sketch(read_graph(scratch.path("g.txt"), world())), "#a>b c");
}

TEST(WriteGraph, SaysWhatOnlyDiaulosWillSee) {
  const Scratch scratch;
  const Graph graph = graph_of("source,target\nb,a\n#diaulos-node c%20d\n");
  EXPECT_THAT(write_graph(scratch.path("g.mtx"), graph), ElementsAre(says("labels in comments")));
  EXPECT_EQ(contents(scratch.path("g.mtx")),
            "%%MatrixMarket matrix coordinate pattern general\n"
            "%diaulos-node a\n%diaulos-node b\n%diaulos-node c%20d\n3 3 1\n2 1\n");
  EXPECT_THAT(write_graph(scratch.path("g.txt"), graph), ElementsAre(says("1 isolated node")));
  EXPECT_THAT(write_graph(scratch.path("g.gml"), graph), ElementsAre());
  EXPECT_THAT(write_graph(scratch.path("g.mtx"), graph_of("1,2\n")), ElementsAre());
}

TEST(WriteGraph, GivesTheSameBytesOnAnyNumberOfRanks) {
  const Scratch scratch;
  const RmatOptions options{14, 24, 5};  // Enough edges for several rounds.
  write_graph(scratch.path("all.mtx"), world(), rmat(world(), options));
  if (world().rank() == 0)
    write_graph(scratch.path("one.mtx"), MPI_COMM_SELF, rmat(MPI_COMM_SELF, options));
  EXPECT_TRUE(contents(scratch.path("all.mtx")) == contents(scratch.path("one.mtx")));
  const Graph graph(world(), rmat(world(), options));
  EXPECT_EQ(read_graph(scratch.path("all.mtx"), world()).fingerprint(), graph.fingerprint());
  write_graph(scratch.path("all.txt"), graph);
  EXPECT_EQ(read_graph(scratch.path("all.txt"), world()).fingerprint(), graph.fingerprint());
}

TEST(WriteScores, HasARowForEachNodeInOrder) {
  const Scratch scratch;
  const Graph graph = graph_of("source,target\n\"b,c\",=1+1\nd,d\n");
  const std::vector<double> logs{0, 1000, -HUGE_VAL};
  std::vector<double> hub;
  for (const NodeId node : graph.local_nodes()) hub.push_back(logs[node]);
  write_scores(scratch.path("s.csv"), graph, hub, std::vector<double>(hub.size(), 1));
  EXPECT_EQ(contents(scratch.path("s.csv")),
            "node,hub,authority,log_hub,log_authority\n"
            "'=1+1,1,2.718281828459,0,1\n"
            "\"b,c\",1.970071114017e+434,2.718281828459,1000,1\n"
            "d,0,2.718281828459,-inf,1\n");
}

TEST(CsvField, StaysTextInASpreadsheet) {
  for (const std::string formula : {"=A1", "+1+1", "-1+1", "@SUM(A1)", "'=A1"}) {
    EXPECT_EQ(csv_field(formula), "'" + formula);
  }
  EXPECT_EQ(csv_field("\t=\"x\""), "\"'\t=\"\"x\"\"\"");
  EXPECT_EQ(csv_field("a;=1"), "\"a;=1\"");
  EXPECT_EQ(csv_field("-12"), "-12");
}

TEST(Vectors, GoBetweenNodeOrderAndTheRanks) {
  const Scratch scratch;
  const auto read = read_matrix(scratch.file("m.mtx", "2 3 1\n1 1 1\n"), world());
  const auto rewritten = [&](const std::string& text, const Scaled& scale = 1) {
    const auto columns = read_vectors(scratch.file("v", text), read.matrix, Side::right);
    write_vectors(scratch.path("w"), read.matrix, Side::right, columns, scale);
    const auto written = contents(scratch.path("w"));
    return written.substr(written.find('\n') + 1);
  };
  const std::string array = "%%MatrixMarket matrix array real general\n";
  EXPECT_EQ(rewritten(array + "3 2\n1\n-2\n0\n4\n0.1\n6\n"), "3 2\n1\n-2\n0\n4\n0.1\n6\n");
  EXPECT_EQ(rewritten(array + "1 3\n1\n2\n3\n"), "3 1\n1\n2\n3\n");
  EXPECT_EQ(rewritten("%%MatrixMarket matrix coordinate real general\n3 1 1\n2 1 5\n"),
            "3 1\n0\n5\n0\n");
  EXPECT_EQ(rewritten("1\n0\n-2\n", Scaled(1, 2000)),
            "3 1\n1.14813069527425e+602\n0\n-2.29626139054851e+602\n");
  EXPECT_THAT(message_of([&] { rewritten(array + "2 1\n1\n2\n"); }),
              says("line 2:", "needs 3 rows"));

  const auto local = read_vectors(scratch.file("v", "0\n1\n2\n"), read.matrix, Side::right).at(0);
  const auto indices = read.matrix.local_indices(Side::right);
  EXPECT_EQ(local, std::vector<double>(indices.begin(), indices.end()));
}

TEST(Graphs, HaveRowsOfEveryLengthInOrder) {
  const Scratch scratch;
  for (const bool has_weights : {false, true}) {
    std::string entries;
    std::int64_t count = 0;
    int row = 0;
    for (const int length : {1, 48, 49, 300, 3000, 20'000}) {
      ++row;
      for (int k = 1; k <= length; ++k, ++count) {
        entries += std::to_string(row) + " " + std::to_string(k * (100'000 / length)) +
                   (has_weights ? " 0.5\n" : "\n");
      }
    }
    const auto text = std::string("%%MatrixMarket matrix coordinate ") +
                      (has_weights ? "real" : "pattern") + " general\n100000 100000 " +
                      std::to_string(count) + "\n" + entries;
    write_graph(scratch.path("out.mtx"), read_graph(scratch.file("in.mtx", text), world()));
    EXPECT_TRUE(contents(scratch.path("out.mtx")) == text);
  }
}

TEST(Edits, ReadBackAsWritten) {
  const Scratch scratch;
  const Graph graph = graph_of("source,target,weight\n=a,\"b,c\",2\nd,d,1\n");
  const std::vector<Edit> edits{{Action::remove, {0, 1}, 2, Scaled::from_log(1000), 1},
                                {Action::add, {2, 0}, 0.5, 3, 1}};
  write_edits(scratch.path("e.csv"), graph, edits, {{1, 1}});
  EXPECT_EQ(contents(scratch.path("e.csv")),
            "step,action,source,target,weight,score,total_hub,total_authority,log_total_hub,"
            "log_total_authority\n"
            "1,remove,'=a,\"b,c\",2,1.970071114017e+434,1,1,0,0\n1,add,d,'=a,0.5,3,1,1,0,0\n");
  const auto read = read_edits(scratch.path("e.csv"), graph);
  ASSERT_EQ(read.size(), 2U);
  for (const int k : {0, 1}) {
    EXPECT_EQ(std::tie(read[k].action, read[k].edge, read[k].weight),
              std::tie(edits[k].action, edits[k].edge, edits[k].weight));
  }
}

TEST(Edits, AreWrittenFromAPlanWithItsCurve) {
  const Scratch scratch;
  const Graph graph = graph_of("a,b\n");
  EditPlan plan;
  plan.edits = {{Action::add, {1, 0}, 1, 3, 1}};
  write_edits(scratch.path("e.csv"), graph, plan);
  EXPECT_EQ(contents(scratch.path("e.csv")),
            "step,action,source,target,weight,score\n1,add,b,a,1,3\n");
  plan.curve = {{1, 1}};
  write_edits(scratch.path("e.csv"), graph, plan);
  EXPECT_THAT(contents(scratch.path("e.csv")), says("total_hub", "\n1,add,b,a,1,3,1,1,0,0\n"));
  write_edits(scratch.path("e.csv"), graph, {});
  EXPECT_EQ(contents(scratch.path("e.csv")), "step,action,source,target,weight,score\n");
}

TEST(Edits, MayBeAPlainListOfEdges) {
  const Scratch scratch;
  const Graph graph = graph_of("10,20\n20,30\n");
  const auto path = scratch.file("e.txt", "30 10\n10 20\n");
  EXPECT_THAT(read_edges(path, graph), ElementsAre(Edge{2, 0}, Edge{0, 1}));
  EXPECT_THAT(read_edges(scratch.file("none.txt", ""), graph), ElementsAre());
  const auto edits = read_edits(path, graph, 4);
  EXPECT_EQ(std::tie(edits.at(0).action, edits.at(0).weight), std::tuple(Action::add, 4.0));
  EXPECT_EQ(std::tie(edits.at(1).action, edits.at(1).weight), std::tuple(Action::remove, 1.0));
  EXPECT_THAT(message_of([&] { read_edges(scratch.file("e.txt", "10 20\n\n20 40\n"), graph); }),
              says("e.txt: line 3:", "no node '40'"));
  EXPECT_THAT(
      message_of([&] { read_edits(scratch.file("e", "action,from,to\nflip,10,20\n"), graph); }),
      says("line 2:", "'flip'"));
}

TEST(Progress, CountsTheEdgesThatAreDrawnWrittenAndRead) {
  std::map<std::string, std::pair<std::int64_t, std::int64_t>> last;
  const auto note = [&](const Progress& progress) {
    last[std::string(progress.stage)] = {progress.done, progress.total};
  };
  const Scratch scratch;
  write_graph(scratch.path("g.mtx"), world(), rmat(world(), {8, 16, 1, note}), note);
  const auto edges =
      read_graph(scratch.path("g.mtx"), world(), with(&ReadOptions::progress, note)).edges();
  using testing::Pair;
  EXPECT_THAT(
      last, ElementsAre(Pair("drawing edges", Pair(4096, 4096)), Pair("laying out", Pair(0, 0)),
                        Pair("reading", Pair(edges, edges)), Pair("writing", Pair(edges, edges))));
}

}  // namespace
}  // namespace diaulos::test

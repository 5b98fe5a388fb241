#include <fmt/format.h>

#include "io/files.hpp"

namespace diaulos::test {
namespace {

std::string banner(const std::string& kind) {
  return "%%MatrixMarket matrix " + kind + "\n";
}
const std::string pattern = banner("coordinate pattern general");
const std::string real = banner("coordinate real general");
const ReadOptions is_signed = with(&ReadOptions::allow_negative, true);

TEST(MatrixMarket, ReadsEachFieldAndSymmetry) {
  EXPECT_EQ(read_as("g.mtx", pattern + "% note\n\n4 4 2\n1 2\n3 1\n"), "1>2 3>1 (4)");
  EXPECT_EQ(read_as("g", real + "2 2 3\n1 2 .5\n2 1 1D2\n 1\t2  +1e0"), "1>2:1.5 2>1:100");
  EXPECT_EQ(read_as("g", banner("coordinate integer symmetric") + "2 2 2\n2 1 3\n2 2 4\n"),
            "1>2:3 2>1:3 2>2:4");
  EXPECT_EQ(read_as("g", banner("coordinate real skew-symmetric") + "2 2 1\n2 1 3\n", is_signed),
            "1>2:-3 2>1:3");
  EXPECT_EQ(read_as("g", pattern + "2 2 0\n"), "(1) (2)");
}

TEST(MatrixMarket, ReadsArraysColumnByColumn) {
  const std::string general = banner("array real general") + "2 2\n1\n0\n3\n4\n";
  EXPECT_EQ(read_as("g", general), "1>1:1 1>2:3 2>2:4");
  EXPECT_EQ(read_as("g", general, unweighted), "1>1 1>2 2>2");
  EXPECT_EQ(read_as("g", banner("array integer symmetric") + "3 3\n0\n2\n3\n0\n5\n6\n"),
            "1>2:2 1>3:3 2>1:2 2>3:5 3>1:3 3>2:5 3>3:6");
  EXPECT_EQ(read_as("g", banner("array real skew-symmetric") + "3 3\n1\n0\n3\n", is_signed),
            "1>2:-1 2>1:1 2>3:-3 3>2:3");
}

TEST(MatrixMarket, NeedsNoProperBanner) {
  EXPECT_EQ(read_as("g", " %MatrixMarket MATRIX Coordinate Pattern Symmetric \n2 2 1\n2 1\n"),
            "1>2 2>1");
  EXPECT_EQ(read_as("g.mtx", "3 3 1\n1 2 7\n"), "1>2:7 (3)");
  EXPECT_EQ(read_as("g.txt", "4 4 2\n1 2\n2 3\n"), "1>2 2>3 (4)");
}

TEST(MatrixMarket, NeverOverlooksTheWordsOfABanner) {
  const std::string rest = "symmetric\n2 2 1\n2 1 3\n";
  EXPECT_EQ(read_as("g.mtx", "%%MatrixMarket\u00A0matrix\u00A0real\u00A0" + rest), "1>2:3 2>1:3");
  EXPECT_THAT(refusal("g.mtx", "%%MatrixMarket,matrix,real," + rest),
              says("line 1:", "unknown word"));
}

TEST(MatrixMarket, UsesValuesInAPatternFileOnlyOnRequest) {
  EXPECT_THAT(remarks("g", pattern + "2 2 1\n1 2 5\n"), says("unweighted", "line 3 has more"));
  EXPECT_EQ(read_as("g", pattern + "2 2 1\n1 2 5\n", weighted), "1>2:5");
}

TEST(MatrixMarket, GivesARectangularMatrixOnlyToReadMatrix) {
  const std::string text = real + "2 3 2\n1 3 -2\n2 1 4\n";
  const Scratch scratch;
  const auto read = read_matrix(scratch.file("m.mtx", text), world());
  EXPECT_THAT(read.matrix.weights({{0, 2}, {1, 0}, {0, 0}}), testing::ElementsAre(-2, 4, 0));
  EXPECT_EQ(read.labels(Side::left).size(), 2);
  EXPECT_EQ(read.labels(Side::right).size(), 3);
  EXPECT_THAT(remarks("m.mtx", text, unweighted), says("2 sources and 3 targets"));
}

TEST(MatrixMarket, NamesTheTrueLineWhicheverRankMeetsAFault) {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"1 10 1", "out of the range"},
      {"0 1 1", "counts from 1"},
      {"1 2 nan", "not a finite"},
      {"1 2 1e999", "not a finite"},
      {"1 2 -1", "--unweighted"},
      {"1 2", "cut short"},
      {"1 x 1", "expected an index"},
      {"1 2 3 4", "be complex"},
      {"1 2 1+2i", "is complex"},
      {"1 2 0,5", "--decimal"},
      {"99999999999999999999 1 1", "out of the range"}};
  for (const auto& [fault, cause] : faults) {
    for (const std::size_t before : {0, 40, 99}) {
      auto text = real + "9 9 100\n";
      text.append(repeated("1 2 1.5\r\n\n", before))
          .append(fault)
          .append("\n")
          .append(repeated("3 4 2\n", 99 - before));
      const auto place = "g.mtx: line " + std::to_string(3 + 2 * before) + ": ";
      EXPECT_THAT(refusal("g.mtx", text), says(place, cause));
    }
  }
}

TEST(MatrixMarket, KeepsCountOverManyRoundsOfReading) {
  constexpr NodeId nodes = 1000;
  constexpr std::int64_t copies = 900;
  std::string rows;
  EdgeList expected{nodes, nodes, true, {}, {}};
  for (NodeId node = 0; node < nodes; ++node) {
    const NodeId target = node < 7 ? node : node / 2;
    const int weight = node < 10 ? 1 : static_cast<int>(node % 100);
    rows += fmt::format("{} {} {}\n", node + 1, target + 1, weight);
    if (target == node || world().rank() != 0) continue;
    expected.edges.insert(expected.edges.end(), {{node, target}, {target, node}});
    expected.weights.insert(expected.weights.end(), 2, static_cast<double>(copies * weight));
  }
  const Scratch scratch;
  const auto path = scratch.file("g.mtx", banner("coordinate integer symmetric") +
                                              "1000 1000 900000\n" + repeated(rows, copies));
  ReadSummary summary;
  const auto graph = read_graph(path, world(), with(&ReadOptions::drop_loops, true), &summary);
  EXPECT_EQ(graph.fingerprint(), Graph(world(), expected).fingerprint());
  EXPECT_THAT(summary.description,
              says("7 loops dropped", "1785414 repeats merged", "18 zeros dropped"));
}

TEST(MatrixMarket, RefusesAWrongCount) {
  const auto rows = repeated("1 2\n", 50);
  EXPECT_THAT(refusal("g", pattern + "2 2 51\n" + rows), says("line 52:", "50 of the 51"));
  EXPECT_THAT(refusal("g", pattern + "2 2 30\n" + rows), says("line 33:", "more entries"));
  EXPECT_THAT(refusal("g", banner("array real general") + "1 1\n1\n2\n"), says("line 4:"));
  EXPECT_THAT(refusal("g", pattern), says("before its size line"));
}

TEST(MatrixMarket, RefusesAHeaderThatItCannotHonour) {
  EXPECT_THAT(refusal("g", banner("coordinate complex general") + "1 1 1\n1 1 0 2\n"),
              says("line 3:", "complex"));
  EXPECT_THAT(refusal("g", banner("coordinate real lower")), says("line 1:", "'lower'"));
  EXPECT_THAT(refusal("g", banner("array real symmetric") + "2 3\n"), says("line 2:", "2 by 3"));
  EXPECT_THAT(refusal("g", pattern + "-2 2 1\n"), says("line 2:", "'-2'"));
  for (const char* size :
       {"4000000000000 4000000000000 1", "2 2 4000000000000000", "2 2 99999999999999999999999"}) {
    EXPECT_THAT(refusal("g", pattern + size + "\n1 1\n"), says("line 2:", "memory"));
  }
  EXPECT_THAT(refusal("g", banner("array real general") + "9000000000 9000000000\n"),
              says("memory"));
}

}  // namespace
}  // namespace diaulos::test

#include "io/files.hpp"

namespace diaulos::test {
namespace {

const ReadOptions as_matrix = with(&ReadOptions::format, Format::adjacency_matrix);

TEST(AdjacencyMatrix, TakesLabelsOnEitherSideInAnyOrder) {
  for (const std::string text :
       {",c,a,b\nc,0,0,1\na,2,0,0\nb,0,0,0\n", "id\ta\tb\tc\nc\t\t1\t\nb\t\t\t\na\t\t\t2\n",
        "c a b\nc 0 0 1\na 2 0 0\nb 0 0 0\n",
        "Trade;;;\n;;;\n;c;a;b\nc;-;0;1,0\na;2,0;-;0\nb;0;0;-\n;;;\n",
        ",V1,V2,V3\nc,0,0,1\na,2,0,0\nb,0,0,0\n", "#,c,a,b,\nc,0,0,1,\na,2,0,0,\nb,0,0,0,\n",
        "\tc\ta\tb\nc\t\t\t1\na\t2\nb\n"}) {
    EXPECT_EQ(read_as("g", text), "a>c:2 c>b:1") << text;
  }
  EXPECT_EQ(read_as("g", "c,a,b\n0,0,1\n1,0,0\n0,0,0\n"), "a>c c>b");
  EXPECT_EQ(read_as("g", "c,FALSE,FALSE,TRUE\na,TRUE,FALSE,FALSE\nb,FALSE,FALSE,FALSE\n"),
            "a>c c>b");
  EXPECT_EQ(read_as("g", ",X7up,New.York\n7up,0,1\nNew York,0,0\n", as_matrix), "7up>New York");
  EXPECT_EQ(read_as("g", ",30,4\n30,0,1\n4,0,0\n"), "30>4");
}

TEST(AdjacencyMatrix, TakesEmptyCellsAndRowsForZeros) {
  EXPECT_EQ(read_as("g", ",,,,\n1,,,,\n,,,,\n,1,1,,\n,,,,\n,,,,\n"), "2>1 4>2 4>3 (5)");
  EXPECT_EQ(read_as("g", "4\n0 1 0 0 \n0 0 1 0 \n0 0 0 1 \n0 0 0 0 \n"), "1>2 2>3 3>4");
}

TEST(AdjacencyMatrix, TellsEmptyRowsAndColumnsFromPadding) {
  const std::string starts_with_zeros = "a,,,,\nb,2,,,\nc,,,,\nd,,3,,\n";
  EXPECT_EQ(read_as("g", starts_with_zeros, as_matrix), "b>a:2 d>b:3 (c)");
  EXPECT_THAT(remarks("g", starts_with_zeros, as_matrix), says("line 1", "if it is a title"));
  for (const std::string text : {"Trade,,,\na,,2,\nb,,,3\nc,,,\n", "a,,2,,\nb,,,3,\nc,,,,\n"}) {
    EXPECT_EQ(read_as("g", text, as_matrix), "a>b:2 b>c:3") << text;
  }
}

TEST(AdjacencyMatrix, WarnsWhereEmptyCellsMayBelongToARectangle) {
  const Scratch scratch;
  ReadSummary summary;
  const auto shape_of = [&](const std::string& text) {
    summary = {};
    const auto table = read_matrix(scratch.file("m", text), world(), as_matrix, &summary);
    return fmt::format("{} by {}", table.matrix.rows(), table.matrix.columns());
  };
  EXPECT_EQ(shape_of("1,,2\n,3,\n,,\n,,\n,,\n"), "3 by 3");
  EXPECT_THAT(summary.warnings, testing::ElementsAre(says("2 empty rows", "write a 0")));
  for (const std::string text : {"1,,\n,3,\n", "a,,\nb,1,\nc,,2\n"}) {
    EXPECT_EQ(shape_of(text), "2 by 2") << text;
    EXPECT_THAT(summary.warnings, testing::ElementsAre(says("first row or last column")));
  }
  for (const auto& [text, shape] : {std::pair{"1,,2\n,3,\n,,\n,,\n0,,\n", "5 by 3"},
                                    {"1,,0\n,3,\n", "2 by 3"},
                                    {"a,0,\nb,1,\nc,,2\n", "3 by 2"},
                                    {"a,,,3,,\nb,,1,,2,\n", "2 by 5"}}) {
    EXPECT_EQ(shape_of(text), shape) << text;
    EXPECT_THAT(summary.warnings, testing::IsEmpty()) << text;
  }
}

TEST(AdjacencyMatrix, MatchesTheLabelsOfACrossTable) {
  const std::string text = "from,b,c,d\na,1,0,0\nb,0,2,0\nc,0,0,3\ne,4,0,0\n";
  EXPECT_EQ(read_as("g", text), "a>b:1 b>c:2 c>d:3 e>b:4");
  EXPECT_THAT(remarks("g", text), says("share only 2 of their 5 labels"));
  EXPECT_EQ(read_as("g", ",b,a\na,1,0\nb,0,0\n", with(&ReadOptions::undirected, true)), "a>b b>a");
}

TEST(AdjacencyMatrix, NeverGuessesWhichLabelsAreOneNode) {
  EXPECT_THAT(remarks("g", ",x,y\na,0,1\nb,0,0\n", as_matrix),
              says("different labels", "by their places"));
  EXPECT_THAT(refusal("g", ",a,b,sea\na,0,1,0\nb,0,0,1\nc,1,0,0\n"), says("'c'", "'sea'"));
}

TEST(AdjacencyMatrix, MayBeRectangularWhichGivesTwoModes) {
  const Scratch scratch;
  const std::string text = ",z,y,x,w,v\nb,0,1,0,0,0\na,0,0,0,0,-2\n";
  const auto table = read_matrix(scratch.file("m", text), world());
  EXPECT_EQ(table.row_labels.names({0, 1}), (std::vector<std::string>{"a", "b"}));
  EXPECT_EQ(table.column_labels.names({0, 3}), (std::vector<std::string>{"v", "y"}));
  EXPECT_EQ(table.matrix.weights({{0, 0}, {1, 3}}), (std::vector<double>{-2, 1}));
  EXPECT_THAT(remarks("g", text, unweighted), says("2 sources and 5 targets"));
}

TEST(AdjacencyMatrix, OfAnyShapeIsToldFromEdgesForSvd) {
  const Scratch scratch;
  const auto format_of = [&](const std::string& text) {
    ReadSummary summary;
    read_matrix(scratch.file("m", text), world(), {}, &summary);
    return summary.format;
  };
  for (const std::string text : {"0.5 1.5 2\n0 0.25 1\n3.5 0 0\n1 1.5 0\n",
                                 "3 0 1 0 2 0\n0 4 0 1 0 3\n", ",x,y,z\na,1,2,3\nb,4,5,6\n"}) {
    EXPECT_EQ(format_of(text), Format::adjacency_matrix) << text;
  }
  EXPECT_EQ(format_of("1 2 3\n2 3 1\n3 1 2\n1 3 2\n"), Format::edge_list);
  EXPECT_THAT(message_of([&] { format_of("1 2 3\n4 5 6\n"); }), says("--format matrix"));
}

TEST(AdjacencyMatrix, IsToldFromTheStartOfALongFile) {
  constexpr int nodes = 500;
  std::string text;
  for (int k = 0; k < nodes; ++k)
    text += repeated("0,", k) + "0.5" + repeated(",0", nodes - 1 - k) + "\n";
  EXPECT_THAT(remarks("g.csv", text), says("adjacency matrix, 500 nodes, 500 edges, weighted"));
}

TEST(AdjacencyMatrix, AsksWhereATinyTableCouldBeEdges) {
  for (const std::string text : {"0 1\n1 0\n", "0,1,1\n1,0,0\n0,1,0\n", "1 2 3\n4 5 6\n7 8 9\n"}) {
    EXPECT_THAT(refusal("g", text), says("--format matrix", "--format edges")) << text;
  }
  const std::string text = "0,1,1\n1,0,0\n0,1,0\n";
  EXPECT_EQ(read_as("g", text, as_matrix), "1>2 1>3 2>1 3>2");
  EXPECT_EQ(read_as("g", text, with(&ReadOptions::format, Format::csv)), "0>1 1>0");
  EXPECT_THAT(remarks("g", "1 2 5\n2 3 6\n3 1 7\n", weighted),
              says("edge list", "--format matrix"));
}

TEST(AdjacencyMatrix, IsRefusedWithTotalsOrStrayText) {
  EXPECT_THAT(refusal("g", ",a,b,All\na,0,2,2\nb,1,0,1\nAll,1,2,3\n"), says("'All'", "totals"));
  EXPECT_EQ(read_as("g", ",a,b,All\na,0,1,0\nb,0,0,0\nAll,0,0,0\n"), "a>b (All)");
  EXPECT_THAT(refusal("g", "a,b,c,d,id\n0,1,2,0,a\n1,0,0,0,b\n3,2,0,0,c\n0,1,0,0,d\n"),
              says("matrix", "column 5"));
  EXPECT_THAT(refusal("g", repeated("0 0 1 0 0 0 1 x\n", 7)), says("two zeros"));
}

TEST(AdjacencyMatrix, RefusesFaultsAtTheirLine) {
  const std::string start = repeated("0 1 0 0 1\n", 4);
  EXPECT_THAT(refusal("g", start + "0 1 0"), says("line 5:", "cut short"));
  EXPECT_THAT(refusal("g", start + "0 NA 0 0 0\n"), says("line 5:", "'NA' in column 2"));
  EXPECT_THAT(refusal("g", start + "0 -1 0 0 0\n"), says("line 5:", "negative"));
  EXPECT_THAT(refusal("g", start + "0 inf 0 0 0\n"), says("line 5:", "finite"));
}

}  // namespace
}  // namespace diaulos::test

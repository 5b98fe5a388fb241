#include <gmock/gmock.h>

#include <cmath>
#include <diaulos/krylov/trace.hpp>

#include "krylov/problems.hpp"
#include "support/graphs.hpp"
#include "support/world.hpp"

namespace diaulos::test {
namespace {

constexpr int coverage_seeds = 200;

/// How many seeds give an interval that holds the trace of the symmetric graph's exp(tA). Each rank
/// takes its share of the seeds on a copy of its own.
std::int64_t seeds_that_cover(const PlainGraph& plain, double time, double tolerance) {
  Matrix a(static_cast<int>(plain.nodes), static_cast<int>(plain.nodes));
  EdgeList whole{plain.nodes, plain.nodes, true, {}, {}};
  for (const auto& [edge, weight] : plain.edges) {
    whole.edges.push_back(edge);
    whole.weights.push_back(weight);
    a(static_cast<int>(edge.source), static_cast<int>(edge.target)) = weight;
  }
  double expected = 0;
  for (const double value : dense::symmetric_eigenpairs(a).values)
    expected += std::exp(time * value);
  const Graph graph(MPI_COMM_SELF, whole);
  TraceOptions options;
  options.time = time;
  options.tolerance = tolerance;
  std::int64_t covered = 0;
  for (int seed = world().rank(); seed < coverage_seeds; seed += world().size()) {
    options.seed = seed;
    const TraceResult trace = function_trace(graph, ScalarFunction::exp(), options);
    EXPECT_TRUE(trace.report.converged() && trace.probes > 0);
    covered += std::abs(trace.value.value() - expected) <= trace.half_width.value() ? 1 : 0;
  }
  covered = world().sum(covered);
  testing::Test::RecordProperty("covered", static_cast<int>(covered));
  return covered;
}

class TraceCoverage : public testing::Test {
 protected:
  void SetUp() override {
    if (world().size() != 2) GTEST_SKIP() << "the seeds are the same on any number of ranks";
  }
};

/// The same for log det of tridiag(−1, 2.2, −1), where a quadratic is subtracted and few samples
/// may do. Returns the mean number of probes too.
std::pair<std::int64_t, std::int64_t> seeds_that_cover_log_det(double tolerance) {
  constexpr NodeId order = 6000;
  EdgeList list{order, order, true, {}, {}};
  double expected = 0;
  for (NodeId i = 0; i < order; ++i) {
    expected += std::log(2.2 - 2 * std::cos(M_PI * static_cast<double>(i + 1) / (order + 1)));
    for (NodeId j = std::max<NodeId>(i - 1, 0); j < std::min(i + 2, order); ++j) {
      list.edges.push_back({i, j});
      list.weights.push_back(i == j ? 2.2 : -1);
    }
  }
  const SparseMatrix a(MPI_COMM_SELF, list);
  TraceOptions options;
  options.tolerance = tolerance;
  std::int64_t covered = 0;
  std::int64_t probes = 0;
  for (int seed = world().rank(); seed < coverage_seeds; seed += world().size()) {
    options.seed = seed;
    const TraceResult trace = function_trace(a, ScalarFunction::log(), options);
    EXPECT_TRUE(trace.report.converged());
    covered += std::abs(trace.value.value() - expected) <= trace.half_width.value() ? 1 : 0;
    probes += trace.probes;
  }
  covered = world().sum(covered);
  testing::Test::RecordProperty("covered at " + std::to_string(tolerance),
                                static_cast<int>(covered));
  return {covered, world().sum(probes) / coverage_seeds};
}

TEST_F(TraceCoverage, WithAControlVariate) {
  using testing::Ge;
  EXPECT_THAT(seeds_that_cover_log_det(0.1), testing::Pair(Ge(180), testing::Lt(8)));
  EXPECT_THAT(seeds_that_cover_log_det(0.02), testing::Pair(Ge(180), testing::Lt(12)));
  EXPECT_THAT(seeds_that_cover_log_det(0.006), testing::Pair(Ge(180), testing::Lt(40)));
}

TEST_F(TraceCoverage, OnAFlatSpectrum) {
  EXPECT_GE(seeds_that_cover(path(600, true), 0.5, 0.02), 180);
}

TEST_F(TraceCoverage, WithOneEigenvalueThatSkewsTheSamples) {
  EXPECT_GE(seeds_that_cover(clique(12).beside(path(500, true)), 0.4, 0.1), 180);
}

TEST_F(TraceCoverage, WithARepeatedDominantEigenvalue) {
  PlainGraph graph = path(300, true);
  for (int copy = 0; copy < 3; ++copy) graph = graph.beside(clique(10));
  EXPECT_GE(seeds_that_cover(graph, 1, 0.01), 180);
}

TEST_F(TraceCoverage, OnADecayingSpectrum) {
  PlainGraph graph{"two-way", 500};
  for (const auto& [edge, weight] : random_graph(500, 1200, 5).edges)
    graph.both_ways(edge.source, edge.target, weight);
  EXPECT_GE(seeds_that_cover(graph, 0.6, 0.04), 180);
}

}  // namespace
}  // namespace diaulos::test

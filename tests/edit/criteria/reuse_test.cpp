// The criteria that carry their scores from edit to edit must choose as a fresh solve would.
#include <gmock/gmock.h>

#include <diaulos/centrality/scores.hpp>
#include <diaulos/edit/modify.hpp>

#include "support/graphs.hpp"

namespace diaulos {
namespace {

using test::PlainGraph;

/// Returns the products of the method, as a share of those of a fresh solve for every edit.
double expect_as_fresh(const PlainGraph& plain, Measure measure, Action action, std::int64_t steps,
                       EditOptions options = {}) {
  const auto graph = plain.distributed();
  options.method = to_string(measure);
  const auto plan = plan_edits(graph, action, steps, options);

  std::int64_t products = 0;
  options.criterion = [&](const Graph& now) {
    ScoreOptions scoring;
    scoring.tolerance = 1e-10;
    const auto scores = score(now, measure, scoring);
    products += scores.report.products;
    return NodeFactors{scores.log_hub, scores.log_authority, {}};
  };
  const auto fresh = plan_edits(graph, action, steps, options);
  EXPECT_TRUE(plan.report.converged());
  EXPECT_EQ(edges_of(plan.edits), edges_of(fresh.edits));
  for (std::size_t k = 0; options.exact_scores && k < plan.edits.size(); ++k)
    EXPECT_NEAR(plan.edits[k].score.log(), fresh.edits.at(k).score.log(), 1e-8);
  return static_cast<double>(plan.report.products) / static_cast<double>(products);
}

/// A dense core beside small components, whose scores change as their edges go.
PlainGraph core_and_crumbs(bool weighted) {
  PlainGraph plain = test::clique(12).beside(test::path(5, true));
  for (std::uint64_t seed = 0; seed < 5; ++seed)
    plain = plain.beside(test::random_graph(6, 9, seed, weighted));
  return plain;
}

TEST(Enclosure, RemovalsFromSmallComponentsNeedNoSolve) {
  EditOptions exact;
  exact.exact_scores = true;
  EXPECT_LT(expect_as_fresh(core_and_crumbs(true), Measure::gtc, Action::remove, 30, exact), 0.2);
  EXPECT_LT(
      expect_as_fresh(core_and_crumbs(false), Measure::bipartite_tc, Action::remove, 30, exact),
      0.2);
  exact.symmetric = true;
  expect_as_fresh(core_and_crumbs(false), Measure::gtc, Action::remove, 10, exact);
}

TEST(Enclosure, ReachesEdgesThatWereFarDownTheList) {
  // The star's edges start behind 300 single edges, and pass them once its faint edge has gone.
  PlainGraph plain{"pairs and stars", 609};
  for (NodeId k = 0; k < 300; ++k) plain.add(2 * k, 2 * k + 1, k < 2 ? 0.1 : 1 + 1e-5 * k);
  plain.add(600, 601, 0.99).add(600, 602, 0.3).add(603, 604, 2).add(603, 605, 0.2);
  EditOptions options;
  expect_as_fresh(plain, Measure::gtc, Action::remove, 20, options);
  options.keep_connected = true;
  expect_as_fresh(core_and_crumbs(true), Measure::gtc, Action::remove, 12, options);
}

TEST(Enclosure, ServesFaintEdgesOfTheLargestComponent) {
  auto plain = test::random_graph(150, 9000, 4).beside({"fringe", 240});
  // Twin leaves tie, and each changes the other's score.
  for (NodeId k = 0; k < 80; ++k) plain.add(150 + k, k).add(150 + k, 230 + k).add(150 + k, 310 + k);
  EXPECT_LT(expect_as_fresh(plain, Measure::gtc, Action::remove, 100), 0.3);
}

TEST(Enclosure, TellsMirrorImagesFromTwins) {
  const auto part = test::core_with_tail(6, 1, 12).beside(test::random_graph(30, 45, 2));
  for (const Measure measure : {Measure::gtc, Measure::bipartite_tc, Measure::tc})
    expect_as_fresh(part.beside(part), measure, Action::remove, 70);
  EditOptions two_way;
  two_way.symmetric = true;
  expect_as_fresh(test::path(90, true), Measure::gtc, Action::remove, 40, two_way);
}

/// A clique with a tree of nodes that lead into it, and one of nodes that it leads to. The best new
/// edges go from the first tree to the second, and change the scores little.
PlainGraph bow_tie() {
  PlainGraph plain = test::clique(4, 6).beside({"wings", 24});
  for (NodeId k = 0; k < 12; ++k) {
    const double weight = 30 + 1.7 * static_cast<double>(k * k);
    plain.add(4 + k, k % 4, weight).add(k % 4, 16 + k, 1.3 * weight + 11);
  }
  return plain;
}

TEST(Enclosure, TcLooksAheadWhereEditsChangeLittle) {
  EXPECT_LT(expect_as_fresh(bow_tie(), Measure::tc, Action::add, 60), 0.3);
  expect_as_fresh(test::random_graph(40, 120, 2), Measure::tc, Action::add, 30);
  expect_as_fresh(bow_tie(), Measure::tc, Action::rewire, 8);
}

TEST(WarmStarts, EigGoesOnFromTheLastVectors) {
  EXPECT_LT(expect_as_fresh(bow_tie(), Measure::eig, Action::add, 12), 0.3);
  expect_as_fresh(test::random_graph(40, 160, 2, true), Measure::eig, Action::add, 12);
}

TEST(WarmStarts, EigSeesAnotherComponentTakeTheLead) {
  // The first candidate closes a heavy cycle, where the Perron vectors were zero.
  const auto plain = test::clique(4).beside(test::path(3)).add(4, 5, 50).add(5, 6, 50);
  EditOptions options;
  options.candidates = {{{6, 4}, {6, 5}, {5, 4}, {4, 6}}};
  expect_as_fresh(plain, Measure::eig, Action::add, 4, options);
}

}  // namespace
}  // namespace diaulos

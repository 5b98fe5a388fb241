#include <gmock/gmock.h>

#include <diaulos/core/error.hpp>
#include <diaulos/core/hash.hpp>
#include <diaulos/edit/evaluate.hpp>

#include "centrality/series/walk_model.hpp"
#include "edit/criteria/gradient.hpp"
#include "edit/dense_criteria.hpp"

namespace diaulos {
namespace {

using test::by_method;
using test::edges_of;
using test::PlainGraph;

/// The objective after the plan, each edit of which must be allowed when it is made.
long double outcome(PlainGraph plain, const EditPlan& plan, const EditOptions& options) {
  std::set<Edge> touched;
  for (std::size_t k = 0; k < plan.edits.size(); k += options.symmetric ? 2 : 1) {
    const Edit& edit = plan.edits[k];
    EXPECT_THAT(test::dense_candidates(plain, edit.action, options, touched),
                testing::Contains(edit.edge));
    plain = test::edited(plain, edit.action, edit.edge, options);
    touched.insert(edit.edge);
  }
  return (options.minimize ? -1 : 1) * test::dense_objective(plain, options);
}

long double optimum(const PlainGraph& plain, Action action, int steps, const EditOptions& options,
                    Edge after = {-1, -1}) {
  if (steps == 0) return (options.minimize ? -1 : 1) * test::dense_objective(plain, options);
  long double best = -INFINITY;
  for (const Edge& edge : test::dense_candidates(plain, action, options)) {
    if (after < edge)
      best = std::max(best, optimum(test::edited(plain, action, edge, options), action, steps - 1,
                                    options, edge));
  }
  return best;
}

TEST(Best, IsTheOptimumOnTinyGraphs) {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    const auto plain = test::random_graph(seed % 2 == 0 ? 5 : 7, 16, seed, seed % 5 == 0);
    EditOptions options;
    options.minimize = seed % 4 >= 2;
    options.objective = static_cast<Objective>(mix(seed) % 4);
    const Action action = seed % 2 == 0 ? Action::add : Action::remove;
    const int steps = 1 + static_cast<int>(seed % 3);
    const auto plan = plan_edits(plain.distributed(), action, steps, options);
    EXPECT_NEAR(outcome(plain, plan, options) / optimum(plain, action, steps, options), 1, 1e-8)
        << seed;
    EXPECT_EQ(plan.guarantee, 1) << seed;
  }
}

TEST(Best, IsNeverWorseThanThePapersCriteria) {
  std::uint64_t seed = 0;
  for (const Action action : {Action::add, Action::remove, Action::rewire}) {
    for (const int variant : {0, 1, 2, 3}) {
      auto plain = test::random_graph(30, 50, ++seed, variant == 3);
      for (NodeId i = 0; i < 29; ++i) plain.both_ways(i, i + 1);
      const auto graph = plain.distributed();
      EditOptions options;
      options.minimize = variant == 1;
      options.symmetric = variant == 2;
      options.keep_connected = variant == 3;
      const auto plan = plan_edits(graph, action, 5, options);
      ASSERT_EQ(plan.edits.back().step, 5);
      const auto best = outcome(plain, plan, options);
      for (const auto* method : {"gTC", "HITS"}) {
        options.method = method;
        EXPECT_GE(best, outcome(plain, plan_edits(graph, action, 5, options), options) -
                            1e-10 * std::abs(best))
            << seed;
      }
    }
  }
}

TEST(Best, GainsFarMoreWhereTheGapIsSmall) {
  const auto graph = test::random_graph(400, 700, 1).beside(test::cycle(100)).distributed();
  EXPECT_GT(add_edges(graph, 40).after.sum().value(),
            1.02 * add_edges(graph, 40, by_method("gTC")).after.sum().value());
}

TEST(Best, BeatsGtcInAFewDozenRankingsWhereTheGapIsLarge) {
  const auto graph = test::random_graph(600, 20'000, 3).distributed();
  const auto best = add_edges(graph, 60);
  const auto gtc = add_edges(graph, 60, by_method("gTC"));
  EXPECT_GT(best.after.sum().log(), gtc.after.sum().log() + 1e-5);
  const auto ranking = rank_edges(graph, EdgeKind::absent, Order::highest, 60);
  EXPECT_LT(best.report.products, 60 * ranking.report.products);
}

// The figure is that of an independent search by dense SVDs. One star must have the right centre.
TEST(Best, FindsTheBestStarOnAGrid) {
  const auto plain = test::grid(10);
  const auto plan = add_edges(plain.distributed(), 12);
  EXPECT_GT(outcome(plain, plan, {}) / test::dense_objective(plain, {}), 1.65435);
}

TEST(Best, GivesTheSameEditsOnAnyNumberOfRanks) {
  const auto plain = test::random_graph(25, 60, 7);
  EdgeList whole{25, 25, false, {}, {}};
  for (const auto& entry : plain.edges) whole.edges.push_back(entry.first);
  EXPECT_EQ(edges_of(add_edges(plain.distributed(), 30)),
            edges_of(add_edges(Graph(MPI_COMM_SELF, whole), 30)));
}

TEST(WalkModel, GivesTheTotalsAndTheEffectOfAnEntryToSecondOrder) {
  const auto plain = test::random_graph(12, 30, 3, true).beside({"isolated", 2});
  WalkModel model(14);
  ASSERT_TRUE(model.expand({plain.edges.begin(), plain.edges.end()}));
  const auto totals = test::alternating_series(plain).totals;
  EXPECT_NEAR(model.totals().left / totals.left, 1, 1e-12);
  EXPECT_NEAR(model.totals().right / totals.right, 1, 1e-12);

  model.differentiate({1, 3});
  const auto slope = test::derivative(plain, {11, 0});
  EXPECT_NEAR(model.effect({11, 0}, 1e-12) / 1e-12 / (slope.left + 3 * slope.right), 1, 1e-10);
  // A walk of T_hC that crosses to an isolated target must turn straight back, so w² P is all.
  model.differentiate({1, 0});
  constexpr double weight = 1e-3;
  const auto growth = test::growth_of_totals(plain, PlainGraph(plain).add(0, 13, weight));
  EXPECT_NEAR(model.effect({0, 13}, weight) / growth.left, 1, 1e-6);
}

TEST(Search, StopsWhereverItIsAskedToAndResumes) {
  const auto graph = test::random_graph(600, 1500, 2).distributed();
  for (const auto* method : {"best", "gTC"}) {
    auto options = by_method(method);
    options.minimize = options.record_curve = true;
    options.effort = 0.3;
    int polls = 0;
    int last_poll = 0;
    options.stop_requested = [&] {
      return ++polls == last_poll && graph.comm().rank() == graph.comm().size() - 1;
    };
    const auto unbroken = edges_of(rewire_edges(graph, 3, options));
    for (const int stop_at : {1, 2, polls / 3, polls / 2, polls}) {
      auto broken = options;
      SearchState saved;
      broken.checkpoint = [&](const SearchState& state) {
        saved = state;
        return true;
      };
      polls = 0;
      last_poll = stop_at;
      const auto plan = rewire_edges(graph, 3, broken);
      EXPECT_EQ(plan.report.stop, Stop::interrupted);
      EXPECT_EQ(polls, stop_at);
      EXPECT_EQ(plan.edits.size() % 2, 0);
      EXPECT_GE(plan.edits.size(), std::max(saved.edits.size(), saved.incumbent.size()));
      broken.resume = saved;
      EXPECT_EQ(edges_of(rewire_edges(graph, 3, broken)), unbroken) << method << " " << stop_at;
    }
  }
}

TEST(Search, BruteForceStopsWithinARanking) {
  auto options = by_method("opt-sum");
  int polls = 0;
  options.stop_requested = [&] { return ++polls > 5; };
  const auto plan = add_edges(test::random_graph(30, 90, 1).distributed(), 1, options);
  EXPECT_EQ(plan.report.stop, Stop::interrupted);
  EXPECT_TRUE(plan.edits.empty());
}

TEST(Search, ResumesToTheSameEdits) {
  const auto graph = test::random_graph(120, 260, 2).distributed();
  for (const auto* method : {"best", "gTC", "HITS", "gTC.no", "random"}) {
    auto options = by_method(method);
    std::vector<SearchState> states;
    options.checkpoint = [&](const SearchState& state) {
      states.push_back(state);
      return true;
    };
    const auto unbroken = edges_of(rewire_edges(graph, 5, options));

    options.checkpoint = [](const SearchState& /*state*/) { return false; };
    EXPECT_EQ(rewire_edges(graph, 5, options).report.stop, Stop::interrupted);
    options.checkpoint = nullptr;
    for (std::size_t k = 0; k < states.size(); k += 1 + states.size() / 4) {
      options.resume = states[k];
      EXPECT_EQ(edges_of(rewire_edges(graph, 5, options)), unbroken)
          << method << " from state " << k;
    }
  }
}

TEST(Gradient, AgreesWithFiniteDifferences) {
  // The last nodes have no edges, so the factorisations leave them out.
  const auto plain = test::random_graph(10, 25, 3, true).beside({"isolated", 2});
  const auto graph = plain.distributed();
  for (const EdgeKind kind : {EdgeKind::existing, EdgeKind::absent}) {
    const auto ranking = rank_edges(graph, kind, Order::highest, 200, by_method("gradient"));
    EXPECT_EQ(
        ranking.edges.size(),
        test::dense_candidates(plain, kind == EdgeKind::absent ? Action::add : Action::remove, {})
            .size());
    for (const auto& [edge, score] : ranking.edges) {
      const auto expected = test::derivative(plain, edge);
      EXPECT_NEAR(score.value(), expected.left + expected.right, 1e-8 * score.value() + 1e-13);
    }
  }
}

void expect_true_changes(const PlainGraph& plain, const std::vector<Edit>& edits) {
  const auto evaluation = evaluate_edits(plain.distributed(), edits);
  EXPECT_TRUE(evaluation.report.converged());
  PlainGraph all = plain;
  for (std::size_t k = 0; k < edits.size(); ++k) {
    PlainGraph one = plain;
    one.edit(edits[k]);
    all.edit(edits[k]);
    const bool adding = edits[k].action == Action::add;
    const auto growth =
        adding ? test::growth_of_totals(plain, one) : test::growth_of_totals(one, plain);
    EXPECT_NEAR(evaluation.changes[k].hub.log(), std::log(growth.left), 1e-8) << k;
    EXPECT_NEAR(evaluation.changes[k].authority.log(), std::log(growth.right), 1e-8) << k;
    EXPECT_EQ(evaluation.changes[k].sum() < 0, !adding);
  }
  EXPECT_NEAR(evaluation.after.hub.log(), std::log(test::alternating_series(all).totals.left),
              1e-10);
}

TEST(Evaluate, GivesTrueChanges) {
  const auto plain = test::random_graph(80, 500, 4, true).beside({"isolated", 2});
  const Edge first = plain.edges.begin()->first;
  expect_true_changes(plain, {{Action::remove, first},
                              {Action::add, {79, 78}, 2.5},
                              {Action::add, {80, 81}},
                              {Action::add, {0, 81}}});
}

TEST(Evaluate, GivesChangesFarBelowTheRoundingOfTheTotals) {
  expect_true_changes(test::core_with_tail(5, 40, 60), {{Action::remove, {0, 1}},
                                                        {Action::remove, {12, 13}},
                                                        {Action::add, {30, 33}},
                                                        {Action::remove, {63, 64}}});
}

TEST(Evaluate, NamesAnImpossibleEdit) {
  const auto graph = test::path(3).distributed();
  const std::vector<Edit> edits{{Action::add, {2, 0}}, {Action::add, {0, 1}}};
  EXPECT_THAT([&] { evaluate_edits(graph, edits); },
              testing::ThrowsMessage<InvalidArgument>(
                  testing::HasSubstr("edit 2: the edge 0 -> 1 exists")));
}

// The edge joins two faint nodes, and the series would take about 1,000 products.
TEST(Best, RatesAFaintEdgeWithoutSummingWholeSeries) {
  auto plain = test::random_graph(40, 300, 5).beside({"ends", 2}).add(41, 0, 0.3).add(0, 40, 0.3);
  for (auto& entry : plain.edges) entry.second *= 50;
  const auto graph = plain.distributed();
  const auto options = by_method("gradient");
  Workspace workspace(graph, options);
  const Edge edge{41, 40};
  const auto scores = GradientRanker(workspace, *make_objective(workspace)).scores({edge}).values;
  EXPECT_LT(workspace.report().products, 200);

  const long double expected = test::dense_criterion(plain, Action::add, options)(edge);
  EXPECT_NEAR(scores.at(0).log(), std::log(expected), 1e-8);
}

}  // namespace
}  // namespace diaulos

#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <diaulos/centrality/scores.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/core/hash.hpp>
#include <diaulos/dense/decompositions.hpp>

#include "centrality/series/frechet_entries.hpp"
#include "edit/criteria/edge_form.hpp"
#include "edit/dense_criteria.hpp"
#include "edit/search/top_share.hpp"

namespace diaulos {
namespace {

using test::by_method;
using test::edges_of;
using test::PlainGraph;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

/// Strongly connected, with some two-way pairs and a loop.
PlainGraph sample(std::uint64_t seed, bool weighted) {
  auto plain = test::random_graph(9, 22, seed, weighted).add(2, 2);
  for (NodeId i = 0; i < 9; ++i) plain.both_ways(i, (i + 1) % 9);
  return plain;
}

/// Checks that each edit is a best one under the dense criterion, and has its score.
void expect_greedy(const PlainGraph& original, Action action, std::int64_t steps,
                   EditOptions options) {
  SCOPED_TRACE(testing::Message() << options.method << " on " << original.name << ", action "
                                  << static_cast<int>(action) << ", symmetric " << options.symmetric
                                  << ", minimize " << options.minimize);
  options.exact_scores = true;
  const auto plan = plan_edits(original.distributed(), action, steps, options);
  const std::size_t ways = options.symmetric ? 2 : 1;
  ASSERT_EQ(plan.edits.size(), steps * ways * (action == Action::rewire ? 2 : 1));
  EXPECT_TRUE(plan.report.converged());

  const bool once = options.method.find(".no") != std::string::npos;
  PlainGraph plain = original;
  std::set<Edge> touched;
  for (std::size_t k = 0; k < plan.edits.size(); k += ways) {
    const Edit& edit = plan.edits[k];
    const auto score = test::dense_criterion(once ? original : plain, edit.action, options);
    const auto candidates = test::dense_candidates(plain, edit.action, options, touched);
    ASSERT_THAT(candidates, Contains(edit.edge));
    const long double chosen = score(edit.edge);
    const long double sign = (edit.action == Action::add) != options.minimize ? 1 : -1;
    for (const Edge& rival : candidates) EXPECT_LE(sign * (score(rival) - chosen), 2e-8 * chosen);
    EXPECT_NEAR(edit.score.log(), std::log(chosen), 1e-8);
    plain = test::edited(plain, edit.action, edit.edge, options);
    touched.insert(edit.edge);
  }
  const auto totals = test::alternating_series(plain, options.beta).totals;
  EXPECT_NEAR(plan.after.hub.log(), std::log(totals.left), 1e-10);
  EXPECT_NEAR(plan.after.authority.log(), std::log(totals.right), 1e-10);
}

TEST(Greedy, EveryEditOfEveryCriterionIsABestOne) {
  std::uint64_t seed = 0;
  for (const auto& method : method_names()) {
    if (method == "best" || method.find("random") != std::string::npos) continue;
    for (const Action action : {Action::add, Action::remove, Action::rewire}) {
      for (const bool symmetric : {false, true}) {
        auto options = by_method(method);
        options.symmetric = symmetric;
        options.minimize = mix(++seed) % 3 == 0;
        options.edge_weight = seed % 4 < 2 ? 1 : 1.5;
        options.objective = static_cast<Objective>(mix(seed, 1) % 4);
        expect_greedy(sample(seed, seed % 4 >= 2), action, action == Action::rewire ? 1 : 2,
                      options);
      }
    }
  }
}

TEST(Greedy, FindsTheBestAbsentEdgeFarDownTheRanking) {
  const auto plain = test::clique(45).beside(test::random_graph(60, 150, 1)).both_ways(0, 50);
  for (const auto* method : {"gTC", "b:deg"})
    expect_greedy(plain, Action::add, 4, by_method(method));
  expect_greedy(plain, Action::add, 70, by_method("gTC.no"));
}

TEST(Greedy, FollowsTheDominantPairPastOverflow) {
  auto options = by_method("gTC");
  options.beta = 70;
  const auto plain = test::random_graph(40, 400, 2);
  expect_greedy(plain, Action::add, 4, options);
  options.method = "b:TC";
  options.minimize = true;
  expect_greedy(plain, Action::remove, 3, options);
}

TEST(Greedy, RoughSolvesChooseTheEdgesThatFineOnesDo) {
  const auto graph = test::random_graph(300, 4000, 6, true).distributed();
  for (const auto* method : {"HITS", "gTC", "gradient.no"}) {
    for (const Action action : {Action::add, Action::remove}) {
      auto options = by_method(method);
      options.minimize = action == Action::remove;
      const auto rough = plan_edits(graph, action, 12, options);
      options.exact_scores = true;
      const auto fine = plan_edits(graph, action, 12, options);
      EXPECT_EQ(edges_of(rough), edges_of(fine)) << method;
      EXPECT_LT(rough.report.products, fine.report.products) << method;
    }
  }
}

TEST(Greedy, NoticesWhenAnotherComponentTakesTheLead) {
  auto options = by_method("gTC");
  options.minimize = true;
  options.beta = 8;
  expect_greedy(test::clique(4, 2).add(0, 0, 9).add(1, 1, 7).beside(test::clique(5, 1.6)),
                Action::remove, 6, options);
}

TEST(Greedy, RemovesTheTrulyLowestEdgesBesideADenseCore) {
  auto plain = test::core_with_tail(5, 15, 14).beside(test::path(4, true));
  for (const auto* method : {"gTC", "gradient", "gradient.no", "opt-sum"}) {
    expect_greedy(plain, Action::remove, 2, by_method(method));
  }
}

TEST(Greedy, RanksFaintCandidatesRightly) {
  const auto plain = test::core_with_tail(5, 15, 30);
  for (const auto* method : {"gTC", "gradient"}) {
    auto options = by_method(method);
    options.candidates = {{34, 30}, {20, 33}, {25, 28}, {21, 31}, {22, 23}, {24, 24}};
    expect_greedy(plain, Action::add, 3, options);
  }
}

TEST(Greedy, KeepsComponentsWholeAndProtectedEdgesAlone) {
  const auto plain = test::random_graph(12, 24, 3).beside(test::star(40)).add(3, 12);
  for (const auto* method : {"gTC", "gTC.no"}) {
    auto options = by_method(method);
    options.keep_connected = true;
    options.protect = edges_of(remove_edges(plain.distributed(), 2, options));
    expect_greedy(plain, Action::remove, 5, options);
  }
  auto options = by_method("b:deg");
  options.keep_connected = true;
  expect_greedy(plain, Action::rewire, 6, options);
}

TEST(Greedy, TiesGoByNodeOrder) {
  for (const auto* method : {"gTC.no", "HITS.no", "gradient.no", "TC.no"}) {
    EXPECT_THAT(edges_of(add_edges(test::cycle(3000).distributed(), 3, by_method(method))),
                ElementsAre(Edge{0, 2}, Edge{0, 3}, Edge{0, 4}))
        << method;
  }
}

// The clique hides the ring's gradients in norm, and each tie has far more edges than a shortlist.
TEST(Greedy, FaintGradientsTieHoweverManyThereAre) {
  const auto graph = test::clique(40).beside(test::cycle(3000)).distributed();
  auto options = by_method("gradient.no");
  options.exact_scores = true;
  const auto removals = remove_edges(graph, 2, options);
  EXPECT_THAT(edges_of(removals), ElementsAre(Edge{40, 41}, Edge{41, 42}));
  options.minimize = true;
  const auto additions = add_edges(graph, 2, options);
  EXPECT_THAT(edges_of(additions), ElementsAre(Edge{40, 42}, Edge{40, 43}));
  for (const auto& plan : {removals, additions}) {
    EXPECT_TRUE(plan.report.converged());
    // Each total of a ring is n cosh 1, and every entry has the same derivative.
    EXPECT_NEAR(plan.edits[0].score.value(), 2 * std::sinh(1), 1e-8);
  }
}

// The heavy weights make the series long, and the random graph has many classes of nodes.
TEST(Greedy, FaintTiesAreFoundAmongLongSeriesAndAmongManyClasses) {
  auto options = by_method("gradient.no");
  options.exact_scores = true;
  for (const bool long_series : {true, false}) {
    auto plain = test::clique(3, long_series ? 250 : 20);
    if (!long_series) plain = plain.beside(test::random_graph(90, 900, 1));
    const NodeId first = plain.nodes;
    auto ring = test::cycle(3000);
    const double weight = long_series ? 300 : 0.5;
    for (auto& entry : ring.edges) entry.second = weight;
    const auto plan = remove_edges(plain.beside(ring).distributed(), 2, options);
    EXPECT_THAT(edges_of(plan), ElementsAre(Edge{first, first + 1}, Edge{first + 1, first + 2}));
    EXPECT_TRUE(plan.report.converged());
    EXPECT_NEAR(plan.edits[0].score.log(), std::log(2 * std::sinh(weight)), 1e-8);
  }
}

TEST(SeriesGradient, IsRightAtEveryEntryAndRisesWithItsTerms) {
  const auto plain = test::core_with_tail(4, 3, 8).beside({"isolated", 1});
  const auto graph = plain.distributed();
  const std::vector<Edge> edges{{0, 1}, {11, 10}, {11, 2}, {12, 9}};
  const auto entries = [&](FrechetEntries series) {
    const EdgeForm form{std::move(series).separated(alternating_factors({2, 6}))};
    const Keys keys(form, Order::highest, 0);
    std::vector<double> values;
    for (const auto& entry : keyed(graph, form, keys, edges))
      values.push_back(keys.score(entry.key).value());
    return values;
  };
  ScoreOptions options;
  options.tolerance = 1e-10;
  const PerSide<std::vector<NodeId>> nodes{graph.local_nodes(), graph.local_nodes()};
  const FrechetEntries whole(graph, nodes, Walks::alternating, options, 100);
  const FrechetEntries part(graph, nodes, Walks::alternating, options, 6);
  EXPECT_TRUE(whole.complete());
  EXPECT_FALSE(part.complete());
  for (std::size_t k = 0; k < edges.size(); ++k) {
    const auto slope = test::derivative(plain, edges[k]);
    EXPECT_NEAR(entries(whole)[k] / (slope.left + 3 * slope.right), 1, 1e-10);
    EXPECT_LT(entries(part)[k], entries(whole)[k]);
  }
}

TEST(Greedy, TheGradientOfALongRingIsATie) {
  const auto plan = add_edges(test::cycle(20'000).distributed(), 2, by_method("gradient"));
  EXPECT_TRUE(plan.report.converged());
  EXPECT_EQ(plan.edits.at(0).edge, (Edge{0, 2}));
}

TEST(TopShare, MarksTheNodesThatTopNodesLists) {
  const auto graph = test::path(500).distributed();
  const auto nodes = graph.local_nodes();
  std::vector<double> logs;
  for (const NodeId node : nodes) {
    const auto level = static_cast<double>(mix(node) % 9) - 4;
    logs.push_back(level == -4 ? -HUGE_VAL : level + 1e-10 * unit_interval(mix(node, 1)));
  }
  for (const std::int64_t count : {1, 77, 250, 480, 500}) {
    std::set<NodeId> listed;
    for (const auto& top : top_nodes(graph, logs, count)) listed.insert(top.node);
    const auto marks = mark_top_nodes(graph, logs, count, default_tolerance);
    for (std::size_t k = 0; k < nodes.size(); ++k) EXPECT_EQ(marks[k], listed.count(nodes[k]));
  }
}

TEST(Greedy, ARoughChoiceIsTheExactOne) {
  const auto graph = test::random_graph(200, 3000, 4).distributed();
  for (const auto* method : {"gTC", "HITS", "gradient"}) {
    auto options = by_method(method);
    const auto rough = add_edges(graph, 12, options);
    options.exact_scores = true;
    EXPECT_EQ(edges_of(rough), edges_of(add_edges(graph, 12, options))) << method;
  }
}

TEST(Greedy, ABudgetBeyondTheCandidatesMakesThoseThatExist) {
  for (const auto* method : {"best", "gTC", "HITS.no", "random", "opt-sum"}) {
    const auto plan = add_edges(test::path(3).distributed(), 1'000'000'000'000, by_method(method));
    EXPECT_EQ(plan.edits.size(), 4) << method;
    EXPECT_THAT(plan.report.warnings, Contains(HasSubstr("only 4 of")));
    EXPECT_EQ(remove_edges(test::path(3).distributed(), 5, by_method(method)).edits.size(), 2);
    EXPECT_TRUE(rewire_edges(test::clique(3).distributed(), 1, by_method(method)).edits.empty());
    EXPECT_EQ(add_edges(PlainGraph{"no edges", 3}.distributed(), 2, by_method(method)).edits.size(),
              2);
  }
}

TEST(Greedy, TheTopShareKeepsToTheBestNodes) {
  auto options = by_method("b:deg");
  options.top_share = 0.25;
  const auto plan =
      add_edges(test::path(9).beside(test::star(2).add(1, 2)).distributed(), 9, options);
  EXPECT_THAT(edges_of(plan),
              testing::UnorderedElementsAre(Edge{10, 9}, Edge{11, 9}, Edge{11, 10}));
}

TEST(Greedy, RandomChoicesDependOnTheSeedAlone) {
  const auto plain = test::random_graph(40, 90, 5);
  EdgeList whole{40, 40, false, {}, {}};
  for (const auto& entry : plain.edges) whole.edges.push_back(entry.first);
  auto options = by_method("random");
  const auto edges = edges_of(rewire_edges(plain.distributed(), 5, options));
  EXPECT_EQ(edges, edges_of(rewire_edges(Graph(MPI_COMM_SELF, whole), 5, options)));
  options.seed = 2;
  EXPECT_NE(edges, edges_of(rewire_edges(plain.distributed(), 5, options)));
}

TEST(Greedy, TakesTheCallersCriterion) {
  EditOptions options;
  options.criterion = [](const Graph& graph) {
    NodeFactors factors;
    for (const NodeId node : graph.local_nodes()) {
      factors.log_source.push_back(static_cast<double>(node));
      factors.log_target.push_back(-3.0 * static_cast<double>(node));
    }
    return factors;
  };
  options.record_curve = true;
  const auto plan = add_edges(test::path(5).distributed(), 2, options);
  EXPECT_THAT(edges_of(plan), ElementsAre(Edge{4, 0}, Edge{3, 0}));
  ASSERT_EQ(plan.curve.size(), 2);
  EXPECT_NEAR(plan.curve[0].hub.value(), 5 * std::cosh(1), 1e-12);
}

TEST(Greedy, RefusesWhatItCannotDo) {
  const auto graph = test::path(400).distributed();
  EXPECT_THROW(add_edges(graph, 1, by_method("eig")), InvalidArgument);
  EXPECT_THROW(add_edges(graph, 1, by_method("opt-sum")), InvalidArgument);
  EXPECT_THROW(add_edges(graph, 1, by_method("best.no")), InvalidArgument);
  EXPECT_THROW(add_edges(graph, -1), InvalidArgument);
}

TEST(Hits, EditsObeyThePapersBoundsOnTheLargestSingularValue) {
  const auto square = [](const PlainGraph& plain) {
    return std::pow(dense::svd(test::adjacency(plain)).values[0], 2);
  };
  EXPECT_TRUE(rc::check([&] {
    const auto plain = sample(*rc::gen::inRange(0, 100'000), false);
    const auto [u, v] = test::singular_vectors(plain);
    const auto options = by_method("HITS");
    for (const Action action : {Action::add, Action::remove}) {
      const Edit edit = plan_edits(plain.distributed(), action, 1, options).edits.at(0);
      const double after = square(test::edited(plain, action, edit.edge, options));
      const auto larger = static_cast<double>(std::max(u[edit.edge.source], v[edit.edge.target]));
      const double first_order = 2 * std::sqrt(square(plain)) * edit.score.value();
      EXPECT_GE(after, square(plain) + (action == Action::add ? first_order : -first_order) +
                           larger * larger);
      EXPECT_EQ(after > square(plain), action == Action::add);
    }
  }));
}

}  // namespace
}  // namespace diaulos

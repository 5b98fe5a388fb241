#include <fmt/format.h>

#include <array>
#include <diaulos/edit/evaluate.hpp>
#include <diaulos/edit/modify.hpp>

#include "core/names.hpp"
#include "edit/brute_force.hpp"
#include "edit/gradient.hpp"
#include "edit/greedy.hpp"
#include "edit/milestones.hpp"
#include "edit/node_criteria.hpp"
#include "edit/optimiser.hpp"
#include "edit/random_ranker.hpp"

namespace diaulos {
namespace {

using RankerFactory = std::unique_ptr<Ranker> (*)(Workspace&);

template <Measure measure>
std::unique_ptr<Ranker> by_measure(Workspace& workspace) {
  return measure_ranker(workspace, measure);
}

std::unique_ptr<Ranker> by_gradient(Workspace& workspace) {
  return std::make_unique<GradientRanker>(workspace);
}

struct Method {
  std::string_view name;
  RankerFactory ranker;
  bool has_no_variant;
};

/// The Perron vector of [0 A; Aᵀ 0] is (u₁, v₁), so b:eig ranks as HITS does.
constexpr std::array<Method, 13> methods{{
    {"best", by_gradient, false},
    {"gradient", by_gradient, true},
    {"gTC", by_measure<Measure::gtc>, true},
    {"HITS", by_measure<Measure::hits>, true},
    {"TC", by_measure<Measure::tc>, true},
    {"eig", by_measure<Measure::eig>, true},
    {"b:TC", by_measure<Measure::bipartite_tc>, true},
    {"b:eig", by_measure<Measure::hits>, true},
    {"b:deg", by_measure<Measure::degree>, false},
    {"random", [](Workspace& workspace) { return random_ranker(workspace, 0); }, false},
    {"b:random", [](Workspace& workspace) { return random_ranker(workspace, 1); }, false},
    {"opt-sum", [](Workspace& workspace) { return brute_force_ranker(workspace, Objective::sum); },
     false},
    {"opt-prod",
     [](Workspace& workspace) { return brute_force_ranker(workspace, Objective::product); }, false},
}};

constexpr std::string_view once_suffix = ".no";

struct Choice {
  std::string name;
  bool rerank;
  std::unique_ptr<Ranker> ranker;
};

Choice choose_method(Workspace& workspace) {
  const EditOptions& options = workspace.options();
  if (options.criterion)
    return {"custom", options.rerank, custom_ranker(workspace, options.criterion)};
  const std::string name = canonical_method(options.method);
  const std::string base = name.substr(0, name.find(once_suffix));
  const auto* method =
      std::find_if(methods.begin(), methods.end(), [&](const Method& m) { return m.name == base; });
  return {name, base == name, method->ranker(workspace)};
}

/// No graph has more candidates than pairs of nodes.
std::size_t checked_count(const Graph& graph, std::int64_t count) {
  if (count < 0)
    throw InvalidArgument(
        fmt::format("the number of edges must not be negative, and is {}", count));
  const double pairs = std::pow(static_cast<double>(graph.nodes()), 2);
  return static_cast<double>(count) > pairs ? static_cast<std::size_t>(pairs) : count;
}

bool search(Workspace& workspace, Choice& method, Action action, std::size_t steps) {
  if (steps == 0) return true;
  if (method.name == "best") return optimise(workspace, action, steps);
  workspace.reset(workspace.moves_of(workspace.options().resume.edits));
  if (!method.rerank && !workspace.moves().empty()) return true;
  const auto proceed = [&] {
    const Progress progress{"edits", static_cast<std::int64_t>(steps_made(workspace, action)),
                            static_cast<std::int64_t>(steps)};
    return announce(workspace, action, progress, 0, workspace.moves());
  };
  return run_greedy(
      workspace, *method.ranker,
      {action, steps, [&](std::size_t) { return method.rerank ? 1 : steps + 1; }, proceed});
}

void add_totals(Workspace& workspace, bool with_curve, EditPlan& plan) {
  auto scoring = workspace.score_options();
  scoring.tolerance = workspace.options().tolerance;
  const auto totals_of = [&](const Graph& graph) {
    const auto result = total_communicability(graph, scoring);
    workspace.record(result.report);
    return result.totals;
  };
  plan.before = totals_of(workspace.original());
  plan.after = totals_of(workspace.graph());
  if (!with_curve) return;
  scoring.progress = workspace.options().progress;
  auto curve = trace_edits(workspace.original(), plan.edits, scoring);
  plan.curve = std::move(curve.totals);
  workspace.record(curve.report);
}

}  // namespace

std::vector<std::string> method_names() {
  std::vector<std::string> names;
  for (const Method& method : methods) {
    names.emplace_back(method.name);
    if (method.has_no_variant) names.push_back(names.back() + std::string(once_suffix));
  }
  return names;
}

std::string canonical_method(std::string_view name) {
  const auto names = method_names();
  return names[find_name("method", names, name)];
}

EditPlan plan_edits(const Graph& graph, Action action, std::int64_t steps,
                    const EditOptions& options) {
  Workspace workspace(graph, options);
  Choice method = choose_method(workspace);
  workspace.report().absorb(options.resume.report);
  const bool finished = search(workspace, method, action, checked_count(graph, steps));

  EditPlan plan;
  plan.method = method.name;
  plan.edits = workspace.edits(workspace.moves(), action);
  add_totals(workspace, options.record_curve && finished, plan);
  plan.report = workspace.report();
  const auto made = static_cast<std::int64_t>(steps_made(workspace, action));
  if (!finished) {
    plan.report.stop = Stop::interrupted;
  } else if (made < steps) {
    plan.report.warn(fmt::format("only {} of the {} edits were made: there are no more candidates",
                                 made, steps));
  }
  return plan;
}

EdgeRanking rank_edges(const Graph& graph, EdgeKind kind, Order order, std::int64_t count,
                       const EditOptions& options) {
  const Action action = kind == EdgeKind::absent ? Action::add : Action::remove;
  EditOptions listing = options;
  listing.exact_scores = true;
  listing.minimize = (action == Action::add) != (order == Order::highest);
  Workspace workspace(graph, listing);
  const Choice method = choose_method(workspace);
  EdgeRanking ranking;
  if (const auto wanted = checked_count(graph, count); wanted > 0) {
    for (const Move& move : choose(workspace, *method.ranker, action, wanted))
      ranking.edges.push_back({move.edge, move.score});
  }
  ranking.report = workspace.report();
  return ranking;
}

}  // namespace diaulos

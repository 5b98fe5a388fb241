#include <fmt/format.h>

#include <array>
#include <diaulos/edit/evaluate.hpp>
#include <diaulos/edit/modify.hpp>

#include "core/names.hpp"
#include "core/region.hpp"
#include "edit/criteria/brute_force.hpp"
#include "edit/criteria/gradient.hpp"
#include "edit/criteria/node_criteria.hpp"
#include "edit/criteria/random_ranker.hpp"
#include "edit/guarantee/guarantee.hpp"
#include "edit/optimise/optimiser.hpp"
#include "edit/planning.hpp"
#include "edit/search/greedy.hpp"
#include "edit/search/node_moves.hpp"

namespace diaulos {
namespace {

/// Null for a method that ranks by the gradient.
using RankerFactory = std::unique_ptr<Ranker> (*)(Workspace&);

template <Measure measure>
std::unique_ptr<Ranker> by_measure(Workspace& workspace) {
  return measure_ranker(workspace, measure);
}

struct Method {
  std::string_view name;
  RankerFactory ranker;
  bool has_no_variant;
};

/// The Perron vector of [0 A; Aᵀ 0] is (u₁, v₁), so b:eig ranks as HITS does.
constexpr std::array<Method, 13> methods{{
    {"best", nullptr, false},
    {"gradient", nullptr, true},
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

Choice choose_method(Workspace& workspace, ObjectiveFunction& objective) {
  const EditOptions& options = workspace.options();
  if (options.criterion)
    return {"custom", options.rerank, custom_ranker(workspace, options.criterion)};
  const std::string name = canonical_method(options.method);
  const std::string base = name.substr(0, name.find(once_suffix));
  const auto* method =
      std::find_if(methods.begin(), methods.end(), [&](const Method& m) { return m.name == base; });
  if (options.focus && method->ranker != nullptr) {
    workspace.report().warn(
        fmt::format("{} ranks without regard to the focus; best and gradient heed it", name));
  }
  return {name, base == name,
          method->ranker != nullptr ? method->ranker(workspace)
                                    : std::make_unique<GradientRanker>(workspace, objective)};
}

/// No graph has more candidates than pairs of nodes.
std::size_t checked_count(const Graph& graph, std::int64_t count) {
  if (count < 0)
    throw InvalidArgument(
        fmt::format("the number of edges must not be negative, and is {}", count));
  const double pairs = std::pow(static_cast<double>(graph.nodes()), 2);
  return static_cast<double>(count) > pairs ? static_cast<std::size_t>(pairs) : count;
}

void record_curves(Workspace& workspace, ObjectiveFunction& objective, EditPlan& plan) {
  const Region region("diaulos::edit::curve");
  workspace.reset();
  const auto moves = workspace.moves_of(plan.edits);
  const std::size_t per_step = workspace.action() == Action::rewire ? 2 : 1;
  std::vector<Totals> curve;
  std::vector<Scaled> values;
  for (std::size_t k = 0; k < moves.size(); k += per_step) {
    workspace.make({moves.data() + k, moves.data() + k + per_step});
    curve.push_back(workspace.totals());
    values.push_back(objective.reported_value());
    workspace.show({"curve", moves[k].step, moves.back().step});
    workspace.poll();
  }
  plan.curve = std::move(curve);
  plan.objective_curve = std::move(values);
}

std::vector<double> costs_of_steps(const Workspace& workspace) {
  if (!workspace.limits().has_costs()) return {};
  const auto& moves = workspace.moves();
  const std::size_t per_step = workspace.action() == Action::rewire ? 2 : 1;
  std::vector<double> costs(moves.size() / per_step);
  for (std::size_t k = 0; k < moves.size(); ++k)
    costs[k / per_step] += workspace.limits().cost(moves[k].edge);
  return costs;
}

/// Sets what can be proven about a search that has ended.
void add_guarantee(Workspace& workspace, ObjectiveFunction& objective, SearchEnd end,
                   std::size_t budget, EditPlan& plan) {
  const bool damages = workspace.options().minimize && workspace.action() == Action::remove;
  if (end == SearchEnd::optimal) {
    plan.guarantee = 1;
    if (damages) plan.least_possible = plan.objective.after * (1 - workspace.options().tolerance);
  } else if (end == SearchEnd::finished && damages && workspace.report().converged()) {
    if (const auto proof = prove_damage(workspace, objective, plan.objective, budget)) {
      plan.guarantee = proof->share;
      plan.least_possible = proof->least_left;
    }
  }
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

std::int64_t steps_for_share(const Graph& graph, double share, bool symmetric) {
  const double steps = share * static_cast<double>(graph.edges()) / (symmetric ? 2 : 1);
  if (!(share >= 0 && steps < 0x1p62))
    throw InvalidArgument(fmt::format("the share of the edges cannot be {}", share));
  return std::llround(steps);
}

EditPlan plan_edits(const Graph& graph, Action action, std::int64_t steps,
                    const EditOptions& options) {
  return plan_moves(graph, action, steps, options, Subject::edges);
}

EditPlan plan_moves(const Graph& graph, Action action, std::int64_t steps,
                    const EditOptions& options, Subject subject) {
  const Region region("diaulos::edit");
  Workspace workspace(graph, options, action, checked_count(graph, steps), subject);
  const std::size_t budget = workspace.steps();
  workspace.set_polling(false);
  const auto objective = make_objective(workspace);
  Choice method = choose_method(workspace, *objective);
  workspace.report().absorb(options.resume.report);
  EditPlan plan;
  plan.method = method.name;
  plan.before = workspace.totals();
  plan.objective = {objective_name(options), objective->reported_value(), 0};
  // A resumed search must see each graph at the accuracy that an unbroken one does.
  objective->forget();

  workspace.set_polling(true);
  auto end = SearchEnd::finished;
  if (budget > 0) {
    end = method.name == "best" ? optimise(workspace, *objective, budget)
                                : run_greedy(workspace, *method.ranker, budget, method.rerank);
  }
  method.ranker.reset();
  workspace.set_polling(false);
  plan.edits = workspace.edits(workspace.moves(), action);
  plan.costs = costs_of_steps(workspace);
  plan.after = workspace.totals();
  plan.objective.after = objective->reported_value();
  const auto made = static_cast<std::int64_t>(steps_made(workspace, action));
  try {
    workspace.set_polling(true);
    if (options.prove_guarantee) add_guarantee(workspace, *objective, end, budget, plan);
    if (end != SearchEnd::stopped && options.record_curve)
      record_curves(workspace, *objective, plan);
  } catch (const Interruption&) {
    end = SearchEnd::stopped;
  }

  if (end == SearchEnd::timed_out) {
    workspace.report().warn(
        fmt::format("the time limit of {} s ended the search; {}", options.time_limit,
                    method.name == "best" ? "this is the best set so far, and its scores are rough"
                                          : "the last edits come from one ranking"));
  }
  plan.report = workspace.report();
  if (end == SearchEnd::stopped) {
    plan.report.stop = Stop::interrupted;
  } else if (steps == within_budget && options.budget) {
    if (made == 0) plan.report.warn("no edit was made: the budget pays for none of the candidates");
  } else if (made < steps) {
    plan.report.warn(
        fmt::format("only {} of the {} edits were made: there are no more candidates{}", made,
                    steps, workspace.limits().any() ? " within the limits" : ""));
  }
  if (subject == Subject::nodes) {
    for (const Edit& loop : plan.edits) plan.nodes.push_back(loop.edge.source);
    plan.edits = edges_at_nodes(graph, plan.edits);
  }
  return plan;
}

EdgeRanking rank_edges(const Graph& graph, EdgeKind kind, Order order, std::int64_t count,
                       const EditOptions& options) {
  return rank_moves(graph, kind == EdgeKind::absent ? Action::add : Action::remove, order, count,
                    options, Subject::edges);
}

EdgeRanking rank_moves(const Graph& graph, Action action, Order order, std::int64_t count,
                       const EditOptions& options, Subject subject) {
  const Region region("diaulos::edit");
  EditOptions listing = options;
  listing.stop_requested = nullptr;
  listing.exact_scores = true;
  listing.minimize = (action == Action::add) != (order == Order::highest);
  Workspace workspace(graph, listing, action, 0, subject);
  const auto objective = make_objective(workspace);
  const Choice method = choose_method(workspace, *objective);
  EdgeRanking ranking;
  if (const auto wanted = checked_count(graph, count); wanted > 0) {
    for (const Move& move : choose(workspace, *method.ranker, action, wanted))
      ranking.edges.push_back({move.edge, move.score});
  }
  ranking.report = workspace.report();
  return ranking;
}

}  // namespace diaulos

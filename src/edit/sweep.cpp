#include <diaulos/centrality/scores.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/edit/sweep.hpp>
#include <set>

#include "core/region.hpp"
#include "edit/objectives/objective_function.hpp"

namespace diaulos {
namespace {

/// A removed node stands as its loop.
std::vector<Edge> choices_of(const EditPlan& plan) {
  if (plan.nodes.empty()) return edges_of(plan.edits);
  std::vector<Edge> loops;
  loops.reserve(plan.nodes.size());
  for (const NodeId node : plan.nodes) loops.push_back({node, node});
  return loops;
}

PerSide<std::set<NodeId>> first_nodes(const Graph& graph, const EditOptions& options,
                                      std::int64_t count, Report& report) {
  ScoreOptions scoring;
  scoring.tolerance = options.tolerance;
  scoring.beta = options.beta;
  const Scores scores = communicability(graph, scoring);
  report.absorb(scores.report);
  PerSide<std::set<NodeId>> first;
  for (const Side side : both_sides) {
    for (const auto& [node, log] :
         top_nodes(graph, side == Side::left ? scores.log_hub : scores.log_authority, count,
                   options.tolerance)) {
      if (log > log_of_zero) first[side].insert(node);
    }
  }
  return first;
}

/// The change in the objective's logarithm from these edits.
double change_from(const Graph& graph, const std::vector<Edit>& edits, const EditOptions& all,
                   Report& report) {
  const EditOptions options = for_given_edits(all);
  Workspace workspace(graph, options, Action::rewire, 0, Subject::given);
  const auto objective = make_objective(workspace);
  const Scaled before = objective->reported_value();
  workspace.make(edits);
  const double change = (objective->reported_value() / before).log();
  report.absorb(workspace.report());
  return change;
}

}  // namespace

BetaSweep sweep_beta(const Graph& graph, const EditOptions& options, const SweepOptions& sweep) {
  const Region region("diaulos::sweep_beta");
  if (sweep.top < 1) throw InvalidArgument("a sweep must compare at least one node");
  if (!std::all_of(sweep.relative_betas.begin(), sweep.relative_betas.end(),
                   [](double x) { return x > 0 && std::isfinite(x); }))
    throw InvalidArgument("the relative betas of a sweep must be positive");
  const double unit = beta_for(graph, 1);
  EditOptions varied = options;
  varied.prove_guarantee = false;
  BetaSweep result;
  const auto plan_for = [&] {
    auto plan = sweep.plan ? sweep.plan(varied) : EditPlan();
    result.report.absorb(plan.report);
    return plan;
  };
  result.relative_beta = options.beta / unit;
  const auto reference = first_nodes(graph, varied, sweep.top, result.report);
  result.plan = plan_for();
  const auto chosen = choices_of(result.plan);
  result.support.resize(chosen.size());

  for (const double relative_beta : sweep.relative_betas) {
    if (result.report.stop == Stop::interrupted) break;
    SweepPoint& point = result.points.emplace_back();
    point.relative_beta = relative_beta;
    point.beta = varied.beta = relative_beta * unit;
    const auto first = first_nodes(graph, varied, sweep.top, result.report);
    for (const Side side : both_sides) {
      const auto same = std::count_if(reference[side].begin(), reference[side].end(),
                                      [&](NodeId node) { return first[side].count(node) > 0; });
      point.same_nodes[side] =
          reference[side].empty()
              ? 1
              : static_cast<double>(same) / static_cast<double>(reference[side].size());
    }
    point.plan = plan_for();
    const EdgeSet own(choices_of(point.plan));
    for (std::size_t k = 0; k < chosen.size(); ++k) {
      if (!own.contains(chosen[k])) continue;
      ++point.same_edits;
      ++result.support[k];
    }
    if (static_cast<std::size_t>(point.same_edits) == std::max(chosen.size(), own.size())) continue;
    const double change = change_from(graph, result.plan.edits, varied, result.report);
    const double own_change = (point.plan.objective.after / point.plan.objective.before).log();
    if (change != own_change) point.relative_change = change / own_change;
  }
  return result;
}

}  // namespace diaulos

#include <diaulos/edit/explain.hpp>
#include <unordered_map>

#include "centrality/gradients/unit_gauss_rule.hpp"
#include "centrality/measures/measures.hpp"
#include "core/region.hpp"
#include "edit/amounts.hpp"
#include "edit/criteria/gradient.hpp"
#include "edit/explain/neighbourhood.hpp"
#include "edit/search/greedy.hpp"
#include "graph/matrix/node_values.hpp"

namespace diaulos {
namespace {

/// The logarithm of the objective is nearly straight along the path, apart from a bend where
/// another part of the graph takes the lead.
constexpr int points_on_path = 8;
/// A share is shown to three digits.
constexpr double tolerance_of_shares = 1e-4;
constexpr std::size_t nodes_in_a_table = 10;

/// ∫₀¹ amount · gradient / objective dt for each step, where every edit has the part t of its
/// amount.
std::vector<double> shares_of_steps(Workspace& workspace, const EditPlan& plan) {
  const auto amounts = amounts_of(workspace.original(), plan.edits);
  const auto objective = make_objective(workspace);
  const auto rule = unit_gauss_rule(workspace.graph().comm(), points_on_path);
  std::vector<Scaled> parts(
      std::max<std::size_t>(plan.nodes.size(), plan.edits.empty() ? 0 : plan.edits.back().step));
  for (int q = 0; q < points_on_path && !plan.edits.empty(); ++q) {
    workspace.show({"explanation", q, points_on_path});
    workspace.reset();
    workspace.make(only(Action::remove, plan.edits));
    auto partial = plan.edits;
    for (std::size_t k = 0; k < partial.size(); ++k) {
      partial[k].action = Action::add;
      partial[k].weight =
          amounts[k] > 0 ? rule.times[q] * amounts[k] : (rule.times[q] - 1) * amounts[k];
    }
    workspace.make(partial);
    const Scaled value = objective->value(objective->guiding_accuracy()).value;
    const auto slopes = GradientRanker(workspace, *objective).scores(edges_of(partial)).values;
    for (std::size_t k = 0; k < partial.size() && 0 < value; ++k) {
      Scaled& part = parts.at(partial[k].step - 1);
      part = part + slopes[k] / value * (amounts[k] * rule.weights[q]);
    }
  }
  const Scaled whole = std::accumulate(parts.begin(), parts.end(), Scaled());
  std::vector<double> shares;
  shares.reserve(parts.size());
  for (const Scaled& part : parts) shares.push_back(whole == 0 ? 0 : (part / whole).value());
  workspace.graph().comm().broadcast(shares);
  return shares;
}

std::vector<Explanation::Gathering> gatherings_of(const EditPlan& plan,
                                                  const std::vector<double>& shares) {
  struct Tally {
    Explanation::Gathering gathering;
    std::int64_t last_step = 0;
  };
  std::unordered_map<NodeId, Tally> tallies;
  for (const Edit& edit : plan.edits) {
    for (const NodeId node : {edit.edge.source, edit.edge.target}) {
      auto& [gathering, last_step] = tallies[node];
      if (std::exchange(last_step, edit.step) != edit.step)
        gathering = {node, gathering.steps + 1, gathering.share + shares[edit.step - 1]};
    }
  }
  std::vector<Explanation::Gathering> all;
  all.reserve(tallies.size());
  for (const auto& entry : tallies) all.push_back(entry.second.gathering);
  const auto count = std::min(all.size(), nodes_in_a_table);
  std::partial_sort(all.data(), all.data() + count, all.data() + all.size(),
                    [](const auto& a, const auto& b) {
                      return std::tuple(b.steps, std::round(1e4 * b.share), a.node) <
                             std::tuple(a.steps, std::round(1e4 * a.share), b.node);
                    });
  all.resize(count);
  return all;
}

std::vector<Explanation::Shift> shifts_between(const Graph& graph,
                                               const std::vector<double>& before,
                                               const std::vector<double>& after) {
  const double old_sum = sum_of_exponentials(graph.comm(), before).log();
  const double new_sum = sum_of_exponentials(graph.comm(), after).log();
  const auto part = [](double log, double sum) {
    return log == log_of_zero ? 0 : std::exp(log - sum);
  };
  std::vector<double> moved(before.size());
  for (std::size_t i = 0; i < moved.size(); ++i)
    moved[i] = std::log(std::abs(part(after[i], new_sum) - part(before[i], old_sum)));
  // A smaller shift may be the scores' error.
  constexpr double least_shift = 1e-7;
  std::vector<NodeId> nodes;
  for (const auto& [node, log] : top_nodes(graph, moved, nodes_in_a_table, tolerance_of_shares)) {
    if (log > std::log(least_shift)) nodes.push_back(node);
  }
  const auto old_logs = values_at(graph, before, nodes);
  const auto new_logs = values_at(graph, after, nodes);
  std::vector<Explanation::Shift> shifts;
  for (std::size_t k = 0; k < nodes.size(); ++k)
    shifts.push_back({nodes[k], part(old_logs[k], old_sum), part(new_logs[k], new_sum),
                      new_logs[k] - old_logs[k]});
  return shifts;
}

}  // namespace

Explanation explain(const Graph& graph, const EditPlan& plan, const EditOptions& options) {
  const Region region("diaulos::explain");
  EditOptions rough = for_given_edits(options);
  rough.tolerance = std::max(options.tolerance, tolerance_of_shares);
  Workspace workspace(graph, rough, Action::rewire, 0, Subject::given);

  Explanation explanation;
  explanation.shares = shares_of_steps(workspace, plan);
  explanation.gatherings = gatherings_of(plan, explanation.shares);
  explanation.relative_beta = options.beta / beta_for(graph, 1);
  explanation.measure = options.objective <= Objective::sigma ? Measure::gtc : Measure::tc;
  ScoreOptions scoring;
  scoring.beta = options.beta;
  workspace.reset();
  workspace.make(plan.edits);
  const Scores before = node_scores(graph, explanation.measure, scoring);
  const Scores after = node_scores(workspace.graph(), explanation.measure, scoring);
  workspace.record(before.report);
  workspace.record(after.report);
  explanation.shifts = {shifts_between(graph, before.log_hub, after.log_hub),
                        shifts_between(graph, before.log_authority, after.log_authority)};
  choose_drawing(graph, plan, explanation);
  explanation.report = workspace.report();
  return explanation;
}

}  // namespace diaulos

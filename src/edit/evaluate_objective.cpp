// The effect of edits on any objective. A change that the error of two values would hide is the
// integral of the gradient along the edit, whose entries are right however small they are.

#include <fmt/format.h>

#include <diaulos/core/error.hpp>
#include <diaulos/edit/evaluate.hpp>

#include "centrality/gradients/unit_gauss_rule.hpp"
#include "core/region.hpp"
#include "edit/amounts.hpp"
#include "edit/criteria/gradient.hpp"

namespace diaulos {
namespace {

/// The gradient along an edit is smooth, unless two eigenvalues cross.
constexpr int most_gauss_points = 16;

class ChangeFinder {
 public:
  ChangeFinder(Workspace& workspace, ObjectiveFunction& objective)
      : workspace_(workspace), objective_(objective), before_(objective.value(finest_accuracy)) {}

  Scaled change(const Move& move, double amount) {
    const double tolerance = workspace_.options().tolerance;
    workspace_.reset({move});
    const auto after = objective_.value(finest_accuracy);
    const Scaled difference = after.value - before_.value;
    const Scaled doubt = after.value * after.error + before_.value * before_.error;
    if (!(magnitude(difference) * tolerance < doubt)) return difference;

    std::optional<Scaled> last;
    for (int points = 1; points <= most_gauss_points; points *= 2) {
      const auto sum = integral(move, amount, points);
      if (!sum) break;
      const Scaled slack = magnitude(*sum) * tolerance;
      const bool settled = last && !(slack < magnitude(*sum - *last));
      if (settled && !(doubt * 4 + slack < magnitude(*sum - difference))) return *sum;
      last = sum;
    }
    workspace_.record(
        {Stop::precision_limit,
         1,
         0,
         0,
         {"some changes are so small that they are right only beside the objective"}});
    return difference;
  }

 private:
  static Scaled magnitude(const Scaled& x) { return x < 0 ? -x : x; }

  std::optional<Scaled> integral(const Move& move, double amount, int points) {
    const auto rule = unit_gauss_rule(workspace_.graph().comm(), points);
    Scaled sum;
    for (int k = 0; k < points; ++k) {
      // The edge has a part of its weight.
      workspace_.reset();
      if (move.action == Action::remove) workspace_.make({move});
      workspace_.make({{Action::add, move.edge, rule.times[k] * std::abs(amount)}});
      const auto [scores, unresolved] = GradientRanker(workspace_, objective_).scores({move.edge});
      if (unresolved > 0) return std::nullopt;
      sum = sum + scores[0] * (amount * rule.weights[k]);
    }
    workspace_.graph().comm().broadcast(sum);
    return sum;
  }

  Workspace& workspace_;
  ObjectiveFunction& objective_;
  ValueEstimate before_;
};

/// For each edit, the first one of its two-way pair, or itself.
std::vector<std::size_t> leaders_of(const Graph& graph, const std::vector<Edit>& edits,
                                    const std::vector<double>& amounts, bool two_way) {
  EdgeTable<std::size_t> places;
  for (std::size_t k = 0; k < edits.size(); ++k) places.at(edits[k].edge) = k;
  std::vector<std::size_t> leaders;
  for (std::size_t k = 0; k < edits.size(); ++k) {
    const auto mirror = two_way ? places.get(edits[k].edge.reversed(), edits.size()) : k;
    if (mirror == edits.size() || amounts[mirror] != amounts[k] || (two_way && mirror == k)) {
      const auto names = graph.labels().names({edits[k].edge.source, edits[k].edge.target});
      throw InvalidArgument(fmt::format(
          "edit {}: two-way edits need the edge {} -> {} listed with its reverse, at one weight",
          k + 1, names[0], names[1]));
    }
    leaders.push_back(std::min(k, mirror));
  }
  return leaders;
}

}  // namespace

ObjectiveEvaluation evaluate_objective(const Graph& graph, const std::vector<Edit>& edits,
                                       const EditOptions& options) {
  const Region region("diaulos::evaluate_objective");
  Workspace workspace(graph, options, Action::rewire, 0, Subject::given);
  workspace.set_polling(false);
  const auto amounts = amounts_of(graph, edits);
  const auto leaders = leaders_of(graph, edits, amounts, options.symmetric);
  const auto objective = make_objective(workspace);

  ObjectiveEvaluation result;
  result.objective = {objective_name(options), objective->reported_value(), 0};
  ChangeFinder finder(workspace, *objective);
  std::vector<Move> moves;
  for (std::size_t k = 0; k < edits.size(); ++k) {
    if (leaders[k] == k) moves.push_back(edits[k]);
    result.changes.push_back(leaders[k] == k ? finder.change(edits[k], amounts[k])
                                             : result.changes[leaders[k]]);
    workspace.show(
        {"edits", static_cast<std::int64_t>(k + 1), static_cast<std::int64_t>(edits.size())});
  }
  workspace.reset();
  workspace.make(moves);
  result.objective.after = objective->reported_value();
  result.report = workspace.report();
  return result;
}

ObjectiveCurve trace_objective(const Graph& graph, const std::vector<Edit>& edits,
                               const EditOptions& options) {
  Workspace workspace(graph, options, Action::rewire, 0, Subject::given);
  workspace.set_polling(false);
  const auto objective = make_objective(workspace);
  ObjectiveCurve curve;
  for (auto first = edits.begin(); first != edits.end();) {
    const auto last = std::find_if(first, edits.end(),
                                   [&](const Edit& edit) { return edit.step != first->step; });
    workspace.make(workspace.moves_of({first, last}));
    curve.values.push_back(objective->reported_value());
    workspace.show({"curve", first->step, edits.back().step});
    first = last;
  }
  curve.report = workspace.report();
  return curve;
}

}  // namespace diaulos

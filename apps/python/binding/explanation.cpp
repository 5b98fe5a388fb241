#include "report/explanation.hpp"

#include <diaulos/edit/sweep.hpp>

#include "convert.hpp"
#include "edits.hpp"
#include "matrix.hpp"

namespace diaulos::python {
namespace {

/// Method, the objective's name and two logarithms, the guarantee, costs, nodes and warnings.
using PlanFields = std::tuple<std::string, std::string, double, double, std::optional<double>,
                              std::vector<double>, std::vector<NodeId>, std::vector<std::string>>;

EditPlan to_plan(const std::vector<EditFields>& edits, const PlanFields& fields) {
  const auto& [method, objective, before, after, guarantee, costs, nodes, warnings] = fields;
  EditPlan plan;
  plan.method = method;
  plan.edits = to_edits(edits);
  plan.objective = {objective, Scaled::from_log(before), Scaled::from_log(after)};
  plan.guarantee = guarantee;
  plan.costs = costs;
  plan.nodes = nodes;
  plan.report.warnings = warnings;
  return plan;
}

/// `names` and `places` take a list of ids. The latter gives (x, y) or None for each, or no list.
nb::dict explain_plan(const StoredMatrix& stored, const std::vector<EditFields>& edits,
                      const PlanFields& fields, const std::string& title, const std::string& task,
                      const nb::callable& names, const nb::callable& places, nb::handle progress,
                      const nb::dict& given) {
  const Graph& graph = stored.graph();
  Call call(graph.comm(), progress);
  const auto options = search_of(Keywords(given), call).options;
  const EditPlan plan = to_plan(edits, fields);
  const Explanation found = call.run([&] { return explain(graph, plan, options); });

  cli::PageSubject subject{title,
                           graph.nodes(),
                           graph.edges(),
                           task,
                           [&](const std::vector<NodeId>& nodes) {
                             return nb::cast<std::vector<std::string>>(names(nodes));
                           },
                           {}};
  using Place = std::optional<std::pair<double, double>>;
  for (const Place& place : nb::cast<std::vector<Place>>(places(found.drawn_nodes)))
    subject.places.push_back(place ? std::optional(cli::Point{place->first, place->second})
                                   : std::nullopt);

  nb::dict result;
  result["html"] = cli::explanation_page(subject, plan, found);
  result["shares"] = found.shares;
  nb::list gatherings;
  for (const auto& [node, steps, share] : found.gatherings)
    gatherings.append(nb::make_tuple(node, steps, share));
  result["gatherings"] = gatherings;
  for (const Side side : both_sides) {
    nb::list shifts;
    for (const auto& shift : found.shifts[side])
      shifts.append(nb::make_tuple(shift.node, shift.before, shift.after));
    result[side == Side::left ? "hubs" : "authorities"] = shifts;
  }
  result["relative_beta"] = found.relative_beta;
  result["report"] = to_python(found.report);
  return result;
}

nb::tuple sweep(const StoredMatrix& stored, const std::string& task, std::int64_t steps,
                const std::vector<double>& relative_betas, std::int64_t top, nb::handle progress,
                const nb::dict& given) {
  const Graph& graph = stored.graph();
  Call call(graph.comm(), progress);
  const Search search = search_of(Keywords(given), call);
  SweepOptions sweeping{relative_betas, top, {}};
  if (!task.empty())
    sweeping.plan = [&](const EditOptions& varied) {
      return search.plan(graph, task, steps, varied);
    };
  const BetaSweep found = call.run([&] { return sweep_beta(graph, search.options, sweeping); });
  nb::list points;
  for (const SweepPoint& point : found.points) {
    points.append(nb::make_tuple(point.relative_beta, point.beta, point.same_nodes.left,
                                 point.same_nodes.right, point.same_edits, point.relative_change,
                                 plan_fields(point.plan)));
  }
  return nb::make_tuple(found.relative_beta, plan_fields(found.plan), points, found.support,
                        to_python(found.report));
}

}  // namespace

void bind_explanation(nb::module_& module) {
  using nb::arg;
  module.def("explain", explain_plan, arg(), arg(), arg(), arg(), arg(), arg(), arg(), arg().none(),
             arg());
  module.def("sweep", sweep, arg(), arg(), arg(), arg(), arg(), arg().none(), arg());
}

}  // namespace diaulos::python

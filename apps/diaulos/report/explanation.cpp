#include "report/explanation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <diaulos/core/version.hpp>
#include <numeric>

#include "report/html.hpp"

namespace diaulos::cli {
namespace {

constexpr std::size_t most_listed_steps = 50;

std::string as_percent(double share) {
  return fmt::format("{:.3g}%", 100 * share);
}

std::string summary_of(const EditPlan& plan, const Explanation& explanation) {
  const auto& [name, before, after] = plan.objective;
  const auto steps = explanation.shares.size();
  auto text = fmt::format("{}, chosen by {}, take{} the objective <i>{}</i> from {} to {} ({}).",
                          counted(steps, plan.nodes.empty() ? "step" : "removed node"),
                          escaped(plan.method), steps == 1 ? "s" : "", escaped(name),
                          before.to_string(6), after.to_string(6), growth(before, after));
  if (!plan.costs.empty())
    text += fmt::format(" The cost is {:.6g}.",
                        std::accumulate(plan.costs.begin(), plan.costs.end(), 0.0));
  if (plan.guarantee == 1) {
    text += " No other allowed plan does better.";
  } else if (plan.guarantee) {
    text += fmt::format(" That is at least {}% of the greatest possible change.",
                        std::floor(*plan.guarantee * 1000) / 10);
  }
  if (name != "sigma" && name != "radius" && name != "katz") {
    text += fmt::format(" β is {:.3g} / σ₁.", explanation.relative_beta);
    if (explanation.relative_beta > large_relative_beta)
      text +=
          " At so large a β the longest walks decide; a sweep over β shows what a smaller one "
          "would change.";
  }
  std::string items;
  for (const Report* report : {&plan.report, &explanation.report}) {
    for (const auto& warning : report->warnings) items += "<li>" + escaped(warning) + "</li>\n";
  }
  return "<p>" + text + "</p>\n" + (items.empty() ? "" : "<ul>\n" + items + "</ul>\n");
}

std::string caption_of(const PageSubject& subject, const EditPlan& plan,
                       const Explanation& explanation) {
  std::string text = plan.nodes.empty() ? "New edges are blue, and removed ones red and dashed. A "
                                          "thicker line has a larger part in the change."
                                        : "The removed nodes and their edges are red.";
  if (explanation.drawn_edits.size() < plan.edits.size()) {
    text +=
        fmt::format(" Of {}, {} from the largest steps are drawn.",
                    counted(plan.edits.size(), "edit"), grouped(explanation.drawn_edits.size()));
  }
  if (static_cast<std::int64_t>(explanation.drawn_nodes.size()) < subject.nodes)
    text += " Of the rest of the graph, grey shows a sample of their neighbours.";
  if (const auto lost = std::count(subject.places.begin(), subject.places.end(), std::nullopt);
      lost > 0)
    text += fmt::format(" For {} there are no coordinates, so the neighbours set the place.",
                        counted(lost, "node"));
  return "<p>" + text + " Point at a node for its name.</p>\n";
}

std::string gatherings_table(const PageSubject& subject, const Explanation& explanation) {
  std::vector<NodeId> nodes;
  nodes.reserve(explanation.gatherings.size());
  for (const auto& gathering : explanation.gatherings) nodes.push_back(gathering.node);
  const auto names = subject.names(nodes);
  std::vector<Table::Row> rows{{"node", "steps", "their part"}};
  std::vector<double> bars;
  for (const auto& [node, steps, share] : explanation.gatherings) {
    rows.push_back({names[bars.size()], grouped(steps), as_percent(share)});
    bars.push_back(static_cast<double>(steps));
  }
  return html_table(rows, "<>>", bars);
}

std::string steps_table(const PageSubject& subject, const EditPlan& plan,
                        const Explanation& explanation) {
  const auto& shares = explanation.shares;
  std::vector<std::size_t> order(shares.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) {
    return std::round(1e6 * std::abs(shares[a])) > std::round(1e6 * std::abs(shares[b]));
  });
  order.resize(std::min(order.size(), most_listed_steps));

  std::vector<Table::Row> rows{{"step", plan.nodes.empty() ? "edit" : "node", "part"}};
  if (!plan.costs.empty()) rows[0].insert(rows[0].end() - 1, "cost");
  std::vector<double> bars;
  for (const auto k : order) {
    const auto step = static_cast<std::int64_t>(k + 1);
    std::string what = plan.nodes.empty() ? "" : subject.names({plan.nodes[k]})[0];
    auto edit = std::partition_point(plan.edits.begin(), plan.edits.end(),
                                     [&](const Edit& one) { return one.step < step; });
    for (; plan.nodes.empty() && edit != plan.edits.end() && edit->step == step; ++edit) {
      const auto ends = subject.names({edit->edge.source, edit->edge.target});
      const bool two_way = edit + 1 != plan.edits.end() && edit[1].step == step &&
                           edit[1].edge == edit->edge.reversed();
      what += fmt::format("{}{} {} {} {}", what.empty() ? "" : "; ", name_of(edit->action),
                          shortened(ends[0], 40), two_way ? "↔" : "→", shortened(ends[1], 40));
      if (two_way) ++edit;
    }
    rows.push_back({grouped(step), what, as_percent(shares[k])});
    if (!plan.costs.empty())
      rows.back().insert(rows.back().end() - 1, fmt::format("{:.6g}", plan.costs[k]));
    bars.push_back(shares[k]);
  }
  const auto rest = shares.size() - order.size();
  return html_table(rows, "><>>", bars) +
         (rest == 0 ? ""
                    : fmt::format("<p>The rest, {}, have {} together.</p>\n", counted(rest, "step"),
                                  as_percent(std::accumulate(shares.begin(), shares.end(), 0.0) -
                                             std::accumulate(bars.begin(), bars.end(), 0.0))));
}

std::string shifts_table(const PageSubject& subject, const std::vector<Explanation::Shift>& shifts,
                         const std::string& role) {
  if (shifts.empty()) return fmt::format("<p>No {}'s part changes measurably.</p>\n", role);
  std::vector<NodeId> nodes;
  nodes.reserve(shifts.size());
  for (const auto& shift : shifts) nodes.push_back(shift.node);
  const auto names = subject.names(nodes);
  std::vector<Table::Row> rows{{role, "before", "after", "score"}};
  std::vector<double> bars;
  for (const auto& [node, before, after, log_growth] : shifts) {
    const auto change = before == 0  ? "from 0"
                        : after == 0 ? "to 0"
                                     : growth(1, Scaled::from_log(log_growth));
    rows.push_back({names[bars.size()], as_percent(before), as_percent(after), change});
    bars.push_back(after - before);
  }
  return html_table(rows, "<>>>", bars);
}

}  // namespace

std::string explanation_page(const PageSubject& subject, const EditPlan& plan,
                             const Explanation& explanation) {
  std::string html(page_head);
  html += fmt::format(
      "<title>{0}: a plan</title>\n<h1>{0}</h1>\n<p>{1}, {2}. Planned by Diaulos {3} with "
      "<code>{4}</code>.</p>\n",
      escaped(subject.title), counted(subject.nodes, "node"), counted(subject.edges, "edge"),
      version(), escaped(subject.task));
  html += summary_of(plan, explanation);
  if (explanation.shares.empty()) return html + "</html>\n";
  // Each part asks for names, and the ranks must do so in one order.
  html += svg_drawing(subject, plan, explanation);
  html += caption_of(subject, plan, explanation);
  html += plan.nodes.empty() ? "<h2>Where the edits gather</h2>\n"
                             : "<h2>Who loses links to most of the removed nodes</h2>\n";
  html += gatherings_table(subject, explanation);
  html +=
      "<h2>Each step's part in the change</h2>\n<p>What each step adds to the change in the "
      "objective's logarithm, if all of them take effect gradually and together. The parts sum to "
      "100%.</p>\n";
  html += steps_table(subject, plan, explanation);
  html += fmt::format(
      "<h2>Whose scores change most</h2>\n<p>Each node's part in the sum of all {} scores, and the "
      "factor by which its own score changes.</p>\n<div class=\"beside\">\n",
      escaped(to_string(explanation.measure)));
  html += shifts_table(subject, explanation.shifts.left, "hub");
  html += shifts_table(subject, explanation.shifts.right, "authority");
  return html + "</div>\n</html>\n";
}

}  // namespace diaulos::cli

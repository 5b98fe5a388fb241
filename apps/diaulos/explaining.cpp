#include "explaining.hpp"

#include <fmt/format.h>

#include <diaulos/core/error.hpp>
#include <diaulos/io/output_file.hpp>
#include <filesystem>

#include "editing.hpp"
#include "input.hpp"
#include "report/explanation.hpp"

namespace diaulos::cli {
namespace {

Places places_of(const Graph& graph, const LocalColumns& coordinates,
                 const std::vector<NodeId>& nodes) {
  std::vector<double> values(2 * nodes.size());
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    const auto [rank, index] = graph.layout().place(nodes[k]);
    if (rank != graph.comm().rank()) continue;
    values[2 * k] = coordinates[0][index];
    values[2 * k + 1] = coordinates[1][index];
  }
  graph.comm().sum(values.data(), values.size());
  Places places;
  for (std::size_t k = 0; k < nodes.size(); ++k)
    places.push_back(Point{values[2 * k], values[2 * k + 1]});
  // A node without a row in the file is read as (0, 0). If several are there, that is the reason.
  const auto at_origin = [](const std::optional<Point>& place) {
    return place && place->x == 0 && place->y == 0;
  };
  if (std::count_if(places.begin(), places.end(), at_origin) > 1)
    std::replace_if(places.begin(), places.end(), at_origin, std::nullopt);
  return places;
}

}  // namespace

LocalColumns read_coordinates(Session& session, const Graph& graph) {
  const std::string& path = session.arguments().edit.coordinates;
  if (path.empty()) return {};
  auto columns = load_vectors(session, "--coordinates", path,
                              {graph, graph.labels(), graph.labels()}, Side::left);
  if (columns.size() != 2) {
    throw InvalidArgument(fmt::format(
        "--coordinates: {} has {} of numbers, and needs two, x and y, beside the nodes' labels",
        path, counted(columns.size(), "column")));
  }
  return columns;
}

Report write_explanation(Session& session, const Graph& graph, const EditPlan& plan,
                         const EditOptions& options, const LocalColumns& coordinates) {
  const auto& arguments = session.arguments();
  const Explanation explanation = explain(graph, plan, options);
  PageSubject subject{std::filesystem::path(arguments.input.path).filename().string(),
                      graph.nodes(),
                      graph.edges(),
                      describe_task(arguments),
                      [&](const auto& nodes) { return graph.labels().names(nodes); },
                      {}};
  if (!coordinates.empty()) subject.places = places_of(graph, coordinates, explanation.drawn_nodes);
  session.write(arguments.report, [&] {
    write_file(arguments.report, session.comm(), explanation_page(subject, plan, explanation));
  });
  return explanation.report;
}

void note_large_beta(Session& session, const Graph& graph, const EditPlan& plan,
                     const EditOptions& options) {
  const auto& arguments = session.arguments();
  const bool exponential = options.objective <= Objective::authority;
  // The totals are at most 2n exp(βσ₁).
  const double least = (plan.before.sum() / (2 * static_cast<double>(graph.nodes() + 1))).log();
  if (arguments.quiet || arguments.json || arguments.relative_beta || options.beta != 1 ||
      !exponential || least < large_relative_beta)
    return;
  session.note(
      fmt::format("beta times the largest singular value is {:.0f}, so the longest walks decide; "
                  "'diaulos sweep' shows what a smaller --relative-beta would change",
                  1 / beta_for(graph, 1)));
}

}  // namespace diaulos::cli

#include <fmt/format.h>

#include <diaulos/krylov/local_vector.hpp>

#include "centrality/eigenvectors.hpp"
#include "centrality/finish_scores.hpp"
#include "centrality/logarithms.hpp"
#include "centrality/polish.hpp"
#include "core/views.hpp"

namespace diaulos {

LocalTriplets two_singular_values(const Graph& graph, double tolerance) {
  const LinearMap& a = graph.packed();
  SvdOptions options;
  options.tolerance = tolerance;
  options.recompute_residuals = false;
  const auto count =
      std::min({a.global_size(Side::left), a.global_size(Side::right), std::int64_t{2}});
  auto two = leading_triplets(a, static_cast<int>(count), options);
  two.values.resize(2);
  two.residuals.resize(2);
  return two;
}

bool warn_if_repeated(const LocalTriplets& two, Report& report) {
  constexpr double indistinguishable = 1e-9;
  if (two.values[0] - two.values[1] > indistinguishable * two.values[0]) return false;
  report.warn(
      "the largest singular value is repeated, so HITS is not unique; "
      "this is its limit from a constant authority vector");
  return true;
}

Scores hits(const Graph& graph, const ScoreOptions& options) {
  Scores scores;
  if (graph.edges() == 0) {
    scores.log_hub = scores.log_authority =
        std::vector<double>(graph.local_nodes().size(), log_of_zero);
    scores.report.warn("the graph has no edges, so every HITS score is zero");
    return scores;
  }

  const LinearMap& a = graph.packed();
  const auto two = two_singular_values(graph, 1e-6);
  const bool repeated = warn_if_repeated(two, scores.report);
  const auto pair = leading_pair(graph, 1e-13);
  const double sigma = pair.value;
  const LocalVector u = pair.vectors.left;
  const LocalVector v = pair.vectors.right;

  const auto step = [&](const LocalVector& x, const LocalVector& next) {
    a.multiply(Side::left, x, u);
    assign_scaled(u, 1 / sigma, u);
    a.multiply(Side::right, u, next);
    assign_scaled(next, norm(a.comm(), x) / norm(a.comm(), next), next);
  };
  remove_noise(a.comm(), v);
  const double ratio = repeated ? 0 : two.values[1] / sigma;
  const auto polished =
      polish(a.comm(), v, {options.tolerance, ratio * ratio, options.max_products / 2}, step);

  // u = A v is a sum of entries of v, so its error is their mean.
  a.multiply(Side::left, v, u);
  const auto weighted = uninitialized("diaulos::centrality::errors", v.size());
  const auto hub_errors = uninitialized("diaulos::centrality::errors", u.size());
  const LocalVector errors = polished.errors;
  for_each_index(
      "diaulos::centrality::hub_errors", v.size(),
      KOKKOS_LAMBDA(std::int64_t i) { weighted(i) = v(i) * errors(i); });
  a.multiply(Side::left, weighted, hub_errors);
  for_each_index(
      "diaulos::centrality::hub_errors", u.size(),
      KOKKOS_LAMBDA(std::int64_t i) { hub_errors(i) = u(i) > 0 ? hub_errors(i) / u(i) : 0; });

  scores.log_hub = logarithms(unpacked(graph, Side::left, u));
  scores.log_authority = logarithms(unpacked(graph, Side::right, v));
  scores.report.iterations = pair.products / 2 + polished.steps;
  scores.report.products = two.report.products + pair.products + 2 * polished.steps + 2;
  scores.report.error_estimate = polished.error;
  assess(graph, {unpacked(graph, Side::left, hub_errors), unpacked(graph, Side::right, errors)},
         options.tolerance,
         fmt::format("the two largest singular values, {:.10g} and {:.10g}, are very close", sigma,
                     two.values[1]),
         scores);
  normalise(graph, options.scaling, scores);
  return scores;
}

}  // namespace diaulos

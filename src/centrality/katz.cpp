#include <fmt/format.h>

#include <Tpetra_Vector.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/graph/structure.hpp>
#include <diaulos/krylov/local_vector.hpp>
#include <diaulos/krylov/resolvent.hpp>

#include "centrality/eigenvectors.hpp"
#include "centrality/finish_scores.hpp"
#include "centrality/logarithms.hpp"
#include "centrality/polish.hpp"
#include "centrality/rightmost_eigenpair.hpp"
#include "graph/unpacked_map.hpp"

namespace diaulos {
namespace {

/// The default α as a share of the largest possible one.
constexpr double default_damping = 0.85;

/// ρ(A); or, where Anasazi cannot isolate it, σ₁, which is no smaller.
double spectral_radius(const Graph& graph, const LocalVector& ones, Report& report) {
  if (is_acyclic(graph)) return 0;
  const auto pair = rightmost_eigenpair(UnpackedMap(graph), Side::left, ones);
  report.products += pair.products;
  if (pair.converged) return pair.value;
  report.warn("the spectral radius was not found, so the largest singular value stands in for it");
  return leading_pair(graph, default_tolerance).value;
}

/// The factor αβ of A.
double attenuation(const Graph& graph, const ScoreOptions& options, double radius) {
  if (!(options.katz_alpha >= 0) || !std::isfinite(options.katz_alpha)) {
    throw InvalidArgument(fmt::format("Katz's alpha must be positive, not {}", options.katz_alpha));
  }
  if (options.katz_alpha == 0) {
    if (graph.edges() == 0) return default_damping;
    return default_damping / (radius > 0 ? radius : leading_pair(graph, 1e-10).value);
  }
  constexpr double radius_error = 1e-11;
  if (options.katz_alpha * options.beta * radius >= 1 - radius_error) {
    throw InvalidArgument(fmt::format(
        "the Katz series diverges at alpha = {}: alpha must be below 1 / spectral radius = {:.10g}",
        options.katz_alpha, 1 / (options.beta * radius)));
  }
  return options.katz_alpha * options.beta;
}

}  // namespace

Scores katz(const Graph& graph, const ScoreOptions& options) {
  const UnpackedMap a(graph);
  const auto ones = filled("diaulos::centrality::ones", a.local_size(Side::left), 1.0);
  Scores scores;
  const double radius = spectral_radius(graph, ones, scores.report);
  const double alpha = attenuation(graph, options, radius);
  MultiVector b(graph.getDomainMap(), 1);
  b.putScalar(1);

  PerSide<std::vector<double>> errors;
  for (const Side side : both_sides) {
    // The inverse is non-negative, so no node's relative error exceeds the largest residual.
    ResolventOptions solve;
    solve.tolerance = std::max(
        1e-14, 0.01 * options.tolerance / std::sqrt(static_cast<double>(graph.nodes() + 1)));
    solve.transpose = side == Side::right;
    solve.max_iterations = static_cast<int>(std::min<std::int64_t>(options.max_products / 4, 1000));
    solve.progress = options.progress;
    const auto solved = resolvent(graph, alpha, b, solve);
    const auto x = copy_of(ones);
    const auto solution = solved.values->getLocalViewDevice(Tpetra::Access::ReadOnly);
    for_each_index(
        "diaulos::centrality::katz", x.size(),
        KOKKOS_LAMBDA(std::int64_t i) { x(i) = solution(i, 0) > 1 ? solution(i, 0) : 1; });

    // Where the scores span many decades the residual cannot get that small, and the series ends
    // it.
    const auto step = [&](const LocalVector& from, const LocalVector& next) {
      a.multiply(side, from, next);
      assign_scaled(next, alpha, next);
      if (!std::isfinite(add_scaled_and_norm(a.comm(), next, 1, ones))) {
        throw InvalidArgument("the Katz scores overflow; choose a smaller alpha");
      }
    };
    const auto polished =
        polish(a.comm(), x, {options.tolerance, alpha * radius, options.max_products / 4}, step);
    (side == Side::left ? scores.log_hub : scores.log_authority) = logarithms(to_host(x));
    errors[side] = to_host(polished.errors);
    scores.report.iterations += solved.report.iterations + polished.steps;
    scores.report.products += solved.report.products + polished.steps;
    scores.report.error_estimate = std::max(scores.report.error_estimate, polished.error);
  }
  assess(graph, errors, options.tolerance, "choose a smaller alpha", scores);
  return scores;
}

}  // namespace diaulos

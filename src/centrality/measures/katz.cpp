// x = (I − αA)⁻¹ 1 by GMRES, and then x ← 1 + αAx until every node has settled.
#include <fmt/format.h>

#include <Tpetra_Vector.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>
#include <diaulos/krylov/resolvent.hpp>
#include <limits>

#include "centrality/measures/eigenvectors.hpp"
#include "centrality/measures/finish_scores.hpp"
#include "centrality/measures/refinement.hpp"
#include "centrality/radius/spectral_radius.hpp"
#include "centrality/series/logarithms.hpp"
#include "centrality/series/side_by_side.hpp"
#include "graph/matrix/node_order_operator.hpp"
#include "krylov/svd/leading_pair.hpp"

namespace diaulos {
namespace {

/// The default α as a share of the largest possible one.
constexpr double default_damping = 0.85;

/// αρ this close to 1 counts as 1, since the bounds on ρ are themselves rounded.
constexpr double divergence_slack = 1e-12;

/// GMRES that needs more steps has stagnated, and the series does as well.
constexpr std::int64_t most_gmres_steps = 1000;

/// A score's relative error is that of α times the mean length of its walks. At the default α that
/// is 6, plus the node's distance from the dominant component.
constexpr double mean_walk_length = 100;

/// The factor αβ of A, and what is known of the series with it.
struct Attenuation {
  double alpha = 0;
  double rate = 0;      ///< αρ, or an upper bound on it, which may exceed 1.
  double error = 0;     ///< Of the scores, if the default α rests on an inexact radius.
  std::string doubt{};  ///< For a warning, if ρ is not known well enough.
};

/// Enough for the default α, and for the ten digits in a refusal.
double radius_accuracy(const ScoreOptions& options) {
  return std::clamp(options.tolerance / mean_walk_length / 10, 1e-13, 1e-11);
}

Attenuation default_attenuation(const Graph& graph, const ScoreOptions& options,
                                ProductBudget& budget) {
  if (graph.edges() == 0) return {default_damping};
  const double accuracy = radius_accuracy(options);
  const auto error_from = [&](const SpectralRadius& radius) {
    const double width = radius.upper / radius.lower - 1;
    if (!radius.value) return std::min(1.0, mean_walk_length * width);
    return std::min(mean_walk_length * std::min(width, accuracy), options.tolerance);
  };
  const auto radius = spectral_radius(
      graph, accuracy,
      [&](const SpectralRadius& so_far) {
        return so_far.value || error_from(so_far) <= options.tolerance / 10;
      },
      budget);
  if (radius.upper == 0) {
    // The error of σ₁ is at most its residual, and usually the square of that.
    const auto pair = leading_pair(graph.packed(), options.tolerance / mean_walk_length, budget);
    return {default_damping / pair.value, 0, pair.converged ? 0.0 : 1.0};
  }
  Attenuation series{default_damping / radius.value.value_or(radius.upper), default_damping,
                     error_from(radius)};
  if (series.error > options.tolerance) {
    series.doubt = fmt::format(
        "the spectral radius is only known to lie between {:.10g} and {:.10g}, so alpha is "
        "{:.10g}; give --alpha to settle it",
        options.beta * radius.lower, options.beta * radius.upper, series.alpha / options.beta);
  }
  return series;
}

/// Throws InvalidArgument if the lower bound on ρ proves that the series diverges.
Attenuation checked_attenuation(const Graph& graph, const ScoreOptions& options,
                                ProductBudget& budget) {
  const double alpha = options.katz_alpha * options.beta;
  const auto diverges = [&](double radius) { return alpha * radius >= 1 - divergence_slack; };
  const auto radius = spectral_radius(
      graph, radius_accuracy(options),
      [&](const SpectralRadius& so_far) {
        if (so_far.value) return diverges(so_far.lower) || !diverges(*so_far.value);
        // The margin 1 − αρ enters the error estimate, so it must be known within a factor of 2.
        return 1 - alpha * so_far.upper > std::abs(1 - alpha * so_far.lower) / 2;
      },
      budget);

  const auto limit = [&](double rho) { return 1 / (options.beta * rho); };
  const std::string rule = "alpha must be below 1 / spectral radius" +
                           (radius.value ? fmt::format(" = {:.10g}", limit(*radius.value))
                                         : fmt::format(", which lies between {:.10g} and {:.10g}",
                                                       limit(radius.upper), limit(radius.lower)));
  if (diverges(radius.lower)) {
    throw InvalidArgument(
        fmt::format("the Katz series diverges at alpha = {}: {}", options.katz_alpha, rule));
  }
  const double rate = alpha * radius.value.value_or(radius.upper);
  return {alpha, rate, 0, rate > slow_contraction ? rule : ""};
}

/// A start for the series: the solution by GMRES, with what is below 1 raised to 1.
LocalVector gmres_start(const Graph& graph, Side side, double alpha, const ScoreOptions& options,
                        ProductBudget& budget, Report& report) {
  auto x = filled("diaulos::centrality::katz", graph.local_nodes().size(), 1.0);
  // GMRES makes a few products beyond its steps, for true residuals. A third of the budget leaves
  // room for those, for the other side and for the series.
  const std::int64_t steps = std::min(budget.left() / 3 - 2, most_gmres_steps);
  if (steps < 2) return x;

  // The inverse is non-negative, so no node's relative error exceeds the largest residual, which
  // is at most √n times the relative residual in norm.
  ResolventOptions solve;
  solve.tolerance =
      std::max(1e-14, options.tolerance / 100 / std::sqrt(static_cast<double>(graph.nodes() + 1)));
  solve.transpose = side == Side::right;
  solve.max_iterations = static_cast<int>(steps);
  solve.progress = options.progress;
  MultiVector ones(graph.getDomainMap(), 1);
  ones.putScalar(1);
  const auto solved = resolvent(graph, alpha, ones, solve);
  budget.charge(solved.report.products);
  report.iterations += solved.report.iterations;

  const auto solution = solved.values->getLocalViewDevice(Tpetra::Access::ReadOnly);
  for_each_index(
      "diaulos::centrality::katz", x.size(),
      KOKKOS_LAMBDA(std::int64_t i) { x(i) = solution(i, 0) > 1 ? solution(i, 0) : 1; });
  return x;
}

/// The effect on the scores of rounding αA: a unit of rounding times the mean length of a walk,
/// which is about 1 / (1 − αρ), and never more than the largest score.
double katz_rounding(const Graph& graph, const Scores& scores, double rate) {
  double top = 0;
  for (const auto* logs : {&scores.log_hub, &scores.log_authority}) {
    for (const double log : *logs) top = std::max(top, log);
  }
  const double length =
      std::min(std::exp(graph.comm().max(top)), rate < 1 ? 1 / (1 - rate) : HUGE_VAL);
  return std::min(1.0, std::numeric_limits<double>::epsilon() * length);
}

}  // namespace

double default_katz_factor(const Graph& graph, const ScoreOptions& options, ProductBudget& budget) {
  return default_attenuation(graph, options, budget).alpha;
}

Scores katz(const Graph& graph, const ScoreOptions& options, ProductBudget& budget) {
  if (!(options.katz_alpha >= 0) || !std::isfinite(options.katz_alpha)) {
    throw InvalidArgument(fmt::format("Katz's alpha must be positive, not {}", options.katz_alpha));
  }
  ProductBudget for_radius(budget, budget.left() - budget.left() / 3);
  const Attenuation series = options.katz_alpha == 0
                                 ? default_attenuation(graph, options, for_radius)
                                 : checked_attenuation(graph, options, for_radius);

  const NodeOrderOperator a(graph);
  const auto ones = filled("diaulos::centrality::ones", a.local_size(Side::left), 1.0);
  Scores scores;
  PerSide<LocalVector> x;
  for (const Side side : both_sides)
    x[side] = gmres_start(graph, side, series.alpha, options, budget, scores.report);

  // Where the scores span many decades, GMRES leaves the small ones inexact.
  PerSide<Refined> refined;
  side_by_side(budget, [&](Side side, ProductBudget& share) {
    const auto step = [&](const LocalVector& from, const LocalVector& next) {
      a.multiply(side, from, next);
      share.charge();
      assign_scaled(next, series.alpha, next);
      if (!std::isfinite(add_scaled_and_norm(a.comm(), next, 1, ones))) {
        throw InvalidArgument("the Katz scores overflow; choose a smaller alpha");
      }
    };
    refined[side] =
        refine_componentwise(a.comm(), x[side], {options.tolerance, series.rate}, share, step);
    scores.report.iterations += refined[side].steps;
    return refined[side].error <= options.tolerance;
  });
  scores.log_hub = logarithms(to_host(x.left));
  scores.log_authority = logarithms(to_host(x.right));

  const double rounding = katz_rounding(graph, scores, series.rate);
  if (series.error > options.tolerance) {
    give_up(graph, Stop::iteration_limit,
            for_radius.spent() || budget.spent() ? with_cap(budget, series.doubt) : series.doubt,
            scores, series.error);
  } else if (rounding > options.tolerance && !budget.spent()) {
    give_up(graph, Stop::precision_limit,
            "rounding limits them at this alpha; choose a smaller one, or a larger tolerance",
            scores, rounding);
  } else {
    scores.report.error_estimate =
        std::max({refined.left.error, refined.right.error, rounding, series.error});
    assess(graph, {to_host(refined.left.errors), to_host(refined.right.errors)}, options.tolerance,
           with_cap(budget, series.doubt), scores);
  }
  return scores;
}

}  // namespace diaulos

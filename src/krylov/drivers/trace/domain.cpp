#include "krylov/drivers/trace/domain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "krylov/checks.hpp"
#include "krylov/methods/lanczos.hpp"
#include "krylov/problem/enclosure.hpp"

namespace diaulos {
namespace {

constexpr int first_domain_check = 10;

/// A Ritz value may pass a pole on its way, but does not stay on it for this many checks.
constexpr int checks_on_a_pole = 3;

/// An eigenvalue at the closed end of a domain, as 0 is for √x, comes out up to this many
/// resolutions beyond it after a long run.
constexpr double end_blur = 16;

/// The points of the range at which F is undefined.
std::vector<double> undefined_points(const dense::RealFunction& f, const dense::Interval& range) {
  const double resolution = dense::eigenvalue_resolution * std::max(-range.lower, range.upper);
  const std::vector<double> singular = f.singular_points(resolution);
  std::vector<double> points;
  for (const double x : dense::test_points(f, range, resolution)) {
    const auto is_near = [&](double s) { return std::abs(x - s) <= end_blur * resolution; };
    if (!f(x) && std::none_of(singular.begin(), singular.end(), is_near)) points.push_back(x);
  }
  for (const double s : singular) {
    const bool inside = range.lower - resolution <= s && s <= range.upper + resolution;
    if (inside && !f.at_singularity(s)) points.push_back(s);
  }
  return points;
}

enum class Finding { defined, open, undefined_at_ritz_value };

}  // namespace

bool spectrum_is_in_domain(Task& task, const dense::RealFunction& f, std::int64_t most_steps) {
  FunctionProblem& problem = task.problem;
  const Enclosure enclosure(task);
  if (std::isinf(enclosure.range().upper - enclosure.range().lower))
    problem.probe().extend_to(first_domain_check);
  const std::vector<double> points =
      agreed(problem.comm(), [&] { return undefined_points(f, enclosure.range()); });
  if (points.empty()) return true;

  const Side side = input_side(problem.kind());
  const LocalVector start = problem.a().vector(side);
  fill_random(problem.a(), side, 0, start);
  SymmetricRun run(problem.a(), problem.kind(), task.run_memory(default_tolerance, 0));
  run.reset(start);
  const Scaled enough = exclusion_threshold(problem.order());
  int undefined_checks = 0;
  const auto examine = [&] {
    const dense::Spectrum spectrum(run.projection());
    const bool is_final = run.broke_down() || undefined_checks + 1 >= checks_on_a_pole;
    const auto projected = dense::ProjectedFunction::of(spectrum, f, task.noise, is_final);
    if (!projected) return Finding::undefined_at_ritz_value;
    if (projected->left_out_null_space()) {
      throw NumericalError(
          fmt::format("{} is undefined or infinite at an eigenvalue of the operator", f.f.name()));
    }
    const auto is_excluded = [&](double x) {
      return enough < dense::christoffel_sum(spectrum.matrix(), x, enough);
    };
    return run.broke_down() || std::all_of(points.begin(), points.end(), is_excluded)
               ? Finding::defined
               : Finding::open;
  };
  for (int steps = first_domain_check; run.steps() < most_steps; steps += steps / 3) {
    while (run.steps() < steps && !run.broke_down()) run.advance();
    const Finding finding = agreed(problem.comm(), examine);
    if (finding == Finding::defined) return true;
    undefined_checks = finding == Finding::open ? 0 : undefined_checks + 1;
  }
  return false;
}

}  // namespace diaulos

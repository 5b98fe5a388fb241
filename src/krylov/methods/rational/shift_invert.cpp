// φ_k(tA) b from the Krylov space of Z = (I − γA)⁻¹, where tλ = (t / γ)(1 − 1 / z) for an
// eigenvalue z of Z (van den Eshof and Hochbruck, 2006). Lanczos or Arnoldi run on Z as on any
// operator.
//
// An error in solve j reaches the result in proportion to the error before step j, so iterative
// solves get rougher as the run converges. That is known to hold only for a symmetric A.
#include <fmt/format.h>

#include <Tpetra_MultiVector.hpp>
#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>
#include <numeric>

#include "dense/hessenberg/schur.hpp"
#include "krylov/checks.hpp"
#include "krylov/methods/rational/inverse.hpp"

namespace diaulos {
namespace {

/// γ / t: near the best value for eight digits.
constexpr double shift_ratio = 0.1;
/// One shift serves times within this factor, and an old one does within that.
constexpr double widest_times = 100;
constexpr double shift_leeway = 2;
/// If tA has an eigenvalue beyond the pole, the shift shrinks by this factor, up to so many times.
constexpr double shrinking = 8;
constexpr int most_shrinkings = 2;
/// Past this z, f(z) has all but reached its limit.
constexpr double highest_inverse = 64;
/// The share of the tolerance for the solves, and by how much a solve's weight exceeds the error.
constexpr double solve_share = 0.02;
constexpr double weight_margin = 30;
/// Oscillations are lost among the stiff modes, at z ≈ 0, unless the spectrum lies in a sector of
/// this slope. A non-negative matrix whose cycles have at most this many nodes has such a sector.
constexpr double widest_sector = 30;
constexpr int longest_positive_cycle = 100;
constexpr int sector_probe = 20;
/// A random vector is solved for until this much of its usual share of an eigenvector is left.
constexpr double random_residual = 1e-3;
constexpr int most_solves = 300;

/// Whether the spectrum is proven to hug the negative axis, however far A is from normal, as a
/// decay network's does. The solver must be direct.
bool has_short_cycles(Task& task, double shift) {
  const std::optional<EntrySummary>& entries = task.problem.entries();
  if (!entries) return false;
  const int core = solver_of(task).cyclic_core();
  const double direction = std::copysign(1.0, shift);
  const double rightmost =
      core == 0 ? direction * (shift > 0 ? entries->greatest_diagonal : entries->least_diagonal)
                : task.limits.growth(direction, HUGE_VAL, 1).rate;
  const bool is_positive = !(shift > 0 ? entries->has_negative : entries->has_positive);
  return rightmost * std::abs(shift) < 0.5 &&
         (core == 0 || (is_positive && core <= longest_positive_cycle));
}

/// γ, with the sign of the times, and its system.
std::pair<double, std::shared_ptr<ShiftedSystem>> choose_shift(Task& task,
                                                               const std::vector<double>& times) {
  PencilSolver& solver = solver_of(task);
  const double given = task.options.solver.shift;
  const double usual =
      shift_ratio * std::sqrt(std::abs(times.front())) * std::sqrt(std::abs(times.back()));
  double shift = std::copysign(given > 0 ? given : usual, times.front());
  if (given == 0) shift = -solver.nearby(-shift, shift_leeway);
  for (int attempt = 0;; ++attempt, shift /= shrinking) {
    if (std::shared_ptr<ShiftedSystem> system = solver.system(1, -shift)) return {shift, system};
    if (given > 0 || attempt == most_shrinkings) break;
  }
  throw NumericalError(
      fmt::format("the shifted matrix is singular or indefinite, since A has an eigenvalue at or "
                  "beyond {:.6g}; choose a smaller shift or another method",
                  1 / shift));
}

/// The greatest |Im z| / Re z among the eigenvalues z of (I − γA)⁻¹ that a probe of A shows.
double probed_slope(const Task& task, double shift) {
  const dense::Matrix h = task.field_probe(sector_probe).projection();
  return agreed(task.problem.comm(), [&] {
    double slope = 0;
    for (const dense::Complex lambda : dense::eigenvalues(h)) {
      const dense::Complex w = 1.0 - shift * lambda;
      slope = std::max(slope, w.real() > 0 ? std::abs(w.imag()) / w.real() : HUGE_VAL);
    }
    return slope;
  });
}

/// Only a factorisation proves I − γA definite. Conjugate gradients break down on a random vector
/// if it is not, and a caller's own inverse leaves it to a probe of A. Throws NumericalError.
void look_beyond_the_pole(Task& task, double shift, ShiftedSystem& system) {
  const dense::Box& field = task.limits.field;
  if (shift * (shift > 0 ? field.upper : field.lower) < 1) return;
  WorkingOperator& a = task.problem.a();
  if (task.options.solver.inverse) {
    SpectrumProbe& probe = task.problem.probe();
    probe.extend_to(sector_probe);
    if (shift * (shift > 0 ? probe.inner().upper : probe.inner().lower) < 1) return;
    throw NumericalError(fmt::format(
        "A has an eigenvalue beyond {:.6g}; choose a smaller shift or another method", 1 / shift));
  }
  const LocalVector random = a.vector();
  fill_random(a, Side::right, 0, random);
  const auto b = a.make_vectors(Side::right, 1), x = a.make_vectors(Side::right, 1);
  a.store(Side::right, random, *b, 0);
  ++task.problem.log().solves;
  system.try_on(*b, *x, random_residual / std::sqrt(task.problem.order()));
}

/// For times of one sign, ascending in magnitude.
Solutions with_one_shift(Task& task, const FunctionRequest& request,
                         const std::vector<double>& times, const Goal& goal, ProductBudget& steps) {
  const auto [shift, system] = choose_shift(task, times);
  const ShiftedSolves& options = task.options.solver;
  const bool trusts = task.names_method() || options.inverse || options.preconditioner;
  const bool is_checked = !task.symmetric && solver_of(task).is_direct();
  const bool is_network = is_checked && has_short_cycles(task, shift);
  if (task.symmetric && !solver_of(task).is_direct() && task.assurance == Assurance::strict)
    look_beyond_the_pole(task, shift, *system);
  double slope = 0;
  if (!task.symmetric && !is_network && task.assurance == Assurance::strict) {
    if (!is_checked && !trusts) return Solutions(request.results() * times.size());
    slope = is_checked ? solver_of(task).sector(1, -shift) : probed_slope(task, shift);
    if (!(slope <= widest_sector))
      throw NumericalError(
          "the rational method would lose fast oscillations or growth, which this matrix may "
          "have; choose another method");
    if (!is_checked)
      task.report.warn(
          "the rational method has ruled out fast, undamped oscillations only by a short probe");
  }
  FunctionRequest transformed{request.f, std::vector<double>(times.size(), 1), request.operands};
  for (const double t : times) transformed.functions.push_back(request.f->of_inverse(t / shift));

  ShiftedInverse inverse(task.problem, system, solve_share * goal.tolerance * shift / times.back());
  const Goal watched{
      goal.tolerance, goal.absolute_tolerance, [&](const Progress& progress) {
        if (task.symmetric)
          inverse.weight = std::clamp(weight_margin * progress.error_estimate, goal.tolerance, 1.0);
        if (goal.progress)
          goal.progress({"shifted solves", progress.done, 0, progress.error_estimate});
      }};
  Solutions best(request.results() * times.size());
  for (int attempt = 0; attempt < 2 && !steps.spent(); ++attempt) {
    KnownLimits limits;
    limits.field = task.symmetric ? dense::Box{0, highest_inverse, 0} : dense::Box{0, 1, 0.5};
    limits.mean = 0;
    limits.variance = HUGE_VAL;
    FunctionProblem problem(inverse, limits, HUGE_VAL, task.problem.a().metric);
    FunctionOptions inner;
    inner.symmetry = task.symmetric ? Symmetry::symmetric : Symmetry::general;
    // A longer run is failing, and Arnoldi's checks of it would take minutes.
    inner.max_basis = task.symmetric ? task.capacity : std::min(task.capacity, most_solves);
    inner.assurance = task.assurance;
    Rates rates = task.rates;
    rates.product *= 100;
    Task on_inverse(problem, inner, nullptr, rates);
    on_inverse.slope = slope;
    inverse.error = &on_inverse.noise;
    inverse.weight = 1;
    ProductBudget share(steps, task.names_method() ? steps.left() : most_solves);
    // Ritz values of a network stray across zero, so it first gets a series that needs none.
    if (is_network)
      keep_better(goal, best, chebyshev_method.start(on_inverse, transformed)->refine(goal, share));
    if (std::all_of(best.begin(), best.end(),
                    [&](const Solution& one) { return goal.met(one.errors); }))
      break;
    keep_better(goal, best,
                (task.symmetric ? lanczos_method : arnoldi_method)
                    .start(on_inverse, transformed)
                    ->refine(watched, share));

    // A result far smaller than b needs better solves.
    double excess = 0;
    for (const Solution& one : best)
      excess = std::max(excess, goal.relative(one.errors) / goal.tolerance);
    if (excess <= 1 || share.spent() || on_inverse.noise <= dense::rounding_ratio ||
        inverse.tolerance <= dense::unit_roundoff)
      break;
    inverse.tolerance = std::max(std::min(inverse.tolerance, on_inverse.noise) / (10 * excess),
                                 dense::unit_roundoff);
  }
  return best;
}

}  // namespace

Solutions exponential_by_solves(Task& task, const FunctionRequest& request, const Goal& goal,
                                ProductBudget& steps) {
  const std::vector<double>& all = request.times;
  std::vector<std::size_t> order(all.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](std::size_t i, std::size_t j) {
    return std::pair(all[i] > 0, std::abs(all[i])) < std::pair(all[j] > 0, std::abs(all[j]));
  });
  Solutions solutions(request.results() * all.size());
  for (std::size_t first = 0; first < order.size();) {
    std::vector<double> times;
    for (std::size_t k = first; k < order.size(); ++k) {
      const double ratio = all[order[k]] / all[order[first]];
      if (ratio < 0 || (ratio > widest_times && task.options.solver.shift == 0)) break;
      times.push_back(all[order[k]]);
    }
    const Solutions found = with_one_shift(task, request, times, goal, steps);
    for (std::size_t k = 0; k < found.size(); ++k)
      solutions[k / times.size() * all.size() + order[first + k % times.size()]] = found[k];
    first += times.size();
  }
  return solutions;
}

}  // namespace diaulos

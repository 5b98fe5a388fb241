#include "krylov/problem/task.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <climits>
#include <diaulos/core/error.hpp>

#include "core/names.hpp"
#include "dense/functions/traits.hpp"
#include "krylov/checks.hpp"

namespace diaulos {
namespace {

/// A function that is known on the real axis alone takes a matrix this near to a symmetric one for
/// symmetric, and counts the difference as an error.
constexpr double nearly_symmetric = 1e-12;

/// However little memory is allowed, a solve needs this many vectors, and a probe this many.
constexpr int least_basis = 4;
constexpr int least_probe = 9;

/// Of a product that solves with a mass matrix.
constexpr double mass_solve_noise = 8 * epsilon;

/// A measured noise below this is rounding.
constexpr double plain_rounding = 16 * epsilon;
/// An asymmetry within this many times the noise may be nothing but that.
constexpr double noise_in_asymmetry = 4;

/// A mesh's eigenvalues lie within 8 standard deviations of one another, and its discs within 16.
constexpr double outlying_width = 8;
constexpr double loose_width = 16;
/// The steps of a probe that is to show the rough shape of the spectrum.
constexpr int shape_probe = 8;

/// Orthogonality pays where the basis can hold most of the eigenvectors that delay convergence.
constexpr std::int64_t worth_orthogonality = 2000;

void check_options(const FunctionOptions& options) {
  check_tolerance(options.tolerance);
  check_at_least("the number of times", static_cast<std::int64_t>(options.times.size()), 1);
  for (const double t : options.times) check_finite("a time", t);
  check_at_least("max_iterations", options.max_iterations, 1);
  if (options.max_basis != 0) check_at_least("max_basis", options.max_basis, least_basis);
  check_at_least("max_memory", options.max_memory, 1);
  check_finite("absolute_tolerance", options.absolute_tolerance);
  if (options.absolute_tolerance < 0) {
    throw InvalidArgument(fmt::format("absolute_tolerance must not be negative, and is {}",
                                      options.absolute_tolerance));
  }
  check_at_least("the solver's max_iterations", options.solver.max_iterations, 1);
  if (!(options.solver.shift >= 0 && options.solver.shift < HUGE_VAL))
    throw InvalidArgument(fmt::format("the shift must be positive, not {}", options.solver.shift));
  check_finite("spectrum_min", options.spectrum_min.value_or(0));
  check_finite("spectrum_max", options.spectrum_max.value_or(0));
  if (!(options.noise >= 0 && options.noise < 1))
    throw InvalidArgument(
        fmt::format("the noise must lie from 0 up to 1, not at {}", options.noise));
}

int basis_capacity(const LinearMap& a, const FunctionOptions& options) {
  if (options.max_basis != 0) return options.max_basis;
  const auto longest =
      std::max({a.local_size(Side::left), a.local_size(Side::right), std::size_t{1}});
  const std::int64_t bytes = a.comm().max<std::int64_t>(longest * sizeof(double));
  return static_cast<int>(
      std::clamp<std::int64_t>(options.max_memory / bytes, least_basis, INT_MAX / 2));
}

/// For the Gram kinds, H's eigenvalues are the singular values.
dense::Interval given_limits(FunctionKind kind, const FunctionOptions& options) {
  const dense::Interval given{options.spectrum_min.value_or(-HUGE_VAL),
                              options.spectrum_max.value_or(HUGE_VAL)};
  if (kind == FunctionKind::standard) return given;
  if (is_generalized(kind)) return {0, HUGE_VAL};
  return {std::sqrt(std::max(given.lower, 0.0)), std::sqrt(std::max(given.upper, 0.0))};
}

}  // namespace

Assurance assurance_named(std::string_view name) {
  constexpr std::array names{"strict", "residual"};
  return static_cast<Assurance>(find_name("assurance", names, name));
}

Task::Task(FunctionProblem& shared, const FunctionOptions& chosen, const ScalarFunction* f,
           const Rates& machine)
    : problem(shared),
      options(chosen),
      rates(machine),
      assurance(options.assurance),
      given(given_limits(shared.kind(), options)),
      capacity(basis_capacity(shared.a(), options)),
      noise(std::max(dense::rounding_ratio, options.noise)) {
  check_options(options);
  limits = problem.limits();
  if (given.lower > std::min(given.upper, limits.field.upper) || given.upper < limits.field.lower) {
    throw InvalidArgument("the given bounds on the spectrum are wrong: no eigenvalue lies in them");
  }
  limits.field = limits.field.cut_to({given.lower, given.upper});
  if (options.noise == 0 && assurance == Assurance::strict && problem.hides_entries()) {
    const double measured = problem.survey(true).noise.value_or(0);
    if (measured > plain_rounding) noise = std::min(measured, 1.0);
  }
  if (problem.kind() != FunctionKind::standard) return;

  const bool needs_symmetry = f != nullptr && !f->takes_nonsymmetric_matrices();
  symmetric = options.symmetry != Symmetry::general;
  if (problem.mass() != nullptr) {
    noise = std::max(noise, mass_solve_noise);
    symmetric = options.symmetry == Symmetry::symmetric || (symmetric && limits.field.height == 0);
  } else if (options.symmetry == Symmetry::detect && limits.field.height > 0 &&
             limits.field.lower == limits.field.upper) {
    symmetric = false;
  } else if (options.symmetry == Symmetry::detect && limits.field.height > 0) {
    const double asymmetry = problem.survey().asymmetry;
    const double explained = noise > plain_rounding ? noise_in_asymmetry * noise : 0;
    symmetry_is_measured = symmetric =
        asymmetry <= std::max(needs_symmetry ? nearly_symmetric : 0, explained);
    // A factorisation would take the symmetry of small rows on trust.
    if (symmetric && explained == 0 &&
        (!problem.hides_entries() || options.solver.inverse || options.solver.preconditioner))
      symmetry_is_measured = symmetric = problem.has_symmetric_rows();
    if (symmetric) noise += asymmetry;
  }
  if (symmetric) {
    limits.field = limits.field.cut_to({limits.discs.lower, limits.discs.upper, 0})
                       .cut_to({-limits.radius, limits.radius});
  } else if (needs_symmetry) {
    dense::analytic_part(*f);
  }
}

bool Task::names_method() const {
  return !same_name(options.method, "auto");
}

SymmetricRun::Memory Task::run_memory(double tolerance, int runs) const {
  const std::int64_t dimension = SymmetricRun::dimension(problem.a(), problem.kind());
  const int vectors = std::max(capacity / std::max(runs, 1), least_basis);
  const bool orthogonal = runs > 0
                              ? vectors >= std::min(dimension, worth_orthogonality)
                              : dimension <= std::min<std::int64_t>(vectors, worth_orthogonality);
  if (orthogonal) return {vectors + 1, orthogonality_for(tolerance)};
  return {runs > 0 ? vectors : 2};
}

double Task::noise_beside(double radius) const {
  if (!symmetry_is_measured || radius == 0) return noise;
  return std::min(noise * std::max(1.0, problem.survey().size / radius), 1.0);
}

const FieldProbe& Task::field_probe(int steps) const {
  problem.field_probe().extend_to(steps, std::max(capacity, least_probe));
  return problem.field_probe();
}

bool Task::limits_show_shape() const {
  if (symmetric && std::isfinite(given.upper - given.lower) && problem.hides_entries()) return true;
  const double width =
      std::min(limits.field.upper, limits.radius) - std::max(limits.field.lower, -limits.radius);
  return std::pow((width == 0 ? 2 * limits.field.height : width) / loose_width, 2) <=
         limits.variance;
}

// The first step from a random vector gives the standard deviation of the spectrum.
Shape Task::shape() const {
  if (is_flat() && limits_show_shape()) return {limits.field};
  if (assurance == Assurance::residual && problem.hides_entries()) {
    const Survey& survey = problem.survey();
    const double half = 2 * std::sqrt(std::max(survey.size - std::abs(survey.mean), 0.0) *
                                      (survey.size + std::abs(survey.mean)));
    const double height = symmetric ? 0 : std::min(half, 2 * survey.asymmetry * survey.size);
    return {dense::Box{survey.mean - half, survey.mean + half, height}.cut_to(limits.field)};
  }
  dense::Box seen;
  double deviation = 0;
  if (symmetric) {
    SpectrumProbe& probe = problem.probe();
    probe.extend_to(shape_probe);
    seen = {probe.inner().lower, probe.inner().upper, 0};
    deviation = probe.projection().off_diagonal.front();
  } else {
    const FieldProbe& probe = field_probe(shape_probe);
    seen = probe.inner();
    deviation = probe.steps() > 1 ? probe.projection()(1, 0) : 0;
  }
  return {seen, std::max(seen.upper - seen.lower, 2 * seen.height) > outlying_width * deviation};
}

}  // namespace diaulos

// A time t = sz with a real s and |z| = 1 makes f(tA) a function of the real form of zA. For exp,
// the centre of zA's imaginary parts is taken out as a phase, which halves a series on [0, b].
#include <fmt/format.h>

#include <Tpetra_MultiVector.hpp>
#include <algorithm>
#include <diaulos/core/error.hpp>

#include "core/names.hpp"
#include "core/region.hpp"
#include "krylov/checks.hpp"
#include "krylov/drivers/action.hpp"
#include "krylov/policy/policy.hpp"

namespace diaulos {
namespace {

using dense::Complex;

/// The z of t, up to its sign.
Complex direction_of(Complex t) {
  if (t.imag() == 0) return 1;
  return t.real() == 0 ? Complex(0, 1) : t / std::abs(t) * std::copysign(1.0, t.imag());
}

/// Lanczos' method for a Hermitian A needs real functions: f(tx) = g(x) + i h(x). Their errors add
/// up.
FunctionResult by_real_functions(ComplexProblem& problem, const ScalarFunction& f,
                                 const MultiVector& b, Complex z, FunctionOptions options) {
  const dense::AnalyticFunction& analytic = dense::analytic_part(f);
  options.tolerance /= 4;
  options.absolute_tolerance /= 2;
  FunctionResult sum;
  for (const Complex unit : {Complex(1), Complex(0, 1)}) {
    const ScalarFunction part(f.name(), [&](double x) {
      const auto value = analytic.value(z * x);
      return value ? value->scale * (value->mantissa / unit).real()
                   : std::numeric_limits<double>::quiet_NaN();
    });
    const FunctionResult found =
        solve_function(problem.turned({}, {}), part, *problem.interleaved(b), options);
    if (sum.values.empty()) sum = {{}, found.scales, found.report};
    for (std::size_t i = 0; i < found.values.size(); ++i) {
      const auto pairs = problem.paired(*found.values[i], unit);
      if (sum.values.size() == i) {
        sum.values.push_back(pairs);
        continue;
      }
      const Scaled common = std::max(sum.scales[i], found.scales[i]);
      sum.values[i]->update((found.scales[i] / common).value(), *pairs,
                            (std::exchange(sum.scales[i], common) / common).value());
    }
    if (unit != 1.0) sum.report.absorb(found.report);
  }
  sum.report.error_estimate *= 2;
  sum.report.error_is_bound = false;
  return sum;
}

/// For the times sz, where s are those of the options.
FunctionResult along(ComplexProblem& problem, const ScalarFunction* f, const MultiVector& b,
                     Complex z, FunctionOptions options) {
  Turn turn{z};
  dense::Box field;
  double noise = 0;
  if (z != 1.0 || !options.mass.is_null()) {
    const Task task = make_task(problem.base(), options, nullptr);
    if (task.symmetric && options.mass.is_null() && f != nullptr &&
        same_name(options.method, lanczos_method.name))
      return by_real_functions(problem, *f, b, z, options);
    if (options.mass.is_null()) field = task.limits.field;
    if (f != nullptr && f->traits().family == dense::Family::phi && f->traits().order == 0)
      turn.frequency = z.imag() * task.shape().field.inscribed().centre;
    noise = options.noise = std::min(task.noise, 0.5);
    options.symmetry = Symmetry::general;
    options.spectrum_min = options.spectrum_max = std::nullopt;
  }
  FunctionProblem& form = problem.turned(turn, field);
  FunctionResult result = f != nullptr ? solve_function(form, *f, *problem.interleaved(b), options)
                                       : solve_phi_sum(form, *problem.interleaved(b, z), options);
  double largest_angle = 0;
  for (std::size_t i = 0; i < options.times.size(); ++i) {
    const long double angle = 1.0L * turn.frequency * options.times[i];
    result.values[i] = problem.paired(*result.values[i], Complex(std::polar(1.0L, angle)));
    largest_angle = std::max(largest_angle, std::abs(static_cast<double>(angle)));
  }
  // The products were rounded before the phase was taken out.
  Report& report = result.report;
  report.error_estimate = std::min(report.error_estimate + noise * largest_angle / 4, 1.0);
  if (report.converged() && report.error_estimate > options.tolerance)
    report.stop = Stop::precision_limit;
  return result;
}

}  // namespace

FunctionResult solve_complex(ComplexProblem& problem, const ScalarFunction* f, const MultiVector& b,
                             const ComplexTimes& times, const FunctionOptions& options) {
  const Region region("diaulos::complex_function");
  problem.first().a().require_on(Side::right, b, "the right-hand side");
  check_at_least("the number of times", static_cast<std::int64_t>(times.size()), 1);
  for (const Complex t : times) check_finite("a time", std::abs(t));
  const std::int64_t products = problem.products();
  FunctionResult result{
      std::vector<Teuchos::RCP<MultiVector>>(times.size()), std::vector<Scaled>(times.size()), {}};
  result.report.error_is_bound = true;
  while (true) {
    // A time of zero lies in every direction, so it waits for the others.
    std::optional<Complex> z;
    for (std::size_t i = 0; i < times.size(); ++i) {
      if (result.values[i].is_null() && (!z || times[i] != 0.0)) z = direction_of(times[i]);
    }
    if (!z) break;
    FunctionOptions own = options;
    own.times.clear();
    std::vector<std::size_t> places;
    for (std::size_t i = 0; i < times.size(); ++i) {
      if (!result.values[i].is_null() ||
          (times[i] != 0.0 && std::abs(direction_of(times[i]) - *z) > 2 * epsilon))
        continue;
      places.push_back(i);
      own.times.push_back((times[i] * std::conj(*z)).real());
    }
    FunctionResult found = along(problem, f, b, *z, own);
    for (std::size_t k = 0; k < places.size(); ++k) {
      result.values[places[k]] = found.values[k];
      result.scales[places[k]] = found.scales[k];
    }
    found.report.error_is_bound = found.report.error_is_bound && result.report.error_is_bound;
    result.report.absorb(found.report);
  }
  result.report.products = problem.products() - products;
  return result;
}

FunctionResult solve_imaginary_exp(ComplexProblem& problem, const MultiVector& b,
                                   const FunctionOptions& options) {
  if (column_count(b) < 1 || column_count(b) > 2) {
    throw InvalidArgument(fmt::format(
        "exp(itA) takes a real vector, or its real and imaginary part, and not {} columns",
        column_count(b)));
  }
  ComplexTimes times;
  for (const double t : options.times) times.emplace_back(0, t);
  const ScalarFunction f = ScalarFunction::exp();
  return solve_complex(problem, &f, b, times, options);
}

FunctionResult imaginary_exp(const Operator& a, const MultiVector& b,
                             const FunctionOptions& options) {
  ComplexProblem problem(ComplexOperator(a), options.mass.get());
  return solve_imaginary_exp(problem, b, options);
}

FunctionResult apply_function(const ComplexOperator& a, const ScalarFunction& f,
                              const MultiVector& b, const ComplexTimes& times,
                              const FunctionOptions& options) {
  ComplexProblem problem(a, options.mass.get());
  return solve_complex(problem, &f, b, times, options);
}

FunctionResult phi_sum(const ComplexOperator& a, const MultiVector& b, const ComplexTimes& times,
                       const FunctionOptions& options) {
  ComplexProblem problem(a, options.mass.get());
  return solve_complex(problem, nullptr, b, times, options);
}

}  // namespace diaulos

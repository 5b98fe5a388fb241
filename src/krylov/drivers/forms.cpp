#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/forms.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "core/region.hpp"
#include "krylov/checks.hpp"
#include "krylov/drivers/action.hpp"
#include "krylov/drivers/forms.hpp"
#include "krylov/policy/policy.hpp"

namespace diaulos {
namespace {

/// Each repeat asks for what the last one showed to be needed, so a second is rare.
constexpr int most_action_attempts = 3;

/// Scales x to a unit vector, and returns its former norm.
double normalise(const Communicator& comm, const LocalVector& x) {
  const double length = norm(comm, x);
  check_finite_input(length);
  if (length < std::numeric_limits<double>::min()) return 0;
  assign_scaled(x, 1 / length, x);
  return length;
}

/// uᵀFv = ¼ (u + v)ᵀF(u + v) − ¼ (u − v)ᵀF(u − v), which cancels least for unit vectors.
std::vector<QuadraticTerm> polarise(const Communicator& comm, const LocalVector& u,
                                    const LocalVector& v) {
  const Scaled u_norm = normalise(comm, u);
  const Scaled weight = u_norm * normalise(comm, v) * 0.25;
  if (weight == 0) return {};
  const LocalVector difference = allocate_vector(u.extent(0));
  assign_scaled(difference, 1, u);
  add_scaled(difference, -1, v);
  add_scaled(u, 1, v);
  return {{weight, u}, {-weight, difference}};
}

}  // namespace

FunctionOptions as_function_options(const FormOptions& options) {
  FunctionOptions converted;
  converted.tolerance = options.tolerance;
  converted.times = {options.time};
  converted.symmetry = options.symmetry;
  converted.max_iterations = options.max_iterations;
  converted.allow_scaling = true;
  converted.progress = options.progress;
  converted.spectrum_min = options.spectrum_min;
  converted.spectrum_max = options.spectrum_max;
  converted.mass = options.mass;
  converted.solver = options.solver;
  return converted;
}

// If the product cancels, Fv is made again more exactly.
FormResult form_from_action(FunctionProblem& problem, const ScalarFunction& f, const LocalVector& u,
                            const MultiVector& v, const FormOptions& options) {
  const TpetraAdapter& map = problem.a();
  const double u_norm = normalise(map.comm(), u);
  FunctionOptions action = as_function_options(options);
  action.spectrum_min = action.spectrum_max = std::nullopt;
  FormResult form;
  for (int attempt = 0; attempt < most_action_attempts; ++attempt) {
    const FunctionResult result = solve_function(problem, f, v, action);
    const LocalVector y = map.load(output_side(problem.kind()), *result.values.front(), 0);
    const double y_norm = normalise(map.comm(), y);
    const double cosine = dot(map.comm(), u, y);
    const double share = std::max(std::abs(cosine), smallest_relative(options.tolerance));

    form.value = result.scales.front() * u_norm * y_norm * cosine;
    form.report.absorb(result.report);
    form.report.stop = result.report.stop;
    form.report.error_estimate = std::min(1.0, result.report.error_estimate / share);
    if (form.report.error_estimate <= options.tolerance) {
      if (!form.report.converged()) form.report.stop = Stop::tolerance_met;
      if (std::abs(cosine) * options.tolerance < result.report.error_estimate)
        warn_of_cancellation(form.report);
      return form;
    }
    if (!result.report.converged()) return form;
    action.tolerance = options.tolerance * share / 2;
  }
  form.report.stop = Stop::precision_limit;
  return form;
}

FormResult bilinear_form(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                         const Vector& u, const Vector& v, const FormOptions& options) {
  const Region region("diaulos::bilinear_form");
  FunctionProblem problem(a, kind, options.mass.get());
  const TpetraAdapter& map = problem.a();
  map.require_on(output_side(kind), as_multivector(u), "the left vector");
  map.require_on(input_side(kind), as_multivector(v), "the right vector");
  const auto left = [&] {
    return map.load(output_side(kind), *problem.times_mass(as_multivector(u)), 0);
  };

  Task task = make_task(problem, as_function_options(options), &f);
  const bool has_gauss_rules = task.symmetric && !is_generalized(kind) && options.mass.is_null();
  FormResult result;
  if (has_gauss_rules) {
    const LocalVector right = map.load(input_side(kind), as_multivector(v), 0);
    result = gauss_quadrature(
                 task, f, polarise(map.comm(), left(), right),
                 {{options.tolerance, 0, options.progress}, options.max_iterations, options.time})
                 .form;
  }
  // Other methods may do better with rounding, and need not trust a symmetry that was only
  // measured.
  if (!has_gauss_rules ||
      (result.report.stop == Stop::precision_limit && f.takes_nonsymmetric_matrices())) {
    const FormResult other = form_from_action(problem, f, left(), as_multivector(v), options);
    if (!has_gauss_rules || other.report.converged()) result = other;
  }
  result.report.products = problem.products();
  return result;
}

// The difference in the polarisation is then exactly zero, and costs nothing.
FormResult quadratic_form(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                          const Vector& b, const FormOptions& options) {
  return bilinear_form(a, kind, f, b, b, options);
}

FormResult function_entry(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                          std::int64_t row, std::int64_t column, const FormOptions& options) {
  const TpetraAdapter map(a);
  const auto u = map.unit_vector(output_side(kind), row);
  const auto v = map.unit_vector(input_side(kind), column);
  return bilinear_form(a, kind, f, *u, *v, options);
}

}  // namespace diaulos

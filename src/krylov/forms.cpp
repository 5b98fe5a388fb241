#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/forms.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "krylov/checks.hpp"
#include "krylov/function_solver.hpp"
#include "krylov/quadrature.hpp"
#include "krylov/region.hpp"
#include "krylov/symmetric_space.hpp"

namespace diaulos {
namespace {

void check(const FormOptions& options) {
  check_tolerance(options.tolerance);
  check_finite("the time", options.time);
  check_at_least("max_iterations", options.max_iterations, 1);
  check_finite("spectrum_min", options.spectrum_min.value_or(0));
  check_finite("spectrum_max", options.spectrum_max.value_or(0));
}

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

/// uᵀ(Fv), for an F that is not symmetric. If the product cancels, Fv is made again more exactly.
FormResult from_action(const FunctionProblem& problem, FunctionKind kind, const LocalVector& u,
                       const MultiVector& v, const FormOptions& options) {
  const OperatorMap& map = problem.map();
  const double u_norm = normalise(map.comm(), u);
  FunctionOptions action;
  action.tolerance = options.tolerance;
  action.times = {options.time};
  action.max_iterations = options.max_iterations;
  action.allow_scaling = true;
  action.progress = options.progress;

  FormResult form;
  for (int attempt = 0; attempt < 3; ++attempt) {
    const auto space = problem.make_space(action.max_basis, action.tolerance);
    Scout scout = problem.make_scout();
    const FunctionResult result =
        FunctionSolver{map, kind, problem.function(), action, *space, &scout}.solve(v);
    const LocalVector y = map.load(output_side(kind), *result.values.front(), 0);
    const double y_norm = normalise(map.comm(), y);
    const double cosine = dot(map.comm(), u, y);
    const double share = std::max(std::abs(cosine), smallest_relative(options.tolerance));

    form.value = result.scales.front() * u_norm * y_norm * cosine;
    form.report.absorb(result.report);
    form.report.stop = result.report.stop;
    form.report.error_estimate = std::min(1.0, result.report.error_estimate / share);
    if (form.report.error_estimate <= options.tolerance) {
      if (!form.report.converged()) form.report.stop = Stop::tolerance_met;
      return form;
    }
    if (!result.report.converged()) return form;
    action.tolerance = options.tolerance * share / 2;
  }
  form.report.stop = Stop::precision_limit;
  return form;
}

}  // namespace

FormResult bilinear_form(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                         const Vector& u, const Vector& v, const FormOptions& options) {
  const Region region("diaulos::bilinear_form");
  check(options);
  const FunctionProblem problem(a, kind, f, options.symmetry);
  const OperatorMap& map = problem.map();
  map.require_on(output_side(kind), as_multivector(u), "the left vector");
  map.require_on(input_side(kind), as_multivector(v), "the right vector");
  const LocalVector left = map.load(output_side(kind), as_multivector(u), 0);

  FormResult result;
  if (problem.needs_arnoldi() || is_generalized(kind)) {
    result = from_action(problem, kind, left, as_multivector(v), options);
  } else {
    const LocalVector right = map.load(input_side(kind), as_multivector(v), 0);
    result = gauss_quadrature(problem, kind, polarise(map.comm(), left, right), options);
  }
  result.report.products += problem.products();
  return result;
}

// The difference in the polarisation is then exactly zero, and costs nothing.
FormResult quadratic_form(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                          const Vector& b, const FormOptions& options) {
  return bilinear_form(a, kind, f, b, b, options);
}

FormResult function_entry(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                          std::int64_t row, std::int64_t column, const FormOptions& options) {
  const OperatorMap map(a);
  const auto u = map.unit_vector(output_side(kind), row);
  const auto v = map.unit_vector(input_side(kind), column);
  return bilinear_form(a, kind, f, *u, *v, options);
}

}  // namespace diaulos

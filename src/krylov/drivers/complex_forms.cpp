// The real form of F has twice the real part of its trace, and that of −iF twice the imaginary
// part.
#include <Tpetra_Vector.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "krylov/checks.hpp"
#include "krylov/drivers/action.hpp"
#include "krylov/drivers/forms.hpp"
#include "krylov/drivers/trace/square_function.hpp"
#include "krylov/policy/policy.hpp"

namespace diaulos {
namespace {

Scaled modulus(const ComplexResult& z) {
  return std::max(dense::magnitude(z.real), dense::magnitude(z.imaginary));
}

}  // namespace

ComplexResult bilinear_form(const ComplexOperator& a, const ScalarFunction& f, const MultiVector& u,
                            const MultiVector& v, std::complex<double> time,
                            const FormOptions& options) {
  if (column_count(u) > 2 || column_count(v) > 2)
    throw InvalidArgument("a form takes one complex vector on each side");
  ComplexProblem problem(a, options.mass.get());
  problem.first().a().require_on(Side::right, u, "the left vector");
  const Teuchos::RCP<const MultiVector> weighted = problem.first().times_mass(u);
  const auto left = problem.interleaved(*weighted);
  const double length = left->getVector(0)->norm2();
  check_finite_input(length);
  FunctionOptions action = as_function_options(options);
  ComplexResult form;
  for (int attempt = 0; attempt < 2; ++attempt) {
    const FunctionResult y = solve_complex(problem, &f, v, {time}, action);
    const double size = dense::norm(
        std::vector{y.values[0]->getVector(0)->normInf(), y.values[0]->getVector(1)->normInf()});
    form = {0, 0, 0, y.report};
    if (size == 0 || length == 0) break;
    y.values[0]->scale(1 / size);
    const auto image = problem.interleaved(*y.values[0]),
               turned = problem.interleaved(*problem.paired(*image, {0, -1}));
    const double re = left->getVector(0)->dot(*image->getVector(0)),
                 im = left->getVector(0)->dot(*turned->getVector(0));
    const double cosine = std::hypot(re, im) / (length * image->getVector(0)->norm2());
    const double share = std::max(cosine, smallest_relative(options.tolerance));
    form.real = y.scales[0] * size * re;
    form.imaginary = y.scales[0] * size * im;
    form.report.error_estimate = std::min(y.report.error_estimate / share, 1.0);
    form.report.stop = form.report.error_estimate <= options.tolerance
                           ? Stop::tolerance_met
                           : (y.report.converged() ? Stop::precision_limit : y.report.stop);
    if (form.report.converged() && cosine * options.tolerance < y.report.error_estimate)
      warn_of_cancellation(form.report);
    if (form.report.converged() || !y.report.converged()) break;
    action.tolerance = options.tolerance * share / 2;
  }
  form.half_width = modulus(form) * form.report.error_estimate;
  form.report.products = problem.products();
  return form;
}

ComplexResult function_trace(const ComplexOperator& a, const ScalarFunction& f,
                             std::complex<double> time, const TraceOptions& options) {
  ComplexProblem problem(a, nullptr);
  TraceOptions own = options;
  const bool is_real_time = time.imag() == 0;
  own.time = is_real_time ? time.real() : std::abs(time);
  if (!is_real_time)
    own.symmetry = Symmetry::general, own.spectrum_min = own.spectrum_max = std::nullopt;
  const Operator& form = problem.turned({is_real_time ? 1 : time / own.time}, {}).a().original();
  FunctionOptions detect;
  detect.symmetry = options.symmetry;
  const bool is_real = is_real_time && make_task(problem.base(), detect, &f).symmetric;

  // The tolerance is on the modulus, so the smaller part may be right only beside the larger.
  ComplexResult trace;
  std::array<TraceResult, 2> parts;
  for (const int part : {0, 1, 0}) {
    if ((part == 1 && is_real) ||
        (parts[part].report.products > 0 && (is_real || parts[part].report.converged())))
      continue;
    own.absolute_tolerance = std::min(
        2 * std::max(options.absolute_tolerance, (modulus(trace) * options.tolerance).value()),
        std::numeric_limits<double>::max());
    parts[part] = trace_of_turned(form, FunctionKind::standard, f, own, part == 1);
    (part == 0 ? trace.real : trace.imaginary) = parts[part].value / 2;
  }
  for (const TraceResult& part : parts) {
    trace.report.absorb(part.report);
    trace.half_width = std::max(trace.half_width, part.half_width / 2);
    trace.probes += part.probes;
  }
  return trace;
}

}  // namespace diaulos

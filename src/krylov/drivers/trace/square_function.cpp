#include "krylov/drivers/trace/square_function.hpp"

#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "krylov/checks.hpp"
#include "krylov/drivers/action.hpp"
#include "krylov/drivers/forms.hpp"
#include "krylov/drivers/trace/control_variate.hpp"
#include "krylov/drivers/trace/domain.hpp"
#include "krylov/methods/lanczos.hpp"
#include "krylov/policy/policy.hpp"

namespace diaulos {
namespace {

/// The loosest tolerance of an action that a form is taken from. It is far below a probe's share of
/// any eigenvector, so that the action meets an eigenvalue at which f is undefined.
constexpr double loosest_action = 1e-8;

/// x ← −i x, for real and imaginary parts in turn.
void turn_back(const LocalVector& x) {
  for_each_index(
      "diaulos::krylov::turn_back", x.size() / 2, KOKKOS_LAMBDA(std::int64_t i) {
        const double real = x(2 * i);
        x(2 * i) = x(2 * i + 1);
        x(2 * i + 1) = -real;
      });
}

FormOptions without_progress(FormOptions options) {
  options.progress = {};
  return options;
}

}  // namespace

SquareFunction::SquareFunction(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                               const FormOptions& options)
    : problem_(std::make_unique<FunctionProblem>(a, kind, options.mass.get())),
      map_(a),
      side_(input_side(kind)),
      f_(f),
      options_(without_progress(options)),
      task_(std::make_unique<Task>(make_task(*problem_, as_function_options(options_), &f))),
      indices_(map_.global_indices(side_)) {
  if (is_generalized(kind)) map_.require_square("the diagonal of a generalized matrix function");
}

SquareFunction::~SquareFunction() = default;

std::int64_t SquareFunction::products() const {
  return problem_->products();
}

bool SquareFunction::has_gauss_rules() const {
  return task_->symmetric && !is_generalized(problem_->kind()) && options_.mass.is_null() &&
         !is_turned;
}

LocalVector SquareFunction::vector() const {
  LocalVector x;
  comm().agree([&] { x = allocate_vector(indices_.size()); });
  return x;
}

void SquareFunction::prefer_packed() {
  if (problem_->kind() != FunctionKind::standard) problem_->a().prefer_packed();
}

bool SquareFunction::check_domain() {
  if (!has_gauss_rules()) return true;
  return spectrum_is_in_domain(*task_, real_function(*task_, f_, options_.time),
                               options_.max_iterations);
}

FormEstimate SquareFunction::form(const ConstLocalVector& x, double tolerance,
                                  const Scaled& least_size) {
  if (has_gauss_rules()) {
    return gauss_quadrature(*task_, f_, {{1, x}},
                            {{tolerance}, options_.max_iterations, options_.time, least_size});
  }
  const Image y = apply(x, std::min(tolerance, loosest_action));
  const Scaled terms = y.scale * norm(comm(), y.vector) * norm(comm(), x);
  return {{y.scale * dot(comm(), x, y.vector), std::nullopt, std::nullopt, y.report},
          terms * y.report.error_estimate,
          terms,
          {},
          y.scale};
}

std::optional<ControlVariate> SquareFunction::fit_control(const FormEstimate& probe) {
  if (problem_->kind() != FunctionKind::standard) return std::nullopt;
  const std::optional<EntrySummary>& entries = problem_->entries();
  if (!entries || !entries->symmetric()) return std::nullopt;
  return agreed(comm(), [&] {
    return ControlVariate::fit({f_, options_.time}, probe.measure, *entries, order(),
                               {task_->limits.field.lower, task_->limits.field.upper});
  });
}

FormResult SquareFunction::diagonal_entry(std::int64_t index) {
  const std::int64_t before = products();
  const auto unit = map_.unit_vector(side_, index);
  const LocalVector x = problem_->a().load(output_side(problem_->kind()), as_multivector(*unit), 0);
  if (has_gauss_rules() && norm(comm(), x) == 0) {
    // The packed form lacks this row or column of A, which is therefore empty.
    const std::optional<Scaled> value = f_(0);
    if (!value) throw NumericalError(f_.name() + " is undefined at 0, which is an eigenvalue");
    return {*value, value, value, Goal().report({0, 0, 0, true})};
  }
  FormResult entry =
      has_gauss_rules()
          ? gauss_quadrature(
                *task_, f_, {{1, x}},
                {{options_.tolerance}, options_.max_iterations, options_.time, 0, true})
                .form
          : form_from_action(*problem_, f_, x, as_multivector(*unit), options_);
  entry.report.products = products() - before;
  return entry;
}

SquareFunction::Image SquareFunction::apply(const ConstLocalVector& x, double tolerance) {
  FunctionOptions options = as_function_options(options_);
  options.tolerance = tolerance;
  const auto b = map_.make_vectors(side_, 1);
  map_.store(side_, x, *b, 0);
  const FunctionResult y = solve_function(*task_, f_, *b, options);
  // At unit length, its inner products cannot overflow.
  const LocalVector image = map_.load(side_, *y.values.front(), 0);
  const double length = std::max(norm(comm(), image), std::numeric_limits<double>::min());
  assign_scaled(image, 1 / length, image);
  if (is_turned) turn_back(image);
  return {image, y.scales.front() * length, y.report};
}

}  // namespace diaulos

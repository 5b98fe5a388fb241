#include <nanobind/stl/complex.h>

#include <Tpetra_Vector.hpp>
#include <diaulos/krylov/forms.hpp>
#include <diaulos/krylov/matrix_function.hpp>
#include <diaulos/krylov/svd.hpp>
#include <diaulos/krylov/trace.hpp>
#include <diaulos/krylov/wave.hpp>

#include "convert.hpp"
#include "operand.hpp"

namespace diaulos::python {
namespace {

FunctionKind function_kind(const std::string& name) {
  return choose<FunctionKind>(
      "kind", name,
      {"standard", "generalized", "generalized_transpose", "left_gram", "right_gram"});
}

bool starts_from_rows(FunctionKind kind) {
  return kind == FunctionKind::generalized_transpose || kind == FunctionKind::left_gram;
}

bool ends_in_rows(FunctionKind kind) {
  return kind != FunctionKind::generalized_transpose && kind != FunctionKind::right_gram;
}

/// The options that actions, forms and traces share. Refuses any that are then left.
template <class Options>
void take_solver_options(Keywords& keywords, Call& call, Options& options) {
  keywords.take("tol", options.tolerance);
  if (const auto symmetric = keywords.take<bool>("symmetric")) {
    options.symmetry = *symmetric ? Symmetry::symmetric : Symmetry::general;
  }
  options.spectrum_min = keywords.take<double>("spectrum_min");
  options.spectrum_max = keywords.take<double>("spectrum_max");
  keywords.refuse_rest();
  options.progress = call.progress();
}

using Time = std::complex<double>;

FunctionOptions action_options(Operand& operand, Keywords& keywords) {
  FunctionOptions options;
  options.allow_scaling = true;
  options.mass = operand.mass();
  options.solver = operand.solver(keywords);
  keywords.take("atol", options.absolute_tolerance);
  keywords.take("max_basis", options.max_basis);
  keywords.take("max_iterations", options.max_iterations);
  keywords.take("max_memory", options.max_memory);
  keywords.take("method", options.method);
  keywords.take("noise", options.noise);
  if (const auto name = keywords.take<std::string>("assurance"))
    options.assurance = assurance_named(*name);
  take_solver_options(keywords, operand.call, options);
  return options;
}

/// An operator and its options, for one action or for many.
class Actions {
 public:
  Actions(nb::handle a, const std::string& kind, nb::object progress, const nb::dict& given,
          bool is_kept)
      : progress_(std::move(progress)), kind_(function_kind(kind)) {
    Keywords keywords(given);
    operand_.emplace(a, progress_, keywords);
    options_ = action_options(*operand_, keywords);
    if (is_kept)
      solver_ = operand_->call.run([&] { return FunctionSolver(operand_->get(), kind_); });
  }

  /// `problem` is "function", "phi_sum" or "wave", for which the rows hold the displacements and
  /// then the velocities. If `is_complex`, they hold real and imaginary parts in turn. For each
  /// time, the result has the vectors and their scale's mantissa and exponent.
  nb::tuple act(const std::string& problem, nb::handle f, bool analytic, const RowsIn& rows,
                const std::vector<Time>& times, bool is_complex) {
    if (!operand_) throw nb::value_error("the solver has been freed");
    const ScalarFunction function = operand_->function(f, analytic);
    options_.times.clear();
    for (const Time t : times) options_.times.push_back(t.real());
    std::vector<std::vector<double>> values;
    const FunctionResult result = operand_->call.run([&] {
      const MultiVector b = distribute(rows, operand_->map(starts_from_rows(kind_)));
      FunctionResult solved = problem == "wave" ? oscillate(b)
                                                : solve(problem == "phi_sum" ? nullptr : &function,
                                                        b, is_complex ? &times : nullptr);
      for (const auto& vectors : solved.values) values.push_back(gather(*vectors));
      return solved;
    });
    nb::list at_times;
    for (std::size_t k = 0; k < values.size(); ++k) {
      const Scaled& scale = result.scales[k];
      at_times.append(
          nb::make_tuple(to_array(std::move(values[k])), scale.mantissa(), scale.exponent()));
    }
    return nb::make_tuple(at_times, to_python(result.report));
  }

  void operator_changed() {
    if (solver_) solver_->operator_changed();
  }
  void release() {
    solver_.reset();
    options_ = {};
    operand_.reset();
  }

 private:
  FunctionResult solve(const ScalarFunction* f, const MultiVector& b, const ComplexTimes* times) {
    if (times != nullptr)
      return f != nullptr ? apply_function(operand_->complex(), *f, b, *times, options_)
                          : phi_sum(operand_->complex(), b, *times, options_);
    if (solver_)
      return f != nullptr ? solver_->apply(*f, b, options_) : solver_->phi_sum(b, options_);
    return f != nullptr ? apply_function(operand_->get(), kind_, *f, b, options_)
                        : phi_sum(operand_->get(), b, options_);
  }

  FunctionResult oscillate(const MultiVector& b) const {
    const auto half = static_cast<Teuchos::Ordinal>(b.getNumVectors() / 2);
    WaveResult found = wave(operand_->get(), *b.subView(Teuchos::Range1D(0, half - 1)),
                            *b.subView(Teuchos::Range1D(half, 2 * half - 1)), options_);
    found.values.insert(found.values.end(), found.velocities.begin(), found.velocities.end());
    return {found.values, std::vector<Scaled>(found.values.size(), 1), found.report};
  }

  nb::object progress_;
  FunctionKind kind_;
  std::optional<Operand> operand_;
  FunctionOptions options_;
  std::optional<FunctionSolver> solver_;
};

bool is_analytic(Keywords& keywords) {
  return keywords.take<bool>("analytic").value_or(false);
}

/// The two parts, the half-width, the probes and the report.
nb::tuple complex_number(const ComplexResult& z) {
  return nb::make_tuple(to_python(z.real), to_python(z.imaginary), z.half_width.value(), z.probes,
                        to_python(z.report));
}

/// uᵀ F v, or vᵀ F v if there is no u.
nb::tuple form(nb::handle a, const std::string& kind_name, nb::handle f,
               const std::optional<RowsIn>& u, const RowsIn& v, nb::handle progress,
               const nb::dict& given) {
  Keywords keywords(given);
  Operand operand(a, progress, keywords);
  const FunctionKind kind = function_kind(kind_name);
  const ScalarFunction function = operand.function(f, is_analytic(keywords));
  FormOptions options;
  keywords.take("time", options.time);
  keywords.take("max_iterations", options.max_iterations);
  options.mass = operand.mass();
  options.solver = operand.solver(keywords);
  const auto time = keywords.take<Time>("complex_time");
  take_solver_options(keywords, operand.call, options);
  if (time) {
    return complex_number(operand.call.run([&] {
      return bilinear_form(operand.complex(), function,
                           distribute(u.value_or(v), operand.map(true)),
                           distribute(v, operand.map(false)), *time, options);
    }));
  }

  const FormResult result = operand.call.run([&] {
    const Vector right(distribute(v, operand.map(starts_from_rows(kind))), 0);
    if (!u) return quadratic_form(operand.get(), kind, function, right, options);
    const Vector left(distribute(*u, operand.map(ends_in_rows(kind))), 0);
    return bilinear_form(operand.get(), kind, function, left, right, options);
  });
  const auto bound = [](const std::optional<Scaled>& number) {
    return number ? std::optional(number->value()) : std::nullopt;
  };
  return nb::make_tuple(to_python(result.value), bound(result.lower), bound(result.upper),
                        to_python(result.report));
}

nb::tuple estimate_trace(nb::handle a, const std::string& kind_name, nb::handle f,
                         nb::handle progress, const nb::dict& given) {
  Keywords keywords(given);
  Operand operand(a, progress, keywords);
  const FunctionKind kind = function_kind(kind_name);
  const ScalarFunction function = operand.function(f, is_analytic(keywords));
  TraceOptions options;
  keywords.take("time", options.time);
  keywords.take("atol", options.absolute_tolerance);
  keywords.take("seed", options.seed);
  keywords.take("max_products", options.max_products);
  const auto time = keywords.take<Time>("complex_time");
  take_solver_options(keywords, operand.call, options);
  if (time)
    return complex_number(operand.call.run(
        [&] { return function_trace(operand.complex(), function, *time, options); }));

  const TraceResult result =
      operand.call.run([&] { return function_trace(operand.get(), kind, function, options); });
  return nb::make_tuple(to_python(result.value), result.half_width.value(), result.probes,
                        to_python(result.report));
}

/// The entries of these ids, or else all: their mantissas, then their exponents.
nb::tuple diagonal(nb::handle a, const std::string& kind_name, nb::handle f,
                   const std::optional<std::vector<std::int64_t>>& ids, nb::handle progress,
                   const nb::dict& given) {
  Keywords keywords(given);
  Operand operand(a, progress, keywords);
  const FunctionKind kind = function_kind(kind_name);
  const ScalarFunction function = operand.function(f, is_analytic(keywords));
  FormOptions options;
  keywords.take("time", options.time);
  keywords.take("max_iterations", options.max_iterations);
  take_solver_options(keywords, operand.call, options);

  std::vector<double> parts;
  const Report report = operand.call.run([&] {
    if (ids) {
      const DiagonalResult some = function_diagonal(operand.get(), kind, function, *ids, options);
      for (const FormResult& entry : some.entries) parts.push_back(entry.value.mantissa());
      for (const FormResult& entry : some.entries)
        parts.push_back(static_cast<double>(entry.value.exponent()));
      return some.report;
    }
    const WholeDiagonal all = whole_diagonal(operand.get(), kind, function, options);
    MultiVector both(operand.map(starts_from_rows(kind)), 2);
    for (const int j : {0, 1}) {
      const auto column = both.getDataNonConst(j);
      for (int i = 0; i < column.size(); ++i)
        column[i] =
            j == 0 ? all.values[i].mantissa() : static_cast<double>(all.values[i].exponent());
    }
    parts = gather(both);
    return all.report;
  });
  return nb::make_tuple(to_array(std::move(parts)), to_python(report));
}

nb::tuple triplets(nb::handle a, int count, const std::optional<RowsIn>& start, nb::handle progress,
                   const nb::dict& given) {
  Keywords keywords(given);
  Operand operand(a, progress, keywords);
  SvdOptions options;
  keywords.take("tol", options.tolerance);
  keywords.take("max_products", options.max_products);
  keywords.take("max_basis", options.max_basis);
  keywords.take("find_repeated", options.find_repeated);
  keywords.take("seed", options.seed);
  keywords.refuse_rest();
  options.progress = operand.call.progress();

  PerSide<std::vector<double>> vectors;
  const Triplets result = operand.call.run([&] {
    Triplets found = start ? leading_triplets(operand.get(), count,
                                              distribute(*start, operand.map(false)), options)
                           : leading_triplets(operand.get(), count, options);
    vectors = {gather(*found.left), gather(*found.right)};
    return found;
  });
  return nb::make_tuple(to_array(std::move(vectors.left)), to_array(result.values),
                        to_array(std::move(vectors.right)), to_array(result.residuals),
                        to_python(result.report));
}

}  // namespace

void bind_functions(nb::module_& module) {
  using nb::arg;
  nb::class_<Actions>(module, "Actions", nb::is_weak_referenceable())
      .def(nb::init<nb::handle, const std::string&, nb::object, const nb::dict&, bool>(), arg(),
           arg(), arg().none(), arg(), arg())
      .def("act", &Actions::act)
      .def("operator_changed", &Actions::operator_changed)
      .def("close", &Actions::release);
  module.def("diagonal", diagonal, arg(), arg(), arg(), arg().none(), arg().none(), arg());
  module.def("form", form, arg(), arg(), arg(), arg().none(), arg(), arg().none(), arg());
  module.def("trace", estimate_trace, arg(), arg(), arg(), arg().none(), arg());
  module.def("triplets", triplets, arg(), arg(), arg().none(), arg().none(), arg());
}

}  // namespace diaulos::python

#include <Tpetra_Vector.hpp>
#include <diaulos/krylov/forms.hpp>
#include <diaulos/krylov/matrix_function.hpp>
#include <diaulos/krylov/svd.hpp>
#include <diaulos/krylov/trace.hpp>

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

/// `problem` is "function", "phi_sum" or "imaginary_exp". For each time, the result has the vectors
/// and their scale's mantissa and exponent.
nb::tuple act(const std::string& problem, nb::handle a, const std::string& kind_name, nb::handle f,
              const RowsIn& rows, const std::vector<double>& times, nb::handle progress,
              const nb::dict& given) {
  Keywords keywords(given);
  Operand operand(a, progress, keywords);
  const FunctionKind kind = function_kind(kind_name);
  const ScalarFunction function = operand.function(f, keywords);
  FunctionOptions options;
  options.times = times;
  options.allow_scaling = true;
  keywords.take("atol", options.absolute_tolerance);
  keywords.take("max_basis", options.max_basis);
  keywords.take("max_iterations", options.max_iterations);
  keywords.take("max_memory", options.max_memory);
  keywords.take("method", options.method);
  keywords.take("noise", options.noise);
  if (const auto name = keywords.take<std::string>("assurance"))
    options.assurance = assurance_named(*name);
  take_solver_options(keywords, operand.call, options);

  std::vector<std::vector<double>> values;
  const FunctionResult result = operand.call.run([&] {
    const MultiVector b = distribute(rows, operand.map(starts_from_rows(kind)));
    const auto solve = [&] {
      if (problem == "phi_sum") return phi_sum(operand.get(), b, options);
      if (problem == "imaginary_exp") return imaginary_exp(operand.get(), b, options);
      return apply_function(operand.get(), kind, function, b, options);
    };
    FunctionResult solved = solve();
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

/// uᵀ F v, or vᵀ F v if there is no u.
nb::tuple form(nb::handle a, const std::string& kind_name, nb::handle f,
               const std::optional<RowsIn>& u, const RowsIn& v, nb::handle progress,
               const nb::dict& given) {
  Keywords keywords(given);
  Operand operand(a, progress, keywords);
  const FunctionKind kind = function_kind(kind_name);
  const ScalarFunction function = operand.function(f, keywords);
  FormOptions options;
  keywords.take("time", options.time);
  keywords.take("max_iterations", options.max_iterations);
  take_solver_options(keywords, operand.call, options);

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
  const ScalarFunction function = operand.function(f, keywords);
  TraceOptions options;
  keywords.take("time", options.time);
  keywords.take("atol", options.absolute_tolerance);
  keywords.take("seed", options.seed);
  keywords.take("max_products", options.max_products);
  take_solver_options(keywords, operand.call, options);

  const TraceResult result =
      operand.call.run([&] { return function_trace(operand.get(), kind, function, options); });
  return nb::make_tuple(to_python(result.value), result.half_width.value(), result.probes,
                        to_python(result.report));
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
  module.def("act", act, arg(), arg(), arg(), arg(), arg(), arg(), arg().none(), arg());
  module.def("form", form, arg(), arg(), arg(), arg().none(), arg(), arg().none(), arg());
  module.def("trace", estimate_trace, arg(), arg(), arg(), arg().none(), arg());
  module.def("triplets", triplets, arg(), arg(), arg().none(), arg().none(), arg());
}

}  // namespace diaulos::python

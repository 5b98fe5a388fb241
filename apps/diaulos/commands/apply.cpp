#include <algorithm>
#include <cctype>
#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/matrix_function.hpp>

#include "commands/commands.hpp"
#include "commands/matrix_functions.hpp"
#include "vectors.hpp"

namespace diaulos::cli {
namespace {

constexpr std::string_view phi_sum_name = "phi-sum";

/// The matrix F that is applied, the side of b, and the side of F b.
struct Form {
  FunctionKind kind;
  Side from;
  Side to;
};

Form chosen_form(const Arguments& arguments) {
  if (arguments.gram == "left") return {FunctionKind::left_gram, Side::left, Side::left};
  if (arguments.gram == "right") return {FunctionKind::right_gram, Side::right, Side::right};
  if (arguments.transpose && arguments.generalized)
    return {FunctionKind::generalized_transpose, Side::left, Side::right};
  return {arguments.generalized ? FunctionKind::generalized : FunctionKind::standard, Side::right,
          Side::left};
}

/// Nothing for phi-sum, which is no function of one vector.
std::optional<ScalarFunction> chosen_function(const Arguments& arguments, FunctionKind kind) {
  std::string name = arguments.function;
  for (char& letter : name)
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  if (name == phi_sum_name && kind != FunctionKind::standard) {
    throw InvalidArgument("--function phi-sum takes neither --generalized nor --gram");
  }
  std::optional<ScalarFunction> function;
  if (name != phi_sum_name) function = ScalarFunction::named(arguments.function);
  if (arguments.imaginary && (!function || function->name() != "exp")) {
    throw InvalidArgument("--imaginary needs --function exp, not " + arguments.function);
  }
  return function;
}

/// The library's sum has the powers of βT, where those of T are meant.
void divide_by_powers(LocalColumns& columns, double beta) {
  for (std::size_t k = 1; k < columns.size(); ++k) {
    const double power = std::pow(beta, k);
    for (double& entry : columns[k]) entry /= power;
  }
}

/// Real and imaginary parts in turn. With --imaginary, two real columns are one complex vector.
LocalColumns in_pairs(const ComplexColumns& given, bool may_be_paired) {
  if (given.imaginary.empty() && may_be_paired && given.real.size() <= 2) return given.real;
  LocalColumns pairs;
  for (std::size_t j = 0; j < given.real.size(); ++j) {
    pairs.push_back(given.real[j]);
    pairs.push_back(given.imaginary.empty() ? std::vector<double>(given.real[j].size())
                                            : given.imaginary[j]);
  }
  return pairs;
}

}  // namespace

Status run_apply(Session& session) {
  const auto& arguments = session.arguments();
  const auto form = chosen_form(arguments);
  const auto function = chosen_function(arguments, form.kind);
  session.check_outputs({arguments.output},
                        {arguments.input.path, arguments.vector, arguments.mass});

  const FunctionInput a(session, form.kind == FunctionKind::standard,
                        "only --generalized and --gram take");
  ComplexColumns given = a.vectors(session, "--vector", arguments.vector, form.from, 1);
  if (!function)
    divide_by_powers(given.real, arguments.beta), divide_by_powers(given.imaginary, arguments.beta);
  const bool has_complex_data =
      a.is_complex() || !given.imaginary.empty() || arguments.imaginary_time != 0;
  const bool is_complex = has_complex_data || arguments.imaginary;
  if (is_complex && form.kind != FunctionKind::standard)
    throw InvalidArgument("--generalized and --gram take only real vectors and times");
  if (!has_complex_data && is_complex && given.real.size() > 2)
    throw InvalidArgument(
        "--imaginary takes a real vector, or its real and imaginary part, and not " +
        std::to_string(given.real.size()) +
        " columns; for many vectors use --time 0 --time-imag T");
  const auto b = to_vectors(is_complex ? in_pairs(given, !has_complex_data) : given.real,
                            a.matrix(), form.from);
  given = {};
  const FunctionOptions options = a.options(session);
  const auto solve = [&] {
    const ComplexTimes times{function_time(arguments)};
    if (is_complex)
      return function ? apply_function(a.complex(), *function, *b, times, options)
                      : phi_sum(a.complex(), *b, times, options);
    return function ? apply_function(a.real(), form.kind, *function, *b, options)
                    : phi_sum(a.real(), *b, options);
  };
  FunctionResult result = solve();

  const auto columns = to_columns(*result.values.front());
  const Scaled scale = result.scales.front();
  const Labels& labels = a.labelled().labels(form.to);
  session.write(arguments.output, [&] {
    ComplexColumns parts;
    for (std::size_t j = 0; has_complex_data && j < columns.size(); ++j)
      (j % 2 == 0 ? parts.real : parts.imaginary).push_back(columns[j]);
    if (has_complex_data)
      return write_vectors(arguments.output, a.matrix(), form.to, labels, parts, scale);
    write_vectors(
        arguments.output, a.matrix(), form.to, labels, columns, scale,
        is_complex ? std::vector<std::string>{"real", "imaginary"} : std::vector<std::string>());
  });
  session.set("function", function ? function->name() : std::string(phi_sum_name));
  show_function(session, a.labelled(), form.to, columns, scale, result.report);
  return session.finish(result.report);
}

}  // namespace diaulos::cli

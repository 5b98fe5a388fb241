#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/laplacian.hpp>
#include <diaulos/krylov/matrix_function.hpp>

#include "commands/commands.hpp"
#include "input.hpp"
#include "vectors.hpp"

namespace diaulos::cli {
namespace {

constexpr std::string_view node_prefix = "node:";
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

FunctionOptions function_options(Session& session) {
  const auto& arguments = session.arguments();
  FunctionOptions options;
  options.tolerance = arguments.tolerance;
  options.times = {arguments.time * std::pow(arguments.beta, arguments.gram.empty() ? 1 : 2)};
  options.absolute_tolerance = arguments.absolute_tolerance;
  options.max_iterations = arguments.max_iterations.value_or(options.max_iterations);
  options.max_basis = arguments.max_basis.value_or(options.max_basis);
  options.method = arguments.function_method;
  options.assurance = assurance_named(arguments.assurance);
  options.noise = arguments.noise;
  options.allow_scaling = true;
  options.progress = session.progress();
  return options;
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

LocalColumns right_hand_sides(Session& session, const std::string& source,
                              const LabelledMatrix& input, Side side) {
  if (source.empty()) return to_columns(*ones_vector(input.matrix, side));
  if (source.rfind(node_prefix, 0) != 0)
    return load_vectors(session, "--vector", source, input, side);
  const auto label = source.substr(node_prefix.size());
  const auto node = input.labels(side).find({label}).front();
  if (!node) throw InvalidArgument("--vector: no node has the label '" + label + "'");
  LocalColumns unit(1);
  for (const NodeId index : input.matrix.local_indices(side)) unit[0].push_back(index == *node);
  return unit;
}

struct Entry {
  NodeId node;
  double value;
};

/// The entries of the largest magnitude, on every rank. Those that agree to single precision are
/// ties, which go by node order.
std::vector<Entry> largest_entries(const SparseMatrix& matrix, Side side,
                                   const std::vector<double>& values, std::size_t count) {
  const auto order = [](const Entry& entry) {
    int exponent = 0;
    const auto mantissa = static_cast<float>(std::frexp(std::abs(entry.value), &exponent));
    return std::pair(-std::ldexp(double{mantissa}, exponent), entry.node);
  };
  const auto keep_largest = [&](std::vector<Entry> entries) {
    const auto end = entries.begin() + std::min(count, entries.size());
    std::partial_sort(entries.begin(), end, entries.end(),
                      [&](const Entry& a, const Entry& b) { return order(a) < order(b); });
    entries.erase(end, entries.end());
    return entries;
  };
  std::vector<Entry> local;
  for (const NodeId node : matrix.local_indices(side))
    local.push_back({node, values[local.size()]});
  return keep_largest(matrix.comm().gather_all(keep_largest(std::move(local))));
}

void show(Session& session, const LabelledMatrix& input, Side side, const LocalColumns& columns,
          const Scaled& scale) {
  const auto entries = largest_entries(input.matrix, side, columns[0], session.arguments().top);
  std::vector<NodeId> nodes(entries.size());
  std::transform(entries.begin(), entries.end(), nodes.begin(), [](auto one) { return one.node; });
  const auto labels = input.labels(side).names(nodes);

  Table table("<>");
  table.add({"node", columns.size() == 1 ? "value" : "value in column 1"});
  std::vector<Json> items;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const Scaled value = scale * entries[i].value;
    table.add({labels[i], value.to_string(8)});
    items.push_back(Json::object({{"node", labels[i]}, {"value", value.to_string(15)}}));
  }
  session.set("largest_entries", items);
  session.print(table);
}

}  // namespace

Status run_apply(Session& session) {
  const auto& arguments = session.arguments();
  const auto form = chosen_form(arguments);
  const auto function = chosen_function(arguments, form.kind);
  session.check_outputs({arguments.output}, {arguments.input.path, arguments.vector});

  const auto input = load_matrix(session);
  const auto& matrix = input.matrix;
  if (form.kind == FunctionKind::standard && matrix.rows() != matrix.columns()) {
    throw InvalidArgument(
        fmt::format("{} is {} by {}, and only --generalized and --gram take a "
                    "matrix that is not square",
                    arguments.input.path, matrix.rows(), matrix.columns()));
  }
  LocalColumns given = right_hand_sides(session, arguments.vector, input, form.from);
  if (!function) divide_by_powers(given, arguments.beta);
  const auto b = to_vectors(given, matrix, form.from);
  given = {};
  const auto plain =
      arguments.laplacian ? graph_laplacian(matrix) : Teuchos::rcpFromRef<const Operator>(matrix);
  const auto a = arguments.transpose && !arguments.generalized ? transposed(*plain) : plain;
  const FunctionOptions options = function_options(session);
  const auto solve = [&] {
    if (arguments.imaginary) return imaginary_exp(*a, *b, options);
    return function ? apply_function(*a, form.kind, *function, *b, options)
                    : phi_sum(*a, *b, options);
  };
  FunctionResult result = solve();
  if (result.report.stop == Stop::precision_limit) {
    result.report.warn(fmt::format(
        "rounding leaves a relative error of about {:.1e}; raise --tol, or give --atol if a "
        "small result may count as zero",
        result.report.error_estimate));
  }

  const auto columns = to_columns(*result.values.front());
  const Scaled scale = result.scales.front();
  std::vector<std::string> names;
  if (arguments.imaginary) names = {"real", "imaginary"};
  session.write(arguments.output, [&] {
    write_vectors(arguments.output, matrix, form.to, input.labels(form.to), columns, scale, names);
  });
  session.set("function", function ? function->name() : std::string(phi_sum_name));
  session.set("method", result.report.method);
  session.set("error_is_bound", result.report.error_is_bound);
  session.set("iterations", result.report.iterations);
  show(session, input, form.to, columns, scale);
  return session.finish(result.report);
}

}  // namespace diaulos::cli

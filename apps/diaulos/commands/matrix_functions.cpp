#include "commands/matrix_functions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/laplacian.hpp>

namespace diaulos::cli {
namespace {

constexpr std::string_view node_prefix = "node:";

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

}  // namespace

FunctionInput::FunctionInput(Session& session, bool must_be_square, std::string_view others)
    : input_(load_complex_matrix(session)) {
  const Arguments& arguments = session.arguments();
  if (must_be_square && matrix().rows() != matrix().columns()) {
    throw InvalidArgument(fmt::format("{} is {} by {}, and {} a matrix that is not square",
                                      arguments.input.path, matrix().rows(), matrix().columns(),
                                      others));
  }
  parts_.push_back(&matrix());
  if (input_.imaginary) parts_.push_back(&*input_.imaginary);
  if (!must_be_square) require_real("--generalized and --gram");
  if (arguments.laplacian || arguments.normalized) require_real("--laplacian and --normalized");
  for (const Operator*& part : parts_) {
    const auto replace = [&](auto make) { part = kept_.emplace_back(make(*part)).get(); };
    if (arguments.normalized)
      replace(arguments.laplacian ? normalized_laplacian : normalized_adjacency);
    if (arguments.laplacian && !arguments.normalized) replace(graph_laplacian);
    if (arguments.transpose && !arguments.generalized) replace(transposed);
  }
  if (!arguments.mass.empty())
    mass_ = load_side_matrix(session, "--mass", arguments.mass, matrix().layout().options());
  if (mass_ && mass_->matrix.rows() == matrix().rows()) {
    const std::vector<NodeId> nodes = matrix().local_indices(Side::left);
    if (matrix().comm().any(mass_->labels(Side::left).names(nodes) !=
                            labelled().labels(Side::left).names(nodes)))
      throw InvalidArgument(
          "--mass: its nodes are not those of the matrix; give both in one format, with the same "
          "labels");
  }
}

void FunctionInput::require_real(std::string_view what) const {
  if (is_complex())
    throw InvalidArgument(
        fmt::format("the matrix is complex, and a real one is needed for {}", what));
}

FunctionOptions FunctionInput::options(Session& session) const {
  const auto& arguments = session.arguments();
  FunctionOptions options;
  options.tolerance = arguments.tolerance;
  options.times = {function_time(arguments).real()};
  options.absolute_tolerance = arguments.absolute_tolerance;
  options.max_iterations = arguments.max_iterations.value_or(options.max_iterations);
  options.max_basis = arguments.max_basis.value_or(options.max_basis);
  options.method = arguments.function_method;
  options.assurance = assurance_named(arguments.assurance);
  options.noise = arguments.noise;
  options.allow_scaling = true;
  options.progress = session.progress();
  if (mass_) options.mass = Teuchos::rcpFromRef(mass_->matrix);
  if (arguments.solver == "direct") options.solver.kind = ShiftedSolves::Kind::direct;
  if (arguments.solver == "iterative") options.solver.kind = ShiftedSolves::Kind::iterative;
  options.solver.shift = arguments.shift;
  return options;
}

ComplexColumns FunctionInput::vectors(Session& session, const std::string& option,
                                      const std::string& source, Side side, double usual) const {
  const std::vector<NodeId> indices = matrix().local_indices(side);
  if (source.empty()) return {{std::vector<double>(indices.size(), usual)}, {}};
  if (source.rfind(node_prefix, 0) != 0)
    return load_complex_vectors(session, option, source, labelled(), side);
  const auto label = source.substr(node_prefix.size());
  const auto node = labelled().labels(side).find({label}).front();
  if (!node) throw InvalidArgument(option + ": no node has the label '" + label + "'");
  LocalColumns unit(1);
  for (const NodeId index : indices) unit[0].push_back(index == *node);
  return {unit, {}};
}

std::complex<double> function_time(const Arguments& arguments) {
  const std::complex<double> time(arguments.time, arguments.imaginary_time);
  return (arguments.imaginary ? std::complex<double>(-time.imag(), time.real()) : time) *
         std::pow(arguments.beta, arguments.gram.empty() ? 1 : 2);
}

FunctionKind square_kind(const Arguments& arguments) {
  if (arguments.gram.empty()) return FunctionKind::standard;
  return arguments.gram == "left" ? FunctionKind::left_gram : FunctionKind::right_gram;
}

void show_function(Session& session, const LabelledMatrix& input, Side side,
                   const LocalColumns& columns, const Scaled& scale, Report& report) {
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
  session.set("method", report.method);
  session.set("error_is_bound", report.error_is_bound);
  session.set("iterations", report.iterations);
  session.set("solves", report.solves);
  session.print(table);
  if (report.stop == Stop::precision_limit) {
    report.warn(fmt::format(
        "rounding leaves a relative error of about {:.1e}; raise --tol, or give --atol if a "
        "small result may count as zero",
        report.error_estimate));
  }
}

}  // namespace diaulos::cli

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <diaulos/io/csv.hpp>
#include <diaulos/io/output_file.hpp>
#include <diaulos/krylov/svd.hpp>

#include "commands/commands.hpp"
#include "input.hpp"
#include "vectors.hpp"

namespace diaulos::cli {
namespace {

/// The triplets, with a way to get the vectors of one side for writing.
struct Factors {
  std::vector<double> values;
  std::vector<double> residuals;
  Report report;
  std::function<LocalColumns(Side)> columns;
};

SvdOptions triplet_options(Session& session) {
  const auto& arguments = session.arguments();
  SvdOptions options;
  options.tolerance = arguments.tolerance;
  options.max_products = arguments.max_products.value_or(options.max_products);
  options.max_basis = arguments.max_basis.value_or(options.max_basis);
  options.seed = arguments.seed;
  options.progress = session.progress();
  // For one triplet the recurrence's own residual is right but for rounding.
  constexpr double far_above_rounding = 1e-10;
  options.recompute_residuals = arguments.triplets > 1 || options.tolerance < far_above_rounding;
  return options;
}

Factors solve(const SparseMatrix& matrix, int count, SvdOptions options) {
  const LinearMap& packed = matrix.packed();
  if (count > std::min(packed.global_size(Side::left), packed.global_size(Side::right))) {
    // Some of the vectors belong to empty rows or columns.
    const Triplets all = leading_triplets(matrix, count, options);
    return {all.values, all.residuals, all.report,
            [all](Side side) { return to_columns(side == Side::left ? *all.left : *all.right); }};
  }
  std::vector<ConstLocalVector> start;
  if (count == 1 && !matrix.has_negative_weights()) {
    // A non-negative matrix has a non-negative v₁, to which all ones is never orthogonal.
    start.emplace_back(packed_ones(matrix, Side::right));
    options.find_repeated = false;
  }
  const LocalTriplets found = leading_triplets(packed, count, options, start);
  return {found.values, found.residuals, found.report, [&matrix, found](Side side) {
            return unpacked_columns(found.vectors[side], matrix, side);
          }};
}

/// PREFIX gives PREFIX.U.mtx, and NAME.csv or NAME.csv.gz gives NAME.U.csv or NAME.U.csv.gz.
std::string file_name(const std::string& prefix, char factor) {
  if (!table_delimiter(prefix))
    return prefix.empty() ? "" : fmt::format("{}.{}.mtx", prefix, factor);
  auto dot = prefix.rfind('.');
  if (!table_delimiter(prefix.substr(dot))) dot = prefix.rfind('.', dot - 1);
  return fmt::format("{}.{}{}", prefix.substr(0, dot), factor, prefix.substr(dot));
}

void write_factors(const std::string& prefix, const LabelledMatrix& input, const Factors& result) {
  const auto write = [&](char factor, char symbol, Side side) {
    std::vector<std::string> names;
    for (std::size_t k = 1; k <= result.values.size(); ++k)
      names.push_back(fmt::format("{}{}", symbol, k));
    write_vectors(file_name(prefix, factor), input.matrix, side, input.labels(side),
                  result.columns(side), 1, names);
  };
  write('U', 'u', Side::left);
  write('V', 'v', Side::right);
  const auto start =
      table_delimiter(prefix)
          ? std::string("singular_value")
          : fmt::format("%%MatrixMarket matrix array real general\n{} 1", result.values.size());
  write_file(file_name(prefix, 'S'), input.matrix.comm(),
             fmt::format("{}\n{}\n", start, fmt::join(result.values, "\n")));
}

}  // namespace

Status run_svd(Session& session) {
  const auto& prefix = session.arguments().output;
  session.check_outputs({file_name(prefix, 'U'), file_name(prefix, 'S'), file_name(prefix, 'V')},
                        {session.arguments().input.path});

  auto input = load_matrix(session);
  input.matrix.shrink_to_fit();
  auto result = solve(input.matrix, session.arguments().triplets, triplet_options(session));
  for (double& value : result.values) value *= session.arguments().beta;
  session.write(prefix, [&] {
    write_together(session.comm(), [&] { write_factors(prefix, input, result); });
  });

  session.set("singular_values", result.values);
  session.set("residuals", result.residuals);
  Table table(">>>");
  table.add({"", "singular value", "residual"});
  for (std::size_t i = 0; i < result.values.size(); ++i) {
    table.add({grouped(i + 1), fmt::format("{:#.10g}", result.values[i]),
               fmt::format("{:.1e}", result.residuals[i])});
  }
  session.print(table);
  return session.finish(result.report);
}

}  // namespace diaulos::cli

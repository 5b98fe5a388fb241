#include <fmt/format.h>

#include <diaulos/io/output_file.hpp>
#include <diaulos/krylov/svd.hpp>

#include "commands/commands.hpp"
#include "input.hpp"
#include "vectors.hpp"

namespace diaulos::cli {
namespace {

Triplets solve(Session& session, const SparseMatrix& matrix) {
  const auto& arguments = session.arguments();
  SvdOptions options;
  options.tolerance = arguments.tolerance;
  options.max_products = arguments.max_products.value_or(options.max_products);
  options.max_basis = arguments.max_basis.value_or(options.max_basis);
  options.seed = arguments.seed;
  options.progress = session.progress();
  if (arguments.triplets > 1 || matrix.has_negative_weights()) {
    return leading_triplets(matrix, arguments.triplets, options);
  }
  // A non-negative matrix has a non-negative v₁, to which all ones is never orthogonal.
  options.find_repeated = false;
  return leading_triplets(matrix, 1, *ones_vector(matrix, Side::right), options);
}

std::string file_name(const std::string& prefix, char factor) {
  return prefix.empty() ? "" : fmt::format("{}.{}.mtx", prefix, factor);
}

void write_factors(const std::string& prefix, const SparseMatrix& matrix, const Triplets& result) {
  write_vectors(file_name(prefix, 'U'), matrix, Side::left, to_columns(*result.left));
  write_vectors(file_name(prefix, 'V'), matrix, Side::right, to_columns(*result.right));
  write_file(file_name(prefix, 'S'), matrix.comm(),
             fmt::format("%%MatrixMarket matrix array real general\n{} 1\n{}\n",
                         result.values.size(), fmt::join(result.values, "\n")));
}

}  // namespace

Status run_svd(Session& session) {
  const auto& prefix = session.arguments().output;
  session.check_outputs({file_name(prefix, 'U'), file_name(prefix, 'S'), file_name(prefix, 'V')},
                        {session.arguments().input.path});

  const auto input = load_matrix(session);
  auto result = solve(session, input.matrix);
  for (double& value : result.values) value *= session.arguments().beta;
  session.write(prefix, [&] { write_factors(prefix, input.matrix, result); });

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

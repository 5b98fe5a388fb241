#include <diaulos/core/error.hpp>
#include <diaulos/core/hash.hpp>
#include <diaulos/krylov/trace.hpp>

#include "core/region.hpp"
#include "krylov/drivers/trace/square_function.hpp"

namespace diaulos {

DiagonalResult function_diagonal(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                                 const std::vector<std::int64_t>& indices,
                                 const FormOptions& options) {
  const Region region("diaulos::function_diagonal");
  SquareFunction function(a, kind, f, options);
  function.prefer_packed();
  std::uint64_t hash = 0;
  for (const std::int64_t index : indices) hash = mix(hash, index);
  if (function.comm().any(hash != function.comm().max(hash))) {
    throw InvalidArgument("function_diagonal needs the same list of indices on every rank");
  }

  DiagonalResult result;
  const auto total = static_cast<std::int64_t>(indices.size());
  for (const std::int64_t index : indices) {
    result.report.absorb(result.entries.emplace_back(function.diagonal_entry(index)).report);
    const auto done = static_cast<std::int64_t>(result.entries.size());
    if (options.progress) options.progress({"diagonal", done, total, 0});
  }
  result.report.products = function.products();
  return result;
}

}  // namespace diaulos

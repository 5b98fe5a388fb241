#include <diaulos/core/error.hpp>
#include <diaulos/core/hash.hpp>
#include <diaulos/krylov/trace.hpp>

#include "core/region.hpp"
#include "krylov/drivers/trace/local_diagonal.hpp"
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

WholeDiagonal whole_diagonal(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                             const FormOptions& options, std::int64_t max_products) {
  const Region region("diaulos::whole_diagonal");
  SquareFunction function(a, kind, f, options);
  function.prefer_packed();
  const Communicator& comm = function.comm();
  std::vector<DiagonalEntry> entries = local_diagonal(a, kind, f, options);
  std::vector<std::size_t> open;
  WholeDiagonal result;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (std::isinf(entries[i].error)) open.push_back(i);
  }
  const auto total = comm.sum<std::int64_t>(open.size());
  if (total < function.order())
    result.report = {Stop::tolerance_met, 0, 0, 0, {}, total == 0, "chebyshev"};
  std::int64_t done = 0;
  for (int rank = 0; rank < comm.size(); ++rank) {
    std::vector<std::int64_t> indices;
    indices.reserve(open.size());
    for (const std::size_t i : open) indices.push_back(function.indices()[i]);
    comm.broadcast(indices, rank);
    for (std::size_t k = 0; k < indices.size() && function.products() < max_products; ++k) {
      const FormResult entry = function.diagonal_entry(indices[k]);
      result.report.absorb(entry.report);
      if (rank == comm.rank()) entries[open[k]] = {entry.value, entry.report.error_estimate};
      if (options.progress) options.progress({"diagonal", ++done, total, 0});
    }
  }
  for (const DiagonalEntry& entry : entries) {
    result.values.push_back(entry.value);
    result.unresolved += entry.error > options.tolerance ? 1 : 0;
    result.report.error_estimate =
        std::max(result.report.error_estimate, std::min(entry.error, 1.0));
  }
  result.unresolved = comm.sum(result.unresolved);
  result.report.error_estimate = comm.max(result.report.error_estimate);
  result.report.error_is_bound = total == 0;
  result.report.products = function.products();
  if (result.unresolved > 0 && result.report.converged())
    result.report.stop = Stop::iteration_limit;
  return result;
}

}  // namespace diaulos

// The calls of matrix_function.hpp that take RCPs, or write into the caller's vectors.
#include <fmt/format.h>

#include <Tpetra_Vector.hpp>
#include <diaulos/krylov/matrix_function.hpp>

namespace diaulos {
namespace {

template <class Solve>
Report solve_into(MultiVector& y, std::size_t columns, const FunctionOptions& options,
                  const Solve& solve) {
  if (options.allow_scaling)
    throw InvalidArgument("a result in the caller's vectors has no scale; turn allow_scaling off");
  if (y.getNumVectors() != columns * options.times.size()) {
    throw InvalidArgument(fmt::format("y has {} columns, but needs {} for each of {} times",
                                      y.getNumVectors(), columns, options.times.size()));
  }
  const FunctionResult result = solve();
  if (!y.getMap()->isSameAs(*result.values.front()->getMap()))
    throw InvalidArgument("y is not on the range map of the matrix function");
  for (std::size_t j = 0; j < y.getNumVectors(); ++j)
    y.getVectorNonConst(j)->assign(*result.values[j / columns]->getVector(j % columns));
  return result.report;
}

}  // namespace

FunctionSolver::FunctionSolver(const Teuchos::RCP<const Operator>& a, FunctionKind kind)
    : FunctionSolver(*Given<const Operator>(a), kind) {
  owned_ = a;
}

Report FunctionSolver::apply(const ScalarFunction& f, Given<const MultiVector> b,
                             Given<MultiVector> y, const FunctionOptions& options) {
  return solve_into(*y, (*b).getNumVectors(), options, [&] { return apply(f, *b, options); });
}

Report FunctionSolver::phi_sum(Given<const MultiVector> b, Given<MultiVector> y,
                               const FunctionOptions& options) {
  return solve_into(*y, 1, options, [&] { return phi_sum(*b, options); });
}

Report apply_function(Given<const Operator> a, FunctionKind kind, const ScalarFunction& f,
                      Given<const MultiVector> b, Given<MultiVector> y,
                      const FunctionOptions& options) {
  return solve_into(*y, (*b).getNumVectors(), options,
                    [&] { return apply_function(*a, kind, f, *b, options); });
}

Report phi_sum(Given<const Operator> a, Given<const MultiVector> b, Given<MultiVector> y,
               const FunctionOptions& options) {
  return solve_into(*y, 1, options, [&] { return phi_sum(*a, *b, options); });
}

}  // namespace diaulos

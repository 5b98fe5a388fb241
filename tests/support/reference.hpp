/// @file
/// Slow, plain computations of what the library computes fast.
#pragma once

#include <diaulos/dense/matrix.hpp>
#include <vector>

#include "support/graphs.hpp"

namespace diaulos::test {

using Exact = std::vector<long double>;

/// The series of the exponential, summed in extended precision until no node's sum changes.
struct Series {
  PerSide<Exact> odd;   ///< gsinh(βA) 1 and its transpose.
  PerSide<Exact> even;  ///< cosh(β√(AAᵀ)) 1 and cosh(β√(AᵀA)) 1.
  PerSide<long double> totals;
};

Series alternating_series(const PlainGraph& graph, double beta = 1);
/// exp(A) 1
Exact directed_series(const PlainGraph& graph);

/// The totals of `larger` minus those of `smaller`, summed without cancellation. No weight of
/// `larger` may be below that of `smaller`.
PerSide<long double> growth_of_totals(const PlainGraph& smaller, const PlainGraph& larger);
/// The derivatives of the totals by one entry, as a difference quotient with a step of 10⁻¹⁴.
PerSide<long double> derivative(const PlainGraph& graph, const Edge& edge);

/// u₁ and v₁ by LAPACK's SVD, which must have a simple σ₁.
PerSide<Exact> singular_vectors(const PlainGraph& graph);
/// The limit of the HITS iteration from ones, after this many steps.
PerSide<Exact> hits_iteration(const PlainGraph& graph, int steps);
/// The right Perron vector, by this many steps of the power method on A + I.
Exact perron_iteration(const PlainGraph& graph, int steps);

dense::Matrix adjacency(const PlainGraph& graph);

/// The largest difference between the logarithms in `local` and those of `exact`.
double worst_log_error(const Graph& graph, const std::vector<double>& local, const Exact& exact);

}  // namespace diaulos::test

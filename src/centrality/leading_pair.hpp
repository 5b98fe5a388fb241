/// @file
/// u₁ and v₁ of a non-negative matrix, from a non-negative start. If σ₁ is repeated, they are the
/// limit from that start.
///
/// The first Ritz triplet converges before orthogonality is lost, so it needs no
/// reorthogonalisation. Only if the vectors outgrow their memory does the restarted solver take
/// over.
#pragma once

#include <diaulos/graph/graph.hpp>
#include <diaulos/krylov/golub_kahan.hpp>

namespace diaulos {

struct LeadingPair {
  double value = 0;              ///< Zero, with no vectors, if A takes the start to zero.
  double next_value = 0;         ///< The next singular value that the start shows, from below.
  PerSide<LocalVector> vectors;  ///< Packed, and of unit length.
  double residual = 0;           ///< Relative to the value.
  std::int64_t products = 0;     ///< Those of the call that returned it.
};

/// All calls are collective. An edit of the graph invalidates the iteration.
class LeadingPairIteration {
 public:
  /// `start` is packed.
  LeadingPairIteration(const Graph& graph, Side side, const ConstLocalVector& start);
  /// From a constant v.
  explicit LeadingPairIteration(const Graph& graph);

  /// Goes on until the residual is within the tolerance.
  LeadingPair refine(double tolerance);

 private:
  LeadingPair with_restarts(double tolerance, const LeadingPair& so_far);

  GolubKahan chain_;
};

/// The pair from a constant v. The graph must have an edge. Collective.
inline LeadingPair leading_pair(const Graph& graph, double tolerance) {
  return LeadingPairIteration(graph).refine(tolerance);
}

}  // namespace diaulos

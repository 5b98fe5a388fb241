/// @file
/// The weight of the walks that cross an edge and turn straight back along it. For an edge of
/// weight w that is w² P(i) at each end i, where
///
///     P(i) = β² ∫∫_{s + t ≤ 1} x_i(s) x_i(t) ds dt,   x(s) = exp(sβB) b.
///
/// w times the gradient counts a walk once for every time that it crosses the edge. Taking away
/// w² (P(i) + P(j)) counts it once for every unbroken run of crossings. That still bounds the loss
/// from removing the edge, and for an edge of a star it is about half as much.
#pragma once

#include <vector>

#include "centrality/series/bipartite_exponential.hpp"

namespace diaulos {

/// Lower bounds on P for slopes.left · T_hC + slopes.right · T_aC, divided by `unit`, at the local
/// nodes as sources (left) and as targets. Collective.
PerSide<std::vector<double>> backtracking_weights(const Graph& graph,
                                                  const BipartiteExponential& expansion,
                                                  double beta, const PerSide<Scaled>& slopes,
                                                  const Scaled& unit);

}  // namespace diaulos

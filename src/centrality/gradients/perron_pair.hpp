#pragma once

#include <diaulos/graph/graph.hpp>
#include <memory>

#include "centrality/gradients/directed_krylov.hpp"
#include "centrality/radius/cyclic_blocks.hpp"

namespace diaulos {

/// The spectral radius with its right and left vectors, to the accuracy that a search needs.
///
/// Where the two vectors are nearly orthogonal, as in a graph that is almost acyclic, a small
/// residual says little. The vectors are then those of the strong components alone, between which
/// no edge bears on the radius. All calls are collective, and an edit of the graph invalidates it.
class PerronPair {
 public:
  explicit PerronPair(const Graph& graph);

  /// Goes on until error() is about `accuracy`, if it can.
  void refine(double accuracy, ProductBudget& budget);

  /// Whether value() and vectors() are within the errors that are claimed.
  bool well_conditioned() const { return trusted_; }
  /// 0 exactly if the graph is acyclic.
  double value() const { return value_; }
  double value_error() const;
  /// Of the vectors, in norm; 1 unless they are those of the whole graph.
  double error() const;
  /// The inner product of the two vectors.
  double overlap() const { return overlap_; }

  /// The right vector (Side::left, as it is A's) and the left one, in the order of the local nodes.
  /// Without `everywhere` they may be zero outside the dominant components.
  PerSide<std::vector<double>> vectors(bool everywhere, ProductBudget& budget) const;

 private:
  void start_from_ones();
  /// Returns whether the result can be trusted.
  bool iterate(const Graph& graph, double residual, ProductBudget& budget);

  const Graph& graph_;
  std::shared_ptr<const CyclicBlocks> blocks_;
  PerSide<PerronEstimate> estimates_;
  double aimed_at_ = 1;
  double value_ = 0;
  double overlap_ = 1;
  bool trusted_ = false;
  bool acyclic_ = false;
};

}  // namespace diaulos

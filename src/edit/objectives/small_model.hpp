/// @file
/// A whole small graph on every rank, for trying out many edits.
#pragma once

#include <diaulos/dense/matrix.hpp>
#include <diaulos/graph/graph.hpp>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "centrality/series/local_walks.hpp"

namespace diaulos {

struct SmallEntries {
  /// Collective.
  explicit SmallEntries(const Graph& graph);

  int nodes;
  std::vector<WeightedEdge> list;  ///< Sorted.
};

class SmallModel {
 public:
  virtual ~SmallModel() = default;

  /// What the edits change the objective by.
  virtual Scaled change(const std::vector<Edit>& edits) const = 0;
  /// Two changes that differ by less cannot be told apart, however small they are.
  virtual Scaled resolution() const { return 0; }
  /// About how many operations change() takes.
  virtual double cost() const = 0;
};

/// From the objective after any edits.
std::unique_ptr<SmallModel> model_by_differences(
    double cost, std::function<Scaled(const std::vector<Edit>&)> value);

/// From the objective as a function of the dense A, which takes `effort` times as long as exp(A).
std::unique_ptr<SmallModel> dense_model(const SmallEntries& entries,
                                        std::function<Scaled(dense::Matrix)> value,
                                        double effort = 1);

}  // namespace diaulos

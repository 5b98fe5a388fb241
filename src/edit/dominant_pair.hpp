/// @file
/// Follows u₁ and v₁ from one edit to the next.
///
/// The last v₁ is an excellent start, but the iteration from it cannot see a rival that the edits
/// have brought up. So σ₂ is computed now and then, and in between bounded by Weyl's inequality:
/// edits E raise it by at most ‖E‖. The bound also says how accurate the vectors are.
#pragma once

#include <diaulos/core/linear_map.hpp>
#include <map>
#include <optional>

#include "centrality/eigenvectors.hpp"
#include "edit/workspace.hpp"

namespace diaulos {

class DominantPair {
 public:
  struct Estimate {
    double sigma = 0;
    double gap = 0;                        ///< A lower bound on σ₁ − σ₂.
    PerSide<std::vector<double>> vectors;  ///< Of unit length, in the order of the local nodes.
    PerSide<double> sums;                  ///< 1ᵀu₁ and 1ᵀv₁.
    double error = 0;                      ///< Of the vectors, in norm.
  };

  explicit DominantPair(Workspace& workspace) : workspace_(workspace) {}

  /// The pair to this accuracy, if σ₁ − σ₂ is known to be at least `needed_gap`. Collective.
  std::optional<Estimate> track(double accuracy, double needed_gap);
  /// The pair from a constant start, to about this accuracy. Collective.
  Estimate from_ones(double accuracy);

 private:
  std::map<Edge, double> changes() const;
  /// Bounds ‖E‖ for the edits since σ₂ was computed.
  double drift() const;
  void refresh();
  LeadingPair solve(double tolerance, const ConstLocalVector& start);
  Estimate estimate(const LeadingPair& pair, double gap);

  Workspace& workspace_;
  LocalVector last_;  ///< v₁, in the order of the local nodes.
  double sigma_ = 0;
  std::optional<double> second_;
  std::map<Edge, double> changes_then_;
};

}  // namespace diaulos

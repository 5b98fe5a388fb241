/// @file
/// Follows u₁ and v₁ from one edit to the next.
///
/// The last pair is an excellent start, but the iteration from it cannot see a rival that the edits
/// have brought up. So σ₂ is computed now and then, and in between bounded by Weyl's inequality:
/// edits E raise it by at most ‖E‖. The bound also says how accurate the vectors are.
#pragma once

#include <map>
#include <optional>

#include "centrality/leading_pair.hpp"
#include "edit/workspace.hpp"

namespace diaulos {

class DominantPair {
 public:
  struct Estimate {
    double sigma = 0;
    double gap = 0;                        ///< A lower bound on σ₁ − σ₂.
    PerSide<std::vector<double>> vectors;  ///< Of unit length, in the order of the local nodes.
    double error = 0;                      ///< Of the vectors, in norm.
  };

  explicit DominantPair(Workspace& workspace) : workspace_(workspace) {}

  /// The pair to this accuracy, if σ₁ − σ₂ is known to be at least `needed_gap`. Collective.
  std::optional<Estimate> track(double accuracy, double needed_gap);
  /// The pair from a constant start, to about this accuracy. Collective.
  Estimate from_ones(double accuracy);

 private:
  /// How far some entries are from those of another graph.
  using Changes = std::map<Edge, double>;

  void note_edits();
  /// Bounds ‖E‖ for the edits since σ₂ was computed.
  double drift() const;
  /// Charges one solve with what this bound on σ₂ costs it.
  bool refresh_pays(double second);
  void refresh();
  /// Uses up the last pair.
  LeadingPairIteration warm_start();
  LeadingPair solve(LeadingPairIteration& iteration, double tolerance);
  /// The error is `magnification` times the residual.
  Estimate estimate(const LeadingPair& pair, double gap, double magnification);

  Workspace& workspace_;
  std::vector<Move> moves_;  ///< Those that have been noted.
  Changes since_refresh_;
  std::size_t moves_at_refresh_ = 0;
  std::optional<double> second_;
  double products_to_spare_ = 0;
  double sigma_ = 0;

  PerSide<std::vector<double>> last_;  ///< In the order of the local nodes.
  bool has_last_ = false;
  Changes since_last_;
  PerVersion<LeadingPairIteration> warm_;
  PerVersion<LeadingPairIteration> cold_;
};

}  // namespace diaulos

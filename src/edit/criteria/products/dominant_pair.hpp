/// @file
/// Follows u₁ and v₁ from one edit to the next.
///
/// The last pair is an excellent start, but an iteration from it may miss another singular value
/// that the edits have raised above σ₁. So σ₂ is computed now and then, and in between bounded by
/// Weyl's inequality: edits E raise it by at most ‖E‖. The bound also gives the vectors' error.
#pragma once

#include <optional>
#include <unordered_map>

#include "edit/workspace.hpp"
#include "krylov/svd/leading_pair.hpp"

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
  /// Makes from_ones() start afresh.
  void forget() { cold_.forget(); }

 private:
  /// What bounds the norm of the edits E since σ₂ was computed.
  struct Drift {
    double squares = 0;
    PerSide<std::unordered_map<NodeId, double>> sums{};  ///< Of the rows and columns of |E|.
    PerSide<double> largest{};
  };

  void note_edits();
  /// Bounds ‖E‖ for the edits since σ₂ was computed.
  double drift() const;
  /// Adds up the extra products that the loose bound `second` costs a solve, and says whether they
  /// now exceed those of computing σ₂ again.
  bool refresh_pays(double second);
  void refresh();
  /// An iteration from the last pair, which it overwrites.
  SvdIteration warm_start();
  LeadingPair solve(SvdIteration& iteration, double tolerance);
  /// The error is `magnification` times the residual.
  Estimate estimate(const LeadingPair& pair, double gap, double magnification);

  Workspace& workspace_;
  std::int64_t resets_ = 0;
  std::size_t noted_ = 0;  ///< How many moves.
  Drift since_refresh_;
  std::size_t moves_at_refresh_ = 0;
  std::optional<double> second_;
  double products_to_spare_ = 0;
  double sigma_ = 0;

  PerSide<std::vector<double>> last_;  ///< In the order of the local nodes.
  bool has_last_ = false;
  std::vector<std::pair<Edge, double>> since_last_;  ///< The changes of the entries.
  PerVersion<SvdIteration> warm_;
  PerVersion<SvdIteration> cold_;
};

}  // namespace diaulos

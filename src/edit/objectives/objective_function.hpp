/// @file
/// An objective is a value with a gradient. The rest of this layer knows no more about it than this
/// class tells.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "centrality/series/frechet_entries.hpp"
#include "edit/criteria/edge_form.hpp"
#include "edit/objectives/small_model.hpp"
#include "edit/optimise/local/trial_set.hpp"
#include "edit/workspace.hpp"

namespace diaulos {

/// Below this error in norm, rounding decides.
inline constexpr double finest_accuracy = 1e-13;

struct ValueEstimate {
  Scaled value;
  double error = 0;  ///< Relative.
};

/// A gradient whose entries are pairings of the series' terms.
struct PairedSeries {
  Walks walks;
  ParityFactors factors;
  double growth;  ///< About the k of the largest term.
};

/// What holds for every graph A′ that the allowed removals can leave.
struct SpectralFloor {
  /// uᵀA′v is at least this, for non-negative unit vectors with these largest entries.
  double sigma = 0;
  PerSide<double> peaks{1, 1};
  /// zᵀSz is at least this, for a symmetric S ≤ A′ and a unit z ≥ 0 with the left one of `peaks`.
  double radius = 0;
  double weight = 0;  ///< The entries of A′ sum to at least this.
};

/// A function of the graph that a workspace holds at the time. Its solves go on from where they
/// stand for as long as the graph is the same, and an `accuracy` is their relative error in norm.
/// All calls are collective.
class ObjectiveFunction {
 public:
  explicit ObjectiveFunction(Workspace& workspace) : workspace_(workspace) {}
  virtual ~ObjectiveFunction() = default;

  virtual ValueEstimate value(double accuracy) = 0;
  /// The derivative by every entry of A, right in norm.
  virtual LowRank gradient(double accuracy) = 0;
  /// The accuracy that is enough to steer a search.
  virtual double guiding_accuracy() const;
  /// Scores for many removals at once, if the gradient would aim them all at too small a part.
  virtual std::optional<EdgeForm> broad_gradient() { return std::nullopt; }
  /// The value to the tolerance. If it misses that, the workspace's report says so.
  virtual Scaled reported_value();
  /// Frees the solves' vectors, to make room for other work.
  virtual void forget() {}

  // The gradient's small entries, in whichever of these ways the objective has.

  /// The gradient as a product of node scores that are right at every node.
  virtual std::optional<EdgeForm> exact_gradient() { return std::nullopt; }
  virtual std::optional<PairedSeries> series() { return std::nullopt; }
  /// Scores that put the edges with the least effect in about the right order, at little cost.
  virtual std::optional<EdgeForm> faint_scores() { return exact_gradient(); }

  // For the guarantee.

  /// Sums over walks whose product is the objective, if there are such.
  virtual std::vector<ObjectiveFunction*> walk_sums() { return {}; }
  /// The P of centrality/gradients/backtracking.hpp, over `unit`: for a sum over walks, lower
  /// bounds.
  virtual std::optional<PerSide<std::vector<double>>> turning_weights(const Scaled& /*unit*/) {
    return std::nullopt;
  }
  /// No graph of which this holds has a lower value. Local.
  virtual Scaled least_value(const SpectralFloor& /*floor*/) const { return 0; }

  // For a small graph, given by the entries of the original.

  /// Nothing, if the weights are out of its range.
  virtual std::unique_ptr<SmallModel> small_model(const SmallEntries& entries) = 0;
  /// Nothing, unless the objective has a model that rates all candidates in microseconds. Local.
  virtual std::unique_ptr<TrialSet> trial_set(const CandidatePool& /*pool*/,
                                              const SmallEntries& /*entries*/) const {
    return nullptr;
  }

 protected:
  Workspace& workspace() const { return workspace_; }
  const Graph& graph() const { return workspace_.graph(); }
  double beta() const { return workspace_.options().beta; }
  /// hub(i) · authority(j) by a measure, or with `swapped` authority(i) · hub(j).
  EdgeForm product_of_scores(Measure measure, bool swapped, double katz_alpha = 0) const;

 private:
  Workspace& workspace_;
};

/// The objective of the workspace's options. Throws InvalidArgument if it does not suit the graph.
std::unique_ptr<ObjectiveFunction> make_objective(Workspace& workspace);
std::string objective_name(const EditOptions& options);

/// The weights of EditOptions::focus at the local nodes. Throws InvalidArgument if it is not valid.
std::vector<double> focus_weights(const Workspace& workspace);
/// Throws InvalidArgument unless the graph and the edits are symmetric, as estrada needs.
void require_symmetry(const Workspace& workspace);

// The makers of each family.
std::unique_ptr<ObjectiveFunction> focused_objective(Workspace& workspace, Objective which);
std::unique_ptr<ObjectiveFunction> communicability_objective(Workspace& workspace, Objective which);
std::unique_ptr<ObjectiveFunction> sigma_objective(Workspace& workspace);
std::unique_ptr<ObjectiveFunction> radius_objective(Workspace& workspace);
std::unique_ptr<ObjectiveFunction> total_objective(Workspace& workspace);
std::unique_ptr<ObjectiveFunction> katz_objective(Workspace& workspace);
std::unique_ptr<ObjectiveFunction> estrada_objective(Workspace& workspace);

}  // namespace diaulos

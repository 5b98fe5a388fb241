/// @file
/// Choosing edges to add, remove or rewire. All calls are collective. They leave the graph as it
/// is; `graph.edit(plan.edits)` makes the changes.
#pragma once

#include <cstdint>
#include <diaulos/centrality/totals.hpp>
#include <diaulos/core/report.hpp>
#include <diaulos/edit/criterion.hpp>
#include <diaulos/edit/objective.hpp>
#include <diaulos/graph/graph.hpp>
#include <diaulos/io/edits.hpp>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace diaulos {

/// The names of the built-in methods, such as "best", "gTC" and "gTC.no".
std::vector<std::string> method_names();
/// The usual spelling of a method's name in any letter case. Throws InvalidArgument if it is none.
std::string canonical_method(std::string_view name);

struct EditOptions {
  std::string method = "best";
  /// The caller's own criterion, which takes the place of `method`.
  Criterion criterion;
  /// Whether `criterion` is computed again after each edit, or only once, as in a ".no" method.
  bool rerank = true;
  /// What "best" and "gradient" optimise, and what EditPlan::objective gives for any method.
  Objective objective = Objective::sum;
  /// How long "best" searches; its time grows about in proportion.
  double effort = 1;

  /// Edits i → j and j → i together, as one step of the budget.
  bool symmetric = false;
  /// Lowers the objective: removes what matters most, and adds what matters least.
  bool minimize = false;
  double edge_weight = 1;  ///< Of each new edge.

  /// Keeps to pairs within this share of the nodes, ranked by their better HITS score.
  double top_share = 1;
  /// If set, only these edges may be added or removed. The same list on every rank.
  std::optional<std::vector<Edge>> candidates;
  /// Edges never to add or remove. The same list on every rank.
  std::vector<Edge> protect;
  /// No removal may split a weak component.
  bool keep_connected = false;

  double tolerance = default_tolerance;
  double beta = 1;         ///< Works with βA in place of A.
  std::uint64_t seed = 1;  ///< Of the random methods.

  /// Computes each Edit::score to the tolerance. Otherwise a score is only accurate enough to
  /// separate its edge from the next, which is faster. The edits are the same.
  bool exact_scores = false;
  /// Fills EditPlan::curve.
  bool record_curve = false;

  ProgressCallback progress;
  /// Called on every rank whenever the search reaches a state that it can resume from. Returning
  /// false, on all ranks alike, stops the search with Stop::interrupted.
  std::function<bool(const SearchState&)> checkpoint;
  /// A state given to `checkpoint` in a run with the same graph and options.
  SearchState resume;

  /// Asked on every rank between solves, and during long ones. If it returns true on any rank, the
  /// search ends there with Stop::interrupted, and the last state given to `checkpoint` stands.
  std::function<bool()> stop_requested;
  /// Fills EditPlan::guarantee. For removals with `minimize` that costs about ten rankings.
  bool prove_guarantee = true;

  /// The caller's own objective, which takes the place of `objective`.
  std::optional<CustomObjective> custom_objective{};
  /// The α of Objective::katz. 0 takes 0.85 / ρ(βA) of the graph before the edits.
  double katz_alpha = 0;
  /// After this many seconds "best" returns its best set so far, and any other method takes the
  /// rest of its edits from one ranking. A warning says so. 0 is no limit.
  double time_limit = 0;

  /// The costs of edges, which are then the candidates. With `symmetric`, a pair costs what is
  /// listed for either direction, once. The same list on every rank.
  std::optional<std::vector<EdgeValue>> costs{};
  /// Costs as a function of the two ends, in place of the list; infinity rules an edge out. With a
  /// budget it is asked about every candidate, of which there may be 20 million. It is called on
  /// single ranks, and must give the same on all.
  std::function<double(const Edge&)> cost_function{};
  /// The most that the edits may cost together. Methods then rank by the score for each unit of
  /// cost.
  std::optional<double> budget{};
  /// The most edits that may touch a node, where a two-way pair counts once. 0 is no limit.
  std::int64_t max_per_node = 0;
  /// The objective counts only the walks that start at these nodes, each times its node's value. It
  /// must be made of walks, as all but sigma and radius are. The same list on every rank.
  std::optional<std::vector<NodeValue>> focus{};
};

struct EditPlan {
  std::string method;
  std::vector<Edit> edits;  ///< In the order made, one for each directed edge.
  Totals before;
  Totals after;
  std::vector<Totals> curve;  ///< The totals after step 1, 2, …, if they were asked for.
  Report report;
  /// A lower bound on the change of the objective over the best change that any allowed set of as
  /// many edits could make. It is set for removals with EditOptions::minimize, and is 1 wherever
  /// the set is known to be the best. The bound is a theorem about exact values. It allows for the
  /// solvers' errors, and so assumes that they are within their estimates.
  std::optional<double> guarantee{};
  ObjectiveValues objective{};
  std::vector<Scaled> objective_curve{};  ///< The objective at each point of `curve`.
  /// No allowed set of as many removals leaves the objective below this. It is set along with
  /// `guarantee` for removals with EditOptions::minimize, and assumes the same.
  std::optional<Scaled> least_possible{};
  /// What each step costs, if costs were given.
  std::vector<double> costs{};
  /// From remove_nodes(), the node of each step. `edits` then has their edges.
  std::vector<NodeId> nodes{};
};

/// As a number of steps: as many as EditOptions::budget allows.
inline constexpr std::int64_t within_budget = std::numeric_limits<std::int64_t>::max();

/// The steps that edit a share of the graph's edges, such as 0.05, rounded to the nearest. A step
/// of `symmetric` edits takes two edges. Local.
std::int64_t steps_for_share(const Graph& graph, double share, bool symmetric = false);

/// Chooses `steps` edits, or all that are possible, with a warning, if there are fewer. Under a
/// budget or a limit for each node, a better set may have fewer.
EditPlan plan_edits(const Graph& graph, Action action, std::int64_t steps,
                    const EditOptions& options = {});

inline EditPlan add_edges(const Graph& graph, std::int64_t count, const EditOptions& options = {}) {
  return plan_edits(graph, Action::add, count, options);
}
inline EditPlan remove_edges(const Graph& graph, std::int64_t count,
                             const EditOptions& options = {}) {
  return plan_edits(graph, Action::remove, count, options);
}
inline EditPlan rewire_edges(const Graph& graph, std::int64_t count,
                             const EditOptions& options = {}) {
  return plan_edits(graph, Action::rewire, count, options);
}

enum class EdgeKind { existing, absent };
enum class Order { highest, lowest };

struct RankedEdge {
  Edge edge;
  Scaled score;
};

struct EdgeRanking {
  std::vector<RankedEdge> edges;
  Report report;
};

/// The first `count` existing or absent edges by the criterion of `options`, within its candidate
/// limits. "best" ranks by the gradient.
EdgeRanking rank_edges(const Graph& graph, EdgeKind kind, Order order, std::int64_t count,
                       const EditOptions& options = {});

}  // namespace diaulos

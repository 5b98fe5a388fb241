#pragma once

#include <chrono>
#include <diaulos/centrality/scores.hpp>
#include <diaulos/edit/modify.hpp>
#include <optional>
#include <vector>

#include "edit/search/candidates.hpp"
#include "edit/search/connectivity.hpp"
#include "krylov/product_budget.hpp"

namespace diaulos {

/// One choice of a search: an Edit, which with `symmetric` stands for its reverse too.
using Move = Edit;

/// The kind of move that decides the objective: in a rewiring, the other kind changes it little.
inline Action main_kind(Action action, const EditOptions& options) {
  if (action != Action::rewire) return action;
  return options.minimize ? Action::remove : Action::add;
}

inline Action other_kind(Action kind) {
  return kind == Action::add ? Action::remove : Action::add;
}

/// What a workspace's moves are.
enum class Subject {
  edges,
  nodes,  ///< Each stands as its loop, and takes all its edges with it.
  given,  ///< Edges that the caller has chosen.
};

/// Thrown on every rank by Workspace::poll(). It never leaves the library.
struct Interruption {};

/// A graph under edit, with what all criteria and searches share. The original and the options must
/// outlive it. All calls that change it are collective.
class Workspace {
 public:
  /// The products of one solve. It polls as they are made, and counts them in the report.
  class Products : public ProductBudget {
   public:
    explicit Products(Workspace& workspace)
        : ProductBudget(workspace.products_per_solve_, [&workspace] { workspace.poll(); }),
          report_(workspace.report()) {}
    ~Products() { report_.products += used(); }

   private:
    Report& report_;
  };

  /// Throws InvalidArgument for options that have no meaning.
  /// Under a budget, `steps` is cut to as many as the cheapest candidates allow.
  Workspace(const Graph& original, const EditOptions& options, Action action = Action::rewire,
            std::size_t steps = 0, Subject subject = Subject::edges);

  const Graph& original() const { return original_; }
  const Graph& graph() const { return graph_; }
  const EditOptions& options() const { return options_; }
  Action action() const { return action_; }
  Subject subject() const { return subject_; }
  bool of_nodes() const { return subject_ == Subject::nodes; }
  /// The most that the search may make.
  std::size_t steps() const { return steps_; }
  bool may_add() const { return action_ != Action::remove; }
  /// For the solves behind a ranking. Their progress callback polls.
  ScoreOptions score_options() const;
  void cap_solves(std::int64_t products) { products_per_solve_ = products; }

  /// Throws Interruption if the caller has asked for a stop on any rank.
  void poll() const;
  /// Turns poll() off for work that must end, such as summing up a search that was stopped.
  void set_polling(bool polling) { polling_ = polling; }
  /// Whether the time limit has passed on any rank.
  bool out_of_time() const;
  void show(const Progress& progress) const;

  /// T_hC and T_aC of the graph, to the tolerance.
  Totals totals();

  const std::vector<Move>& moves() const { return moves_; }
  /// How many more steps the search is to make.
  std::size_t steps_left() const {
    return steps_ - std::min(steps_, moves_.size() / (action_ == Action::rewire ? 2 : 1));
  }
  /// Changes whenever the graph does.
  std::int64_t version() const { return version_; }
  /// Changes whenever moves are taken back. Until then moves() only grows.
  std::int64_t resets() const { return resets_; }

  void make(const std::vector<Move>& moves);
  /// Goes back to the original graph, and makes these moves.
  void reset(const std::vector<Move>& moves = {});

  Candidates& candidates(Action action);
  Order order(Action action) const;
  /// The edges of the moves so far, which are never touched again, and the barred edges.
  const EdgeSet& excluded();
  /// Excludes edges until lift_bars() or the next addition, after which a barred bridge may no
  /// longer be one.
  void bar(const std::vector<Edge>& edges);
  void lift_bars();

  /// With the tally of the moves and of the reserved ones.
  const Limits& limits() const { return limits_; }
  /// Whether the budget, and not the number of steps, is what ends a set.
  bool budget_rules() const { return budget_rules_; }
  /// Costs count only where the budget could be too small.
  const Pricing& pricing() const { return pricing_; }
  void set_pricing(const Pricing& pricing) { pricing_ = pricing; }
  /// For the candidates that can be made next.
  Request request(Action action, std::size_t count) {
    return {candidates(action), order(action), count, excluded(), pricing_, limits_.any()};
  }
  /// What the scores of these edges are multiplied by: the factors of the pricing, and with
  /// `by_weight` the weights of those that the original has. Empty if they are all 1.
  std::vector<double> factors(const std::vector<Edge>& edges, bool by_weight,
                              const Pricing& pricing, Order order) const;
  /// Counts a move as made, for the limits and for excluded(), without changing the graph.
  void reserve(const Move& move);
  const std::vector<Move>& reserved() const { return reserved_; }
  /// Gives up all but the first `kept` reservations.
  void release(std::size_t kept);

  /// Knows of the latest candidates for removal whether they can go. Moves keep it up to date.
  Contraction& contraction() { return contraction_; }

  /// The moves as edits of directed edges, or of the loops that stand for nodes. Local.
  std::vector<Edit> directed(const std::vector<Move>& moves) const;
  /// directed(), with the step numbers of `action` and the weights of the removed edges.
  /// `earlier` edits come before them.
  std::vector<Edit> edits(const std::vector<Move>& moves, Action action,
                          std::size_t earlier = 0) const;
  /// The inverse of edits().
  std::vector<Move> moves_of(const std::vector<Edit>& edits) const;
  Move move(Action action, const RankedEdge& choice) const;

  Report& report() { return report_; }
  /// Accounts for a solve. Once one has failed, later ones add no more warnings of their own.
  void record(Report part);
  /// Goes back to the outcome and the warnings of an earlier report, and keeps the counts. This is
  /// for solves whose accuracy has no bearing on the result.
  void restore_outcome(const Report& earlier);

 private:
  const std::vector<char>& allowed_nodes();
  void fit_to_budget();

  const Graph& original_;
  const EditOptions& options_;
  Action action_;
  std::size_t steps_;
  Subject subject_;
  Limits limits_;
  bool budget_rules_ = false;
  Pricing pricing_;
  std::vector<Move> reserved_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  bool polling_ = true;
  std::int64_t products_per_solve_ = default_max_products;
  Graph graph_;
  std::vector<Move> moves_;
  EdgeSet excluded_;
  std::size_t moves_excluded_ = 0;  ///< A set that is only rated needs no table.
  Contraction contraction_;
  std::vector<Edge> barred_;
  std::int64_t version_ = 0;
  std::int64_t resets_ = 0;
  std::optional<Totals> totals_;
  Report report_;
  std::optional<std::vector<char>> allowed_nodes_;  ///< The local nodes within the top share.
  std::optional<Candidates> additions_;
  std::optional<Candidates> removals_;
};

/// A value that is computed at most once for each state of a workspace.
template <class T>
class PerVersion {
 public:
  template <class Compute>
  T& get(const Workspace& workspace, Compute compute) {
    forget_if_stale(workspace);
    if (!value_) {
      value_.emplace(compute());
      version_ = workspace.version();
    }
    return *value_;
  }

  /// Frees the value's memory before the next one is due.
  void forget() { value_.reset(); }
  void forget_if_stale(const Workspace& workspace) {
    if (version_ != workspace.version()) forget();
  }

 private:
  std::optional<T> value_;
  std::int64_t version_ = 0;
};

}  // namespace diaulos

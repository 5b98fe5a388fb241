// Every node starts with bounds on its score. A node is settled once they meet, or once Gauss–Radau
// quadrature has been run for it. The leaders are known when the highest upper bounds all belong to
// settled nodes.
#include "centrality/subgraph/subgraph.hpp"

#include <algorithm>
#include <array>
#include <diaulos/centrality/subgraph.hpp>
#include <diaulos/krylov/laplacian.hpp>

#include "centrality/measures/resolution.hpp"
#include "centrality/series/walk_sums.hpp"
#include "centrality/subgraph/diagonal_bounds.hpp"
#include "core/region.hpp"
#include "krylov/drivers/trace/local_diagonal.hpp"

namespace diaulos {
namespace {

/// Scores are found to this share of the tolerance, so that equal ones come out as ties.
constexpr double settled_share = 0.25;

/// A way to narrow the bounds, with its cost in the quadratures of single nodes.
struct Narrowing {
  int triplets;
  int colours;
  std::int64_t cost;
};

/// Each is used once more nodes are in doubt than it costs.
constexpr std::array narrowings{Narrowing{3, 0, 8},       Narrowing{12, 0, 24},
                                Narrowing{0, 17, 50},     Narrowing{48, 0, 200},
                                Narrowing{0, 67, 200},    Narrowing{0, 257, 800},
                                Narrowing{0, 1031, 3000}, Narrowing{0, 4099, 12'000}};

/// The bounds can meet only if the residuals are far below the tolerance. Triplets that take more
/// products than this lie in a flat spectrum, where they would bound little.
constexpr double triplet_tolerance = 1e-13;
constexpr std::int64_t products_for_triplets = 200;
constexpr std::int64_t products_for_each_triplet = 24;

/// An action's error is relative to its norm, which exceeds its entries.
constexpr double colour_tolerance_share = 1e-4;
constexpr double finest_colour_tolerance = 1e-13;

FormOptions entry_options(const ScoreOptions& options) {
  FormOptions entry;
  entry.tolerance = options.tolerance * settled_share;
  entry.time = options.beta * options.beta;
  return entry;
}

/// The hub or the authority scores.
struct SubgraphSide {
  SubgraphSide(const Graph& graph, FunctionKind kind, const ScalarFunction& f,
               const ScoreOptions& options)
      : function(graph, kind, f, entry_options(options)),
        bounds(function.indices().size()),
        errors(function.indices().size(), unsolved) {
    function.prefer_packed();
  }

  static constexpr double unsolved = -1;
  bool is_solved(std::size_t i) const { return errors[i] != unsolved; }

  SquareFunction function;
  DiagonalBounds bounds;
  /// For the nodes that have had their quadrature: its relative error.
  std::vector<double> errors;
  std::size_t next_narrowing = 0;
};

class SubgraphScorer {
 public:
  SubgraphScorer(const Graph& graph, const ScoreOptions& options, ProductBudget& budget)
      : graph_(graph),
        options_(options),
        budget_(budget),
        nodes_(graph.local_nodes()),
        hubs_(graph, FunctionKind::left_gram, f_, options),
        authorities_(graph, FunctionKind::right_gram, f_, options) {
    ProductBudget share(budget, default_max_products);
    const WalkSums sums = alternating_walks(graph, options, true, share);
    totals_ = sums.totals;
    if (sums.report.converged()) {
      for (const Side side : both_sides)
        of(side).bounds.use_row_sums(sums.even[side], sums.report.error_estimate);
      return;
    }
    const TotalsResult totals = totals_alone();
    totals_ = totals.totals;
    report_.absorb(totals.report);
  }

  Scores every_node() {
    PerSide<std::vector<double>> logs;
    const bool symmetric = is_symmetric(graph_);
    settle_locally(hubs_, FunctionKind::left_gram);
    if (!symmetric) settle_locally(authorities_, FunctionKind::right_gram);
    const auto open = [&] {
      return count_open(hubs_, -HUGE_VAL) + (symmetric ? 0 : count_open(authorities_, -HUGE_VAL));
    };
    // Colours give no lower bounds, and so settle no node.
    if (open() > narrowings[1].cost) use_triplets(narrowings[1].triplets);
    const std::int64_t total = open();
    solve_open_nodes(hubs_, total);
    if (symmetric) {
      authorities_.bounds = hubs_.bounds;
      authorities_.errors = hubs_.errors;
    } else {
      solve_open_nodes(authorities_, total);
    }
    std::int64_t unresolved = 0;
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      for (const Side side : both_sides) logs[side].push_back(log_score(of(side), i));
      unresolved += count_error(std::max(error(hubs_, i), error(authorities_, i)));
    }
    unresolved = graph_.comm().sum(unresolved);
    return {std::move(logs.left), std::move(logs.right), totals_, unresolved,
            finish(unresolved, graph_.nodes())};
  }

  LeadingNodes leaders(std::int64_t count) {
    std::int64_t unresolved = 0;
    PerSide<std::vector<RankedNode>> top;
    for (const Side side : both_sides) top[side] = leaders_of(of(side), count, unresolved);
    unresolved = graph_.comm().sum(unresolved);
    const auto listed = static_cast<std::int64_t>(top.left.size() + top.right.size());
    return {top.left, top.right, totals_, unresolved, finish(unresolved, listed)};
  }

 private:
  SubgraphSide& of(Side side) { return side == Side::left ? hubs_ : authorities_; }

  /// That work is not made of products, so a cap on them rules it out.
  void settle_locally(SubgraphSide& side, FunctionKind kind) const {
    if (subgraph_product_cap(options_) < std::numeric_limits<std::int64_t>::max()) return;
    FormOptions each = entry_options(options_);
    each.progress = options_.progress;
    const std::vector<DiagonalEntry> entries = local_diagonal(graph_, kind, f_, each);
    for (std::size_t i = 0; i < entries.size(); ++i) {
      if (std::isinf(entries[i].error) || !is_open(side, i)) continue;
      side.bounds.lower[i] = side.bounds.upper[i] = std::max(entries[i].value.log(), 0.0);
      side.errors[i] = entries[i].error;
    }
  }

  TotalsResult totals_alone() {
    ScoreOptions options = options_;
    options.max_products = std::clamp<std::int64_t>(budget_.left(), 1, default_max_products);
    if (budget_.spent()) return {totals_, {Stop::iteration_limit, 1}};
    TotalsResult totals = total_communicability(graph_, options);
    budget_.charge(totals.report.products);
    return totals;
  }

  double error(const SubgraphSide& side, std::size_t i) const {
    return side.is_solved(i) ? side.errors[i]
                             : std::expm1(std::abs(side.bounds.upper[i] - side.bounds.lower[i]));
  }
  bool is_open(const SubgraphSide& side, std::size_t i) const {
    return !side.is_solved(i) &&
           side.bounds.upper[i] - side.bounds.lower[i] > options_.tolerance * settled_share;
  }
  static double log_score(const SubgraphSide& side, std::size_t i) { return side.bounds.lower[i]; }

  /// Takes a result's error into the report. Returns 1 if it misses the tolerance.
  int count_error(double error) {
    report_.error_estimate = std::max(report_.error_estimate, std::min(error, 1.0));
    return error > options_.tolerance ? 1 : 0;
  }

  /// The node's place among the local nodes, if this rank owns it.
  std::optional<std::size_t> place_of(NodeId node) const {
    const auto found = std::lower_bound(nodes_.begin(), nodes_.end(), node);
    if (found == nodes_.end() || *found != node) return std::nullopt;
    return found - nodes_.begin();
  }

  /// The open nodes that may score above this logarithm.
  std::int64_t count_open(const SubgraphSide& side, double floor) const {
    std::int64_t count = 0;
    for (std::size_t i = 0; i < nodes_.size(); ++i)
      count += side.bounds.upper[i] > floor && is_open(side, i) ? 1 : 0;
    return graph_.comm().sum(count);
  }

  void solve(SubgraphSide& side, NodeId node, std::int64_t total) {
    const FormResult entry = side.function.diagonal_entry(node);
    budget_.charge(entry.report.products);
    report_.iterations += entry.report.iterations;
    if (const auto i = place_of(node)) {
      side.bounds.lower[*i] = side.bounds.upper[*i] = std::max(entry.value.log(), 0.0);
      side.errors[*i] = entry.report.error_estimate;
    }
    ++solved_;
    if (options_.progress) options_.progress({subgraph_stage, solved_, total, 0});
  }

  void solve_open_nodes(SubgraphSide& side, std::int64_t total) {
    for (int rank = 0; rank < graph_.comm().size(); ++rank) {
      std::vector<NodeId> open;
      for (std::size_t i = 0; rank == graph_.comm().rank() && i < nodes_.size(); ++i) {
        if (is_open(side, i)) open.push_back(nodes_[i]);
      }
      graph_.comm().broadcast(open, rank);
      for (const NodeId node : open) {
        if (!budget_.spent()) solve(side, node, total);
      }
    }
  }

  void use_triplets(int wanted) {
    const LinearMap& packed = graph_.packed();
    const auto count = static_cast<int>(std::min<std::int64_t>(
        {wanted, packed.global_size(Side::left), packed.global_size(Side::right)}));
    if (count <= triplets_ || spectrum_is_flat_ || budget_.spent()) return;
    triplets_ = count;
    SvdOptions options;
    options.tolerance = triplet_tolerance;
    options.max_products =
        std::min(products_for_triplets + products_for_each_triplet * count, budget_.left());
    LocalTriplets triplets = leading_triplets(packed, count, options);
    budget_.charge(triplets.report.products);
    spectrum_is_flat_ = triplets.report.stop == Stop::iteration_limit;
    if (spectrum_is_flat_) return;
    for (const Side side : both_sides) {
      for (LocalVector& vector : triplets.vectors[side]) {
        const LocalVector full = of(side).function.vector();
        graph_.unpack(side, vector, full);
        vector = full;
      }
      DiagonalBounds narrowed = of(side).bounds;
      narrowed.use_triplets(triplets, side, options_.beta);
      adopt(of(side), narrowed);
    }
  }

  void use_colours(SubgraphSide& side, std::int64_t colours) {
    const double tolerance =
        std::max(options_.tolerance * colour_tolerance_share, finest_colour_tolerance);
    DiagonalBounds narrowed = side.bounds;
    for (std::int64_t colour = 0; colour < colours && !budget_.spent(); ++colour) {
      const std::int64_t before = side.function.products();
      narrowed.use_colour(side.function, colour, colours, tolerance);
      budget_.charge(side.function.products() - before);
      if (options_.progress) options_.progress({"bounds", colour + 1, colours, 0});
    }
    adopt(side, narrowed);
  }

  /// A settled node keeps its score.
  void adopt(SubgraphSide& side, const DiagonalBounds& narrowed) const {
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      if (!is_open(side, i)) continue;
      side.bounds.lower[i] = narrowed.lower[i];
      side.bounds.upper[i] = narrowed.upper[i];
    }
  }

  /// Returns false if the next narrowing would cost more than solving the nodes in doubt.
  bool narrow(SubgraphSide& side, std::int64_t count) {
    if (side.next_narrowing == narrowings.size()) return false;
    const Narrowing& next = narrowings.at(side.next_narrowing);
    const std::vector<RankedNode> sure = top_nodes(graph_, side.bounds.lower, count, 0);
    if (count_open(side, sure.back().log_score + options_.tolerance) <= count + next.cost)
      return false;
    ++side.next_narrowing;
    if (next.triplets > 0) use_triplets(next.triplets);
    if (next.colours > 0) use_colours(side, next.colours);
    return true;
  }

  std::vector<NodeId> open_among(const SubgraphSide& side,
                                 const std::vector<RankedNode>& top) const {
    std::vector<NodeId> open;
    for (const RankedNode& one : top) {
      const auto i = place_of(one.node);
      if (i && is_open(side, *i)) open.push_back(one.node);
    }
    return graph_.comm().gather_all(open);
  }

  /// Adds this rank's share to `unresolved`.
  std::vector<RankedNode> leaders_of(SubgraphSide& side, std::int64_t count,
                                     std::int64_t& unresolved) {
    const auto highest = [&](const std::vector<double>& logs) {
      return top_nodes(graph_, logs, count, options_.tolerance);
    };
    std::vector<RankedNode> top = highest(side.bounds.upper);
    std::vector<NodeId> open = open_among(side, top);
    // Until some nodes are solved, the lower bounds may be too weak to judge a narrowing by.
    for (bool may_narrow = true; !open.empty() && !budget_.spent();) {
      may_narrow = !(may_narrow && narrow(side, count));
      for (std::size_t k = 0; may_narrow && k < open.size() && !budget_.spent(); ++k)
        solve(side, open[k], 0);
      top = highest(side.bounds.upper);
      open = open_among(side, top);
    }
    // With open nodes above them, even the settled ones are not known to be leaders.
    if (!open.empty()) top = highest(side.bounds.lower);
    for (const RankedNode& one : top) {
      if (const auto i = place_of(one.node))
        unresolved += count_error(open.empty() ? error(side, *i) : 1);
    }
    return top;
  }

  Report finish(std::int64_t unresolved, std::int64_t out_of) {
    report_.error_estimate = graph_.comm().max(report_.error_estimate);
    report_.products = budget_.used();
    report_.error_is_bound = false;
    if (report_.converged()) report_.stop = Stop::tolerance_met;
    if (unresolved == 0) return report_;
    report_unresolved(
        report_, budget_.spent() ? Stop::iteration_limit : Stop::precision_limit, unresolved,
        out_of,
        budget_.spent() ? with_cap(budget_) : "a smaller --beta or a larger tolerance would help");
    return report_;
  }

  const Graph& graph_;
  const ScoreOptions& options_;
  ProductBudget& budget_;
  std::vector<NodeId> nodes_;
  ScalarFunction f_ = ScalarFunction::cosh().of_square_root();
  SubgraphSide hubs_;
  SubgraphSide authorities_;
  Totals totals_;
  Report report_;
  int triplets_ = 0;
  bool spectrum_is_flat_ = false;
  std::int64_t solved_ = 0;
};

}  // namespace

std::int64_t subgraph_product_cap(const ScoreOptions& options) {
  return options.max_products == default_max_products && !options.caps_diagonals
             ? std::numeric_limits<std::int64_t>::max()
             : options.max_products;
}

Scores subgraph_centrality(const Graph& graph, const ScoreOptions& options, ProductBudget& budget) {
  return SubgraphScorer(graph, options, budget).every_node();
}

LeadingNodes top_subgraph_nodes(const Graph& graph, std::int64_t count,
                                const ScoreOptions& options) {
  check_scorable(graph, options.beta, options.tolerance);
  const Region region("diaulos::score");
  ProductBudget budget(subgraph_product_cap(options));
  return SubgraphScorer(graph, options, budget).leaders(count);
}

}  // namespace diaulos

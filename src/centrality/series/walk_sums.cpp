#include "centrality/series/walk_sums.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "centrality/measures/resolution.hpp"
#include "centrality/series/bipartite_exponential.hpp"
#include "centrality/series/krylov_tail.hpp"
#include "centrality/series/logarithms.hpp"
#include "centrality/series/side_by_side.hpp"
#include "graph/matrix/node_order_operator.hpp"

namespace diaulos {
namespace {

/// The terms peak at k = βσ₁ and fall off like a normal density of that variance.
double terms_needed(double growth) {
  return growth + 7 * std::sqrt(growth);
}

/// A Krylov tail pays only if it saves this many terms.
constexpr int fewest_saved_terms = 40;
/// The most steps of a tail, each of which keeps a vector for each series.
constexpr int longest_tail = 96;
/// The growth at earlier terms says little about σ₁.
constexpr int earliest_tail = 4;

/// A series that cannot finish within the budget stops after this many terms, and leaves this many
/// products to a tail, which gets at least the large scores right.
constexpr int terms_in_vain = 512;
constexpr std::int64_t closing_tail_products = 24;

/// Beyond this growth, rounding alone costs the default tolerance, and a tail takes too long.
constexpr double largest_growth = 2e7;

/// A warning suggests a β that brings the growth down to this, where the series is short.
constexpr double comfortable_growth = 1000;

/// Sums both series until they end or a Krylov tail completes them.
class HybridSolver {
 public:
  HybridSolver(const Graph& graph, const ScoreOptions& options, ProductBudget& budget)
      : a_(graph.packed()),
        options_(options),
        budget_(budget),
        allowed_(budget.left()),
        series_options_{options.beta, options.tolerance},
        left_(a_, Side::left, series_options_),
        right_(a_, Side::right, series_options_) {}

  /// Nothing, if the growth is too large for the series, or the budget too small to tell.
  std::optional<TailResult> solve() {
    int next_attempt = earliest_tail;
    while (!left_.finished() || !right_.finished()) {
      const double remaining = terms_needed(growth_) - order();
      const bool promising = left_.grows_evenly() && right_.grows_evenly() &&
                             remaining > fewest_saved_terms && order() >= next_attempt;
      if (const bool last = must_stop(); last || promising) {
        if (order() < 2) return std::nullopt;
        const int steps = static_cast<int>(std::min<double>(longest_tail, remaining / 2));
        left_.release_work_space();
        right_.release_work_space();
        auto tail = complete_by_krylov(a_, {&left_, &right_}, series_options_,
                                       last ? longest_tail : steps, budget_);
        tail_steps_ += tail.steps;
        if (must_stop() || tail.meets(options_.tolerance)) return tail;
        next_attempt = order() + std::max(order() / 2, tail.steps);
      }
      advance();
      if (growth_ > largest_growth) return std::nullopt;
    }

    TailResult whole;
    for (const Side side : both_sides) {
      whole.logs.left[side] = left_.log_sums(side);
      whole.logs.right[side] = right_.log_sums(side);
    }
    return whole;
  }

  double growth() const { return growth_; }
  int iterations() const { return left_.order() + tail_steps_; }
  /// Collective.
  double truncation_error() const {
    const double left = left_.truncation_error();
    return std::max(left, right_.truncation_error());
  }

 private:
  int order() const { return std::max(left_.order(), right_.order()); }

  /// Whether the rest of the budget must go to a tail, which takes at least one step.
  bool must_stop() const {
    if (budget_.left() <= 2) return true;
    const bool in_vain = 2 * terms_needed(growth_) > static_cast<double>(allowed_);
    return in_vain && (order() >= terms_in_vain ||
                       budget_.left() <= std::min(closing_tail_products, allowed_ / 2));
  }

  void advance() {
    const auto before = left_.products() + right_.products();
    advance_together(left_, right_);
    budget_.charge(left_.products() + right_.products() - before);
    growth_ = std::max({growth_, left_.growth(), right_.growth()});
    if (!options_.progress) return;
    options_.progress(
        {"scores", order(), std::max<std::int64_t>(order(), std::llround(terms_needed(growth_)))});
  }

  const LinearMap& a_;
  const ScoreOptions& options_;
  ProductBudget& budget_;
  std::int64_t allowed_;
  SeriesOptions series_options_;
  TaylorSeries left_;
  TaylorSeries right_;
  double growth_ = 0;
  int tail_steps_ = 0;
};

/// Scores that are right in norm only.
WalkSums plain_krylov_sums(const Graph& graph, double beta, ProductBudget& budget) {
  BipartiteExponential expansion(graph, beta);
  expansion.refine(BipartiteExponential::finest_error, budget);
  WalkSums sums;
  for (const Side side : both_sides) {
    for (const Side start : both_sides) {
      auto [entries, scale] = expansion.vector(start, side);
      for (double& entry : entries) entry = entry > 0 ? scale.log() + std::log(entry) : log_of_zero;
      (start == side ? sums.even : sums.odd)[side] = std::move(entries);
    }
  }
  sums.totals = expansion.totals();
  return sums;
}

/// T_hC or T_aC. A node that the packed vectors leave out has the walk of length zero alone.
Scaled total_of(const Graph& graph, const TailResult& result, Side side) {
  return sum_of_exponentials(graph.comm(), to_host(result.logs[side][side])) +
         static_cast<double>(graph.nodes() - graph.packed().global_size(side));
}

std::int64_t count_unresolved(const Graph& graph, const PerSide<Array<float>>& errors,
                              double tolerance) {
  const auto by_node = [&](Side side) {
    const std::vector<float> packed = to_host(errors[side]);
    return unpacked(graph, side,
                    to_device("diaulos::centrality::errors",
                              std::vector<double>(packed.begin(), packed.end())));
  };
  const auto hub = by_node(Side::left);
  const auto authority = by_node(Side::right);
  std::int64_t count = 0;
  for (std::size_t i = 0; i < hub.size(); ++i)
    count += std::max(hub[i], authority[i]) > tolerance ? 1 : 0;
  return graph.comm().sum(count);
}

/// Sets the outcome, with a warning that says what would help. Returns how many nodes are
/// unresolved: all of them, if rounding is the cause.
std::int64_t conclude(const Graph& graph, const ScoreOptions& options, double growth,
                      std::int64_t unresolved, const ProductBudget& budget, Report& report) {
  const bool rounding = rounding_error(growth) > options.tolerance;
  report.error_estimate = std::min(1.0, std::max(report.error_estimate, rounding_error(growth)));
  report.stop = Stop::tolerance_met;
  if (rounding) unresolved = graph.nodes();
  if (unresolved == 0) return 0;

  std::string remedy = rounding ? "choose a larger tolerance" : "";
  if (growth > comfortable_growth) {
    const double beta =
        std::pow(10, std::floor(std::log10(comfortable_growth / growth * options.beta)));
    remedy = fmt::format(
        "the scores reach about exp({:.6g}), so scale the graph down with --beta {:g}{}", growth,
        beta, graph.weighted() ? " or use --unweighted" : "");
  }
  report_unresolved(report, rounding ? Stop::precision_limit : Stop::iteration_limit, unresolved,
                    graph.nodes(), rounding && !budget.spent() ? remedy : with_cap(budget, remedy));
  return unresolved;
}

}  // namespace

std::vector<double> WalkSums::both(Side side) const {
  std::vector<double> sums(odd[side].size());
  std::transform(odd[side].begin(), odd[side].end(), even[side].begin(), sums.begin(), log_add);
  return sums;
}

WalkSums alternating_walks(const Graph& graph, const ScoreOptions& options, bool with_even) {
  ProductBudget budget(options.max_products);
  return alternating_walks(graph, options, with_even, budget);
}

WalkSums alternating_walks(const Graph& graph, const ScoreOptions& options, bool with_even,
                           ProductBudget& budget) {
  const auto before = budget.used();
  WalkSums sums;
  HybridSolver solver(graph, options, budget);
  std::int64_t unresolved = graph.nodes();
  if (const auto result = solver.solve()) {
    for (const Side side : both_sides) {
      if (with_even) sums.even[side] = unpacked(graph, side, result->logs[side][side], 0);
      sums.odd[side] = unpacked(graph, side, result->logs[opposite(side)][side], log_of_zero);
    }
    sums.totals = {total_of(graph, *result, Side::left), total_of(graph, *result, Side::right)};
    const double truncation = solver.truncation_error();
    sums.report.error_estimate = truncation + result->worst_error;
    if (sums.report.error_estimate <= options.tolerance) {
      unresolved = 0;
    } else if (!result->cut_short && result->worst_error > 0) {
      unresolved = count_unresolved(graph, result->errors, options.tolerance - truncation);
    }
  } else {
    sums = plain_krylov_sums(graph, options.beta, budget);
    sums.report.error_estimate = 1;
  }
  sums.report.iterations = solver.iterations();
  sums.report.products = budget.used() - before;
  sums.unresolved_nodes =
      conclude(graph, options, solver.growth(), unresolved, budget, sums.report);
  return sums;
}

Scores directed_walks(const Graph& graph, const ScoreOptions& options, ProductBudget& budget) {
  const NodeOrderOperator a(graph);
  const SeriesOptions directed{options.beta, options.tolerance, false};
  PerSide<TaylorSeries> both{{a, Side::left, directed}, {a, Side::right, directed}};
  const auto allowed = static_cast<double>(budget.left());
  double growth = 0;
  side_by_side(budget, [&](Side side, ProductBudget& share) {
    TaylorSeries& series = both[side];
    while (!series.finished() && !share.spent() &&
           (series.order() < terms_in_vain || 2 * terms_needed(series.growth()) < allowed)) {
      const auto before = series.products();
      series.advance();
      share.charge(series.products() - before);
      growth = std::max(growth, std::min<double>(series.growth(), series.order()));
      if (options.progress) options.progress({"scores", series.order()});
    }
    return series.finished();
  });

  Scores scores;
  std::vector<std::int64_t> all(a.local_size(Side::left));
  std::iota(all.begin(), all.end(), 0);
  std::vector<char> unfinished(all.size());
  for (const Side side : both_sides) {
    const TaylorSeries& series = both[side];
    (side == Side::left ? scores.log_hub : scores.log_authority) = to_host(series.log_sums(side));
    scores.report.iterations += series.order();
    scores.report.error_estimate =
        std::max(scores.report.error_estimate, series.finished() ? series.truncation_error() : 1);
    if (series.finished()) continue;
    growth = std::max(growth, series.growth());
    const auto term = series.log_term(all);
    for (const auto i : all) unfinished[i] = unfinished[i] != 0 || term[i] > log_of_zero ? 1 : 0;
  }
  const auto unresolved =
      graph.comm().sum<std::int64_t>(std::count(unfinished.begin(), unfinished.end(), 1));
  scores.unresolved_nodes = conclude(graph, options, growth, unresolved, budget, scores.report);
  return scores;
}

}  // namespace diaulos

#include "centrality/walk_sums.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "centrality/expansion.hpp"
#include "centrality/krylov_tail.hpp"
#include "centrality/logarithms.hpp"
#include "centrality/resolution.hpp"
#include "graph/unpacked_map.hpp"

namespace diaulos {
namespace {

/// The terms peak at k = βσ₁ and fall off like a normal density of that variance.
double terms_needed(double growth) {
  return growth + 7 * std::sqrt(growth);
}

/// A Krylov tail pays only if it saves this many terms; and it may keep this many vectors.
constexpr int fewest_saved_terms = 40;
constexpr int longest_tail = 96;

/// If the series cannot finish within the budget, it stops after this many terms.
constexpr int terms_in_vain = 512;

/// Beyond this growth, rounding alone costs the default tolerance, and a tail takes too long.
constexpr double largest_growth = 2e7;

/// Sums both series until they end or a Krylov tail completes them.
class HybridSolver {
 public:
  HybridSolver(const Graph& graph, const ScoreOptions& options)
      : a_(graph.packed()),
        options_(options),
        series_options_{options.beta, options.tolerance},
        left_(a_, Side::left, series_options_),
        right_(a_, Side::right, series_options_) {}

  /// Nothing, if the growth is too large to try.
  std::optional<TailResult> solve(Report& report) {
    auto result = iterate(report);
    report.iterations += left_.order();
    report.products += left_.products() + right_.products();
    return result;
  }

  double growth() const { return growth_; }

 private:
  std::optional<TailResult> iterate(Report& report) {
    int next_attempt = 4;
    while (!left_.finished() || !right_.finished()) {
      advance_together(left_, right_);
      const int order = std::max(left_.order(), right_.order());
      growth_ = std::max({growth_, left_.growth(), right_.growth()});
      if (growth_ > largest_growth) return std::nullopt;
      const double needed = terms_needed(growth_);
      if (options_.progress)
        options_.progress({"scores", order, std::max<std::int64_t>(order, std::llround(needed))});

      const bool in_vain = 2 * needed > static_cast<double>(options_.max_products);
      const bool last =
          2 * std::int64_t{order} >= options_.max_products || (in_vain && order >= terms_in_vain);
      const bool promising =
          left_.grows_evenly() && right_.grows_evenly() && needed - order > fewest_saved_terms;
      if (!last && !(promising && order >= next_attempt)) continue;

      const double allowed =
          last ? static_cast<double>(options_.max_products) / 2 : (needed - order) / 2;
      auto tail = complete_by_krylov(a_, {&left_, &right_}, series_options_,
                                     static_cast<int>(std::min<double>(longest_tail, allowed)));
      report.iterations += tail.steps;
      report.products += tail.products;
      if (last || tail.worst_error <= options_.tolerance / 2) return tail;
      next_attempt = order + std::max(order / 2, tail.steps);
    }

    TailResult whole;
    for (const Side side : both_sides) {
      whole.logs.left[side] = left_.log_sums(side);
      whole.logs.right[side] = right_.log_sums(side);
    }
    return whole;
  }

  const LinearMap& a_;
  const ScoreOptions& options_;
  SeriesOptions series_options_;
  WalkSeries left_;
  WalkSeries right_;
  double growth_ = 0;
};

/// Scores that are right in norm only.
WalkSums plain_krylov_sums(const Graph& graph, const ScoreOptions& options) {
  Expansion expansion(graph, options.beta);
  expansion.refine(Expansion::finest_error, options.max_products);
  WalkSums sums;
  for (const Side side : both_sides) {
    for (const Side start : both_sides) {
      auto [entries, scale] = expansion.vector(start, side);
      for (double& entry : entries) entry = entry > 0 ? scale.log() + std::log(entry) : log_of_zero;
      (start == side ? sums.even : sums.odd)[side] = std::move(entries);
    }
  }
  sums.totals = expansion.totals();
  sums.report.products = expansion.products();
  return sums;
}

/// T_hC or T_aC. A node that the packed vectors leave out has the walk of length zero alone.
Scaled total_of(const Graph& graph, const TailResult& result, Side side) {
  return sum_of_exponentials(graph.comm(), to_host(result.logs[side][side])) +
         static_cast<double>(graph.nodes() - graph.packed().global_size(side));
}

std::int64_t count_unresolved(const Graph& graph, const PerSide<LocalVector>& errors,
                              double tolerance) {
  const auto hub = unpacked(graph, Side::left, errors.left);
  const auto authority = unpacked(graph, Side::right, errors.right);
  std::int64_t count = 0;
  for (std::size_t i = 0; i < hub.size(); ++i)
    count += std::max(hub[i], authority[i]) > tolerance ? 1 : 0;
  return graph.comm().sum(count);
}

/// The relative change of e^growth when the matrix changes by a rounding error.
double rounding_error(double growth) {
  return (8 + 2 * growth) * std::numeric_limits<double>::epsilon();
}

/// Marks the nodes as unresolved, or all of them if rounding is the cause, and says what would
/// help.
std::int64_t conclude(const Graph& graph, const ScoreOptions& options, double growth,
                      std::int64_t unresolved, Report& report) {
  const bool rounding = rounding_error(growth) > options.tolerance;
  report.error_estimate =
      std::max({report.error_estimate, rounding_error(growth), options.tolerance / 10});
  report.stop = Stop::tolerance_met;
  if (rounding) unresolved = graph.nodes();
  if (unresolved == 0) return 0;

  std::string remedy = rounding ? "choose a larger tolerance" : "allow more products";
  constexpr double comfortable_growth = 1000;
  if (growth > comfortable_growth) {
    const double beta =
        std::pow(10, std::floor(std::log10(comfortable_growth / growth * options.beta)));
    remedy = fmt::format(
        "the scores reach about exp({:.6g}), so scale the graph down with --beta {:g}{}", growth,
        beta, graph.weighted() ? " or use --unweighted" : "");
  }
  report_unresolved(report, rounding ? Stop::precision_limit : Stop::iteration_limit, unresolved,
                    graph.nodes(), remedy);
  return unresolved;
}

}  // namespace

std::vector<double> WalkSums::both(Side side) const {
  std::vector<double> sums(odd[side].size());
  std::transform(odd[side].begin(), odd[side].end(), even[side].begin(), sums.begin(), log_add);
  return sums;
}

WalkSums alternating_walks(const Graph& graph, const ScoreOptions& options, bool with_even) {
  WalkSums sums;
  HybridSolver solver(graph, options);
  std::int64_t unresolved = graph.nodes();
  if (const auto result = solver.solve(sums.report)) {
    for (const Side side : both_sides) {
      if (with_even) sums.even[side] = unpacked(graph, side, result->logs[side][side], 0);
      sums.odd[side] = unpacked(graph, side, result->logs[opposite(side)][side], log_of_zero);
    }
    sums.totals = {total_of(graph, *result, Side::left), total_of(graph, *result, Side::right)};
    sums.report.error_estimate = std::min(1.0, result->worst_error);
    unresolved = result->worst_error > options.tolerance
                     ? count_unresolved(graph, result->errors, options.tolerance)
                     : 0;
  } else {
    sums = plain_krylov_sums(graph, options);
    sums.report.error_estimate = 1;
  }
  sums.unresolved_nodes = conclude(graph, options, solver.growth(), unresolved, sums.report);
  return sums;
}

Scores directed_walks(const Graph& graph, const ScoreOptions& options) {
  const UnpackedMap a(graph);
  std::vector<std::int64_t> all(a.local_size(Side::left));
  std::iota(all.begin(), all.end(), 0);
  std::vector<char> unfinished(all.size());
  Scores scores;
  double growth = 0;
  for (const Side side : both_sides) {
    WalkSeries series(a, side, {options.beta, options.tolerance, false});
    const auto budget = static_cast<double>(options.max_products) / 2;
    while (!series.finished() && series.order() < budget &&
           (series.order() < terms_in_vain || terms_needed(series.growth()) < budget)) {
      series.advance();
      growth = std::max(growth, std::min<double>(series.growth(), series.order()));
      if (options.progress) options.progress({"scores", series.order()});
    }
    (side == Side::left ? scores.log_hub : scores.log_authority) = to_host(series.log_sums(side));
    scores.report.iterations += series.order();
    scores.report.products += series.products();
    if (series.finished()) continue;
    growth = std::max(growth, series.growth());
    scores.report.error_estimate = 1;
    const auto term = series.log_term(all);
    for (const auto i : all) unfinished[i] = unfinished[i] != 0 || term[i] > log_of_zero ? 1 : 0;
  }
  const auto unresolved =
      graph.comm().sum<std::int64_t>(std::count(unfinished.begin(), unfinished.end(), 1));
  scores.unresolved_nodes = conclude(graph, options, growth, unresolved, scores.report);
  return scores;
}

}  // namespace diaulos

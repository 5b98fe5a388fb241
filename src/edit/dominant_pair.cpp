#include "edit/dominant_pair.hpp"

#include <numeric>

#include "centrality/eigenvectors.hpp"
#include "centrality/logarithms.hpp"
#include "core/views.hpp"

namespace diaulos {
namespace {

/// σ₂ is only a bound, so two digits are plenty.
constexpr double second_value_tolerance = 1e-2;

/// Rounding decides a residual below this.
constexpr double finest_residual = 1e-14;

/// A warm start is not trusted below this relative gap.
constexpr double smallest_relative_gap = 0.02;

/// Where the gap is too small, it is looked at again when the edits have doubled, from this many.
constexpr std::size_t patience = 8;

}  // namespace

/// How far each entry is from the original graph's.
std::map<Edge, double> DominantPair::changes() const {
  std::map<Edge, double> changes;
  for (const Edit& edit : workspace_.edits(workspace_.moves(), Action::add)) {
    changes[edit.edge] = edit.action == Action::add ? edit.weight : -edit.weight;
  }
  return changes;
}

double DominantPair::drift() const {
  auto difference = changes();
  for (const auto& [edge, change] : changes_then_) difference[edge] -= change;

  // Schur's test: ‖E‖² is at most the largest row sum times column sum at any one entry.
  PerSide<std::map<NodeId, double>> sums;
  for (const auto& [edge, change] : difference) {
    if (change == 0) continue;
    sums.left[edge.source] += std::abs(change);
    sums.right[edge.target] += std::abs(change);
  }
  double square = 0;
  for (const auto& [edge, change] : difference) {
    if (change != 0) square = std::max(square, sums.left[edge.source] * sums.right[edge.target]);
  }
  return std::sqrt(square);
}

void DominantPair::refresh() {
  const auto two = two_singular_values(workspace_.graph(), second_value_tolerance);
  workspace_.report().products += two.report.products;
  sigma_ = two.values[0];
  second_ = two.values[1] + two.residuals[1] * sigma_;
  changes_then_ = changes();
}

std::optional<DominantPair::Estimate> DominantPair::track(double accuracy, double needed_gap) {
  const Graph& graph = workspace_.graph();
  if (graph.edges() == 0) return std::nullopt;
  const auto suffices = [&](double gap) {
    return gap >= std::max(needed_gap, smallest_relative_gap * sigma_);
  };

  double second = second_ ? *second_ + drift() : 0;
  if (!second_ || !suffices(sigma_ - second)) {
    const bool due = workspace_.moves().size() >= 2 * changes_then_.size() + patience;
    if (second_ && !due && !suffices(sigma_ - *second_ - workspace_.options().edge_weight))
      return std::nullopt;
    refresh();
    second = *second_;
    if (!suffices(sigma_ - second)) return std::nullopt;
  }

  LocalVector start;
  if (last_.is_allocated()) {
    start = uninitialized("diaulos::edit::start", graph.packed().local_size(Side::right));
    graph.pack(Side::right, last_, start);
  }
  const auto pair = solve(accuracy * (sigma_ - second) / sigma_, start);
  if (suffices(pair.value - second)) return estimate(pair, pair.value - second);
  last_ = {};
  return std::nullopt;
}

DominantPair::Estimate DominantPair::from_ones(double accuracy) {
  // The gap is not known in advance, so aim for a small one. A Ritz value closer than the smallest
  // gap is a copy that rounding has made.
  constexpr double expected_gap = 1e-3;
  constexpr double smallest_gap = 1e-6;
  const auto pair = solve(accuracy * expected_gap, {});
  const double gap = pair.value - pair.next_value;
  return estimate(pair, gap > smallest_gap * pair.value ? gap : expected_gap * pair.value);
}

LeadingPair DominantPair::solve(double tolerance, const ConstLocalVector& start) {
  auto pair = leading_pair(workspace_.graph(), std::max(tolerance, finest_residual), start);
  workspace_.report().products += pair.products;
  return pair;
}

DominantPair::Estimate DominantPair::estimate(const LeadingPair& pair, double gap) {
  const Graph& graph = workspace_.graph();
  Estimate result;
  result.sigma = sigma_ = pair.value;
  result.gap = gap;
  result.error = std::max(pair.residual, finest_residual) * pair.value / gap;
  for (const Side side : both_sides) {
    auto& vector = result.vectors[side] = unpacked(graph, side, pair.vectors[side]);
    result.sums[side] = graph.comm().sum(std::reduce(vector.begin(), vector.end()));
  }
  last_ = to_device("diaulos::edit::authorities", result.vectors.right);
  return result;
}

}  // namespace diaulos

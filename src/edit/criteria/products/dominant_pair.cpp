#include "edit/criteria/products/dominant_pair.hpp"

#include <algorithm>

#include "centrality/measures/eigenvectors.hpp"
#include "centrality/series/logarithms.hpp"
#include "core/views.hpp"

namespace diaulos {
namespace {

/// σ₂ is only a bound, so two digits are plenty.
constexpr double second_value_tolerance = 1e-2;

/// Rounding decides a residual below this.
constexpr double finest_residual = 1e-14;

/// A warm start is not trusted below this relative gap.
constexpr double smallest_relative_gap = 0.02;

/// After the gap was found too small, σ₂ is computed again when the number of edits has doubled and
/// grown by this many more.
constexpr std::size_t patience = 8;

/// A solve from ones does not know the relative gap in advance, and aims at one this small.
constexpr double expected_gap = 1e-3;

/// A second Ritz value closer than this is a copy of σ₁, made by the loss of orthogonality.
constexpr double ghost_gap = 1e-6;

/// The error of u and v for a unit of relative residual. One of A v = σ u and Aᵀu = σ v is exact,
/// so this is Davis and Kahan's bound for AᵀA or AAᵀ.
double error_per_residual(double sigma, double second) {
  return sigma / (sigma - second) * (sigma / (sigma + second));
}

}  // namespace

void DominantPair::note_edits() {
  const auto& now = workspace_.moves();
  if (std::exchange(resets_, workspace_.resets()) != workspace_.resets()) {
    second_.reset();
    has_last_ = false;
    noted_ = now.size();
  }
  const std::vector<Move> fresh(now.data() + std::exchange(noted_, now.size()),
                                now.data() + now.size());
  for (const Edit& edit : workspace_.edits(fresh, Action::add)) {
    since_last_.emplace_back(edit.edge, edit.action == Action::add ? edit.weight : -edit.weight);
    since_refresh_.squares += edit.weight * edit.weight;
    for (const Side side : both_sides) {
      double& sum =
          since_refresh_.sums[side][side == Side::left ? edit.edge.source : edit.edge.target];
      since_refresh_.largest[side] = std::max(since_refresh_.largest[side], sum += edit.weight);
    }
  }
}

// ‖E‖² is at most the sum of the squares and, by Schur's test, at most the largest row sum times
// the largest column sum.
double DominantPair::drift() const {
  const auto [rows, columns] = since_refresh_.largest;
  return std::sqrt(std::min(since_refresh_.squares, rows * columns));
}

// A looser bound on σ₂ needs a smaller residual for the same error. Each product shrinks the
// residual by Chebyshev's factor for σ₂ / σ₁.
bool DominantPair::refresh_pays(double second) {
  const double ratio = *second_ / sigma_;
  const double gain_per_product = std::log((1 + std::sqrt(1 - ratio * ratio)) / ratio);
  products_to_spare_ -=
      std::log(error_per_residual(sigma_, second) / error_per_residual(sigma_, *second_)) /
      gain_per_product;
  return products_to_spare_ < 0;
}

void DominantPair::refresh() {
  warm_.forget();
  cold_.forget();
  const auto two = two_singular_values(workspace_.graph(), second_value_tolerance);
  workspace_.report().products += two.report.products;
  sigma_ = two.values[0];
  second_ = two.values[1] + two.residuals[1] * sigma_;
  products_to_spare_ = static_cast<double>(two.report.products);
  since_refresh_ = {};
  moves_at_refresh_ = noted_;
}

std::optional<DominantPair::Estimate> DominantPair::track(double accuracy, double needed_gap) {
  if (workspace_.graph().edges() == 0) return std::nullopt;
  note_edits();
  const bool edited = !since_last_.empty();
  const auto suffices = [&](double gap) {
    return gap >= std::max(needed_gap, smallest_relative_gap * sigma_);
  };

  double second = second_ ? *second_ + drift() : 0;
  const bool lost = !second_ || !suffices(sigma_ - second);
  if (lost || (edited && refresh_pays(second))) {
    const bool due = noted_ >= 2 * moves_at_refresh_ + patience;
    if (lost && second_ && !due && !suffices(sigma_ - *second_ - workspace_.options().edge_weight))
      return std::nullopt;
    refresh();
    second = *second_;
    if (!suffices(sigma_ - second)) return std::nullopt;
  }

  const auto pair = solve(warm_.get(workspace_, [&] { return warm_start(); }),
                          accuracy / error_per_residual(sigma_, second));
  if (suffices(pair.value - second))
    return estimate(pair, pair.value - second, error_per_residual(pair.value, second));
  has_last_ = false;
  warm_.forget();
  return std::nullopt;
}

// (A + E) v = σ u + E v, so the first product from the last v need not be made.
SvdIteration DominantPair::warm_start() {
  const Graph& graph = workspace_.graph();
  if (!has_last_) return leading_pair_iteration(graph.packed());
  // Every rank knows the few changes, so one reduction shares the terms of E v / σ.
  const int me = graph.comm().rank();
  std::vector<double> terms;
  for (const auto& [edge, change] : since_last_) {
    const auto place = graph.layout().place(edge.target);
    terms.push_back(place.rank == me ? change / sigma_ * last_.right[place.index] : 0);
  }
  graph.comm().sum(terms.data(), terms.size());
  auto& u = last_.left;
  has_last_ = false;
  auto term = terms.begin();
  for (const auto& [edge, change] : since_last_) {
    if (const auto place = graph.layout().place(edge.source); place.rank == me)
      u[place.index] += *term;
    ++term;
  }

  const auto start = uninitialized("diaulos::edit::start", graph.packed().local_size(Side::left));
  graph.pack(Side::left, to_device("diaulos::edit::hubs", u), start);
  return leading_pair_iteration(graph.packed(), Side::left, start);
}

DominantPair::Estimate DominantPair::from_ones(double accuracy) {
  note_edits();
  SvdIteration& iteration =
      cold_.get(workspace_, [&] { return leading_pair_iteration(workspace_.graph().packed()); });
  const auto pair = solve(iteration, accuracy * expected_gap);
  double gap = pair.value - iteration.second_value();
  if (!(gap > ghost_gap * pair.value)) gap = expected_gap * pair.value;
  return estimate(pair, gap, pair.value / gap);
}

LeadingPair DominantPair::solve(SvdIteration& iteration, double tolerance) {
  Workspace::Products products(workspace_);
  return leading_pair(iteration, std::max(tolerance, finest_residual), products);
}

DominantPair::Estimate DominantPair::estimate(const LeadingPair& pair, double gap,
                                              double magnification) {
  sigma_ = pair.value;
  for (const Side side : both_sides)
    last_[side] = unpacked(workspace_.graph(), side, pair.vectors[side]);
  has_last_ = true;
  since_last_.clear();
  return {sigma_, gap, last_, std::max(pair.residual, finest_residual) * magnification};
}

}  // namespace diaulos

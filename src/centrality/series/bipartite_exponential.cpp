#include "centrality/series/bipartite_exponential.hpp"

#include <algorithm>

#include "centrality/series/logarithms.hpp"
#include "core/views.hpp"
#include "krylov/bipartite/projected_gradient.hpp"

namespace diaulos {
namespace {

/// The steps grow like √(βσ₁) at worst, so this many are spent only on enormous weights.
constexpr int most_steps = 600;

/// The totals are Gauss quadratures, whose error is the square of the vectors'. This many times the
/// vectors' estimate is squared, for safety.
constexpr double quadrature_margin = 4;

BipartiteStart from_ones(const LinearMap& a, Side side) {
  return {side, filled("diaulos::centrality::ones", a.local_size(side), 1.0)};
}

}  // namespace

BipartiteExponential::BipartiteExponential(const Graph& graph, double beta, KeptVectors kept)
    : graph_(graph),
      beta_(beta),
      pair_(graph.packed(), beta,
            {from_ones(graph.packed(), Side::left), from_ones(graph.packed(), Side::right)}, kept) {
}

void BipartiteExponential::refine(double error, ProductBudget& budget) {
  pair_.refine(error, most_steps, budget);
}

void BipartiteExponential::refine_totals(double error, ProductBudget& budget) {
  refine(std::sqrt(error) / quadrature_margin, budget);
}

std::int64_t BipartiteExponential::refine(double error, std::int64_t max_products) {
  ProductBudget budget(max_products - products());
  refine(error, budget);
  return budget.used();
}

std::int64_t BipartiteExponential::refine_totals(double error, std::int64_t max_products) {
  return refine(std::sqrt(error) / quadrature_margin, max_products);
}

double BipartiteExponential::growth() const {
  return beta_ * std::max(factorisation(Side::left).norm_estimate(),
                          factorisation(Side::right).norm_estimate());
}

double BipartiteExponential::error() const {
  return std::max(pair_.error(), finest_error);
}

double BipartiteExponential::totals_error() const {
  return std::min(1.0,
                  std::max(std::pow(quadrature_margin * error(), 2), rounding_error(growth())));
}

double BipartiteExponential::left_out(Side side) const {
  return static_cast<double>(graph_.nodes() - graph_.packed().global_size(side));
}

Totals BipartiteExponential::totals() const {
  const auto total = [&](Side side) {
    const KrylovCoefficients& result = pair_.result(side);
    if (result.entries.empty()) return Scaled(left_out(side));
    return result.scale * result.entries[0] * factorisation(side).start_norm() + left_out(side);
  };
  return {total(Side::left), total(Side::right)};
}

dense::ScaledVector BipartiteExponential::vector(Side start, Side side) const {
  const KrylovCoefficients& result = pair_.result(start);
  const auto part = filled("diaulos::centrality::result", graph_.packed().local_size(side), 0.0);
  const auto coefficients = result.on(factorisation(start), side);
  if (!coefficients.empty()) factorisation(start).basis(side).combine(coefficients, part);
  const Scaled scale = result.entries.empty() ? Scaled(1) : result.scale;
  return {unpacked(graph_, side, part, start == side ? (1 / scale).value() : 0), scale};
}

LowRank BipartiteExponential::gradient(const PerSide<Scaled>& weights, double accuracy) const {
  LowRank gradient;
  gradient.error = error();
  gradient.scale = weights.left * totals().hub + weights.right * totals().authority;
  if (gradient.scale.mantissa() == 0) return gradient;
  for (const Side start : both_sides) {
    if (weights[start].mantissa() != 0 && factorisation(start).size() > 1)
      add_gradient(start, weights[start], std::max(error(), accuracy / 2), gradient);
  }
  return gradient;
}

void BipartiteExponential::add_gradient(Side start, const Scaled& weight, double negligible,
                                        LowRank& gradient) const {
  const GolubKahan& steps = factorisation(start);
  const Side other = opposite(start);
  const double norm = steps.start_norm();
  const auto [svd, top] = projected_gradient(steps, beta_, std::sqrt(left_out(start)) / norm);
  const double unit =
      (weight * Scaled::from_log(top) * (2 * beta_ * norm * norm) / gradient.scale).value();
  const int rank = static_cast<int>(
      std::count_if(svd.values.begin(), svd.values.end(),
                    [least = negligible * svd.values[0]](double value) { return value > least; }));
  const double dropped =
      rank > 0 && rank < static_cast<int>(svd.values.size()) ? svd.values[rank] / svd.values[0] : 0;
  gradient.error = std::max(gradient.error, dropped);
  gradient.noise += (error() + std::max(error(), dropped)) * unit * svd.values[0];

  const PerSide<LocalVector> parts{
      uninitialized("diaulos::centrality::factor", graph_.packed().local_size(Side::left)),
      uninitialized("diaulos::centrality::factor", graph_.packed().local_size(Side::right))};
  for (int r = 0; r < rank; ++r) {
    const double root = std::sqrt(unit * svd.values[r]);
    auto on_start = (root * svd.left).column(r);
    const double outside = left_out(start) > 0 ? on_start.back() / std::sqrt(left_out(start)) : 0;
    on_start.pop_back();
    steps.basis(start).combine(on_start, parts[start]);
    steps.basis(other).combine((root * svd.right).column(r), parts[other]);
    gradient.factors[start].push_back(unpacked(graph_, start, parts[start], outside));
    gradient.factors[other].push_back(unpacked(graph_, other, parts[other]));
  }
}

}  // namespace diaulos

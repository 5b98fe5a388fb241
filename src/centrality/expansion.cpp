#include "centrality/expansion.hpp"

#include <algorithm>
#include <diaulos/dense/decompositions.hpp>

#include "centrality/logarithms.hpp"
#include "core/views.hpp"

namespace diaulos {
namespace {

/// The steps grow like √(βσ₁) at worst, so this many are spent only on enormous weights.
constexpr int most_steps = 600;

GolubKahan from_ones(const LinearMap& a, Side side) {
  return {a,
          side,
          filled("diaulos::centrality::ones", a.local_size(side), 1.0),
          {Reorthogonalisation::none}};
}

/// ∫₀¹ z(s) z(1 − s)ᵀ ds over e^top, for z(s) = exp(sβT) e₁ with one more entry, which is constant.
dense::Matrix integrated_outer_product(const dense::Eigenpairs& pairs, double beta, double constant,
                                       double top) {
  const auto order = static_cast<int>(pairs.values.size());
  auto modes = pairs.vectors.resized(order + 1, order + 1);
  std::vector<double> rates(order + 1, -top);
  for (int k = 0; k < order; ++k) {
    rates[k] += beta * pairs.values[k];
    for (int j = 0; j < order; ++j) modes(j, k) *= pairs.vectors(0, k);
  }
  modes(order, order) = constant;
  dense::Matrix differences(order + 1, order + 1);
  for (int k = 0; k <= order; ++k) {
    for (int l = 0; l <= order; ++l) differences(k, l) = divided_exponential(rates[k], rates[l]);
  }
  return modes * differences * modes.transposed();
}

}  // namespace

Expansion::Expansion(const Graph& graph, double beta)
    : graph_(graph),
      beta_(beta),
      left_(from_ones(graph.packed(), Side::left)),
      right_(from_ones(graph.packed(), Side::right)) {
  left_.advance();  // From here on both multiply towards the same side.
  for (const Side start : both_sides) results_[start] = chain_exponential(chain(start), beta_);
}

std::int64_t Expansion::refine(double error, std::int64_t max_products) {
  const auto before = products();
  while (std::max(results_.left.error, results_.right.error) > error && products() < max_products &&
         std::max(left_.steps(), right_.steps()) < most_steps) {
    advance_together(left_, right_);
    for (const Side start : both_sides) results_[start] = chain_exponential(chain(start), beta_);
  }
  return products() - before;
}

std::int64_t Expansion::refine_totals(double error, std::int64_t max_products) {
  return refine(std::sqrt(error) / 4, max_products);
}

double Expansion::growth() const {
  return beta_ * std::max(left_.norm_estimate(), right_.norm_estimate());
}

double Expansion::error() const {
  return std::max({results_.left.error, results_.right.error, finest_error});
}

double Expansion::totals_error() const {
  return std::max(16 * error() * error(),
                  (8 + 2 * growth()) * std::numeric_limits<double>::epsilon());
}

double Expansion::left_out(Side side) const {
  return static_cast<double>(graph_.nodes() - graph_.packed().global_size(side));
}

Totals Expansion::totals() const {
  const auto total = [&](Side side) {
    const ChainVector& result = results_[side];
    if (result.entries.empty()) return Scaled(left_out(side));
    return result.scale * result.entries[0] * chain(side).start_norm() + left_out(side);
  };
  return {total(Side::left), total(Side::right)};
}

dense::ScaledVector Expansion::vector(Side start, Side side) const {
  const ChainVector& result = results_[start];
  const auto part = filled("diaulos::centrality::result", graph_.packed().local_size(side), 0.0);
  const auto coefficients = result.on(chain(start), side);
  if (!coefficients.empty()) chain(start).basis(side).combine(coefficients, part);
  const Scaled scale = result.entries.empty() ? Scaled(1) : result.scale;
  return {unpacked(graph_, side, part, start == side ? (1 / scale).value() : 0), scale};
}

LowRank Expansion::gradient(const PerSide<Scaled>& weights) const {
  LowRank gradient;
  gradient.error = error();
  gradient.scale = weights.left * totals().hub + weights.right * totals().authority;
  if (gradient.scale.mantissa() == 0) return gradient;
  for (const Side start : both_sides) {
    if (weights[start].mantissa() != 0 && chain(start).size() > 1)
      add_gradient(start, weights[start], gradient);
  }
  return gradient;
}

void Expansion::add_gradient(Side start, const Scaled& weight, LowRank& gradient) const {
  const GolubKahan& steps = chain(start);
  const Side other = opposite(start);
  const int order = steps.size();
  const double norm = steps.start_norm();
  const auto pairs = dense::eigenpairs(steps.projection(order));
  const double top = beta_ * pairs.values.back();
  const auto outer = integrated_outer_product(pairs, beta_, std::sqrt(left_out(start)) / norm, top);

  // Rows for the start's side, the last of them for the nodes left out; columns for the other side.
  const int own = (order + 1) / 2;
  dense::Matrix core(own + 1, order / 2);
  for (int c = 0; c < core.columns(); ++c) {
    for (int r = 0; r <= own; ++r) core(r, c) = outer(r < own ? 2 * r : order, 2 * c + 1);
  }
  const auto svd = dense::svd(core);
  const double unit =
      (weight * Scaled::from_log(top) * (2 * beta_ * norm * norm) / gradient.scale).value();
  gradient.noise += 2 * error() * unit * svd.values[0];

  const PerSide<LocalVector> parts{
      uninitialized("diaulos::centrality::factor", graph_.packed().local_size(Side::left)),
      uninitialized("diaulos::centrality::factor", graph_.packed().local_size(Side::right))};
  for (int r = 0;
       r < static_cast<int>(svd.values.size()) && svd.values[r] > error() * svd.values[0]; ++r) {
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

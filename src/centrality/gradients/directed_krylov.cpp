#include "centrality/gradients/directed_krylov.hpp"

#include <algorithm>
#include <cmath>
#include <diaulos/dense/decompositions.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "centrality/gradients/small_exponential.hpp"
#include "centrality/series/logarithms.hpp"
#include "core/views.hpp"
#include "krylov/first_rank.hpp"

namespace diaulos {
namespace {

/// The exponential is not restarted. Its steps grow like √(βρ) on most graphs.
constexpr int most_exponential_steps = 120;

/// The Perron iteration restarts after this many steps, up to this many times.
constexpr int steps_per_cycle = 16;
constexpr int most_perron_cycles = 8;

/// exp(tH) for t ‖H‖ this large keeps only the rightmost eigenvalue, down to a gap of 10⁻⁶.
constexpr double long_time = 3e7;

/// The coefficients of a result in the basis, and how far the result is from its goal.
struct Projected {
  std::vector<double> coefficients;
  double residual = 1;
  double scalar = 0;
};

/// Takes steps until `solve(H, coupling)` leaves a residual within the target, or there are `most`.
template <class Solve>
Projected advance_until(Arnoldi& steps, const Communicator& comm, double target, int most,
                        ProductBudget& budget, const Solve& solve) {
  for (;;) {
    // A projected problem costs more than a product on a small graph, so some steps go unchecked.
    for (int k = std::max(2, steps.steps() / 6); k > 0; --k) {
      steps.advance();
      budget.charge();
      const int order = steps.steps();
      if (steps.broke_down() || steps.coupling(order) <= 1e-13 * steps.hessenberg(order).one_norm())
        most = order;
      if (order >= most) break;
    }
    const int order = steps.steps();
    Projected found{std::vector<double>(order)};
    solve_on_first_rank(comm, {found.coefficients, found.residual, found.scalar},
                        [&] { found = solve(steps.hessenberg(order), steps.coupling(order)); });
    if (found.residual <= target || order >= most || budget.spent()) return found;
  }
}

/// exp(H) e₁ with length 1, and the logarithm of its true length.
Projected unit_exponential(dense::Matrix h) {
  const auto power = rescaled_exponential(std::move(h));
  Projected result{power.matrix.column(0)};
  const double length = dense::norm(result.coefficients);
  for (double& entry : result.coefficients) entry = length > 0 ? entry / length : 0;
  result.scalar = power.log_scale + std::log(length);
  return result;
}

}  // namespace

DirectedExponential::DirectedExponential(const LinearMap& a, double beta,
                                         const PerSide<LocalVector>& starts)
    : beta_(beta) {
  for (const Side side : both_sides) {
    runs_[side] = std::make_unique<Run>(a, opposite(side));
    runs_[side]->start_norm = runs_[side]->steps.reset(starts[side]);
  }
}

void DirectedExponential::refine(double error, ProductBudget& budget) {
  for (const Side side : both_sides) {
    Run& run = *runs_[side];
    if (run.error <= error || run.ended) continue;
    const auto found = advance_until(run.steps, run.map.comm(), error, most_exponential_steps,
                                     budget, [&](const dense::Matrix& h, double coupling) {
                                       // What leaks out of the basis at the end. Earlier leaks are
                                       // smaller, as they are made of walks of at least as many
                                       // steps in less time.
                                       Projected result = unit_exponential(beta_ * h);
                                       result.residual =
                                           beta_ * coupling * std::abs(result.coefficients.back());
                                       return result;
                                     });
    run.result = found.coefficients;
    run.log_scale = found.scalar;
    run.ended = found.residual > error || run.steps.broke_down();
    run.error = std::clamp(found.residual, rounding_error(std::abs(found.scalar)), 1.0);
  }
}

double DirectedExponential::cosine() const {
  const Run& run = *runs_.right;
  const auto overlaps = run.steps.basis().inner_products(runs_.left->steps.basis().column(0),
                                                         static_cast<int>(run.result.size()));
  return std::inner_product(overlaps.begin(), overlaps.end(), run.result.begin(), 0.0);
}

Scaled DirectedExponential::value() const {
  return Scaled::from_log(runs_.right->log_scale) *
         (std::max(0.0, cosine()) * runs_.left->start_norm * runs_.right->start_norm);
}

double DirectedExponential::value_error() const {
  return runs_.right->error / std::max(cosine(), runs_.right->error);
}

// The integral in the two bases is the corner of exp([βH e₁e₁ᵀ; 0 βKᵀ]) (Van Loan, 1978).
LowRank DirectedExponential::gradient() const {
  const PerSide<int> orders{runs_.left->steps.steps(), runs_.right->steps.steps()};
  const int least = std::min(orders.left, orders.right);
  dense::Svd svd{std::vector<double>(least), dense::Matrix(orders.left, least),
                 dense::Matrix(orders.right, least)};
  double log_scale = 0;
  solve_on_first_rank(runs_.left->map.comm(), {svd.values, svd.left, svd.right, log_scale}, [&] {
    auto joint = (beta_ * runs_.left->steps.hessenberg(orders.left))
                     .resized(orders.left + orders.right, orders.left + orders.right);
    const auto other = runs_.right->steps.hessenberg(orders.right);
    for (int c = 0; c < orders.right; ++c) {
      for (int r = 0; r < orders.right; ++r)
        joint(orders.left + r, orders.left + c) = beta_ * other(c, r);
    }
    joint(0, orders.left) = 1;
    const auto power = rescaled_exponential(std::move(joint));
    dense::Matrix core(orders.left, orders.right);
    for (int c = 0; c < orders.right; ++c) {
      for (int r = 0; r < orders.left; ++r) core(r, c) = power.matrix(r, orders.left + c);
    }
    svd = dense::svd(std::move(core));
    log_scale = power.log_scale;
  });

  LowRank gradient;
  gradient.scale = Scaled::from_log(log_scale) *
                   (beta_ * svd.values[0] * runs_.left->start_norm * runs_.right->start_norm);
  gradient.error = error();
  gradient.noise = 3 * error();
  for (int r = 0; r < least && (r == 0 || svd.values[r] > error() * svd.values[0]); ++r) {
    for (const Side side : both_sides) {
      const Basis& basis = runs_[side]->steps.basis();
      const auto factor = uninitialized("diaulos::centrality::factor", basis.length());
      const double root = std::sqrt(svd.values[r] / svd.values[0]);
      basis.combine((root * (side == Side::left ? svd.left : svd.right)).column(r), factor);
      gradient.factors[side].push_back(to_host(factor));
    }
  }
  return gradient;
}

void refine_perron_estimate(const LinearMap& a, Side to, double residual, PerronEstimate& estimate,
                            ProductBudget& budget) {
  const auto rightmost = [](const dense::Matrix& h, double coupling) {
    const double size = h.one_norm();
    Projected pair = unit_exponential((size > 0 ? long_time / size : 1) * h);
    auto& y = pair.coefficients;
    if (y[0] < 0) std::transform(y.begin(), y.end(), y.begin(), std::negate<>());
    auto rest = (h * dense::Matrix::from_column(y)).column(0);
    pair.scalar = std::inner_product(y.begin(), y.end(), rest.begin(), 0.0);
    for (std::size_t k = 0; k < y.size(); ++k) rest[k] -= pair.scalar * y[k];
    rest.push_back(coupling * y.back());
    pair.residual = pair.scalar > 0 ? dense::norm(rest) / pair.scalar : 1;
    return pair;
  };
  const OrientedMap map(a, to);
  Arnoldi steps(map);
  for (int cycle = 0; cycle < most_perron_cycles && estimate.residual > residual && !budget.spent();
       ++cycle) {
    if (!(steps.reset(estimate.vector) > 0)) return;
    const auto pair = advance_until(steps, a.comm(), residual, steps_per_cycle, budget, rightmost);
    steps.basis().combine(pair.coefficients, estimate.vector);
    estimate.value = pair.scalar;
    estimate.residual = pair.residual;
    if (steps.steps() < steps_per_cycle) return;
  }
}

}  // namespace diaulos

#include "centrality/krylov_tail.hpp"

#include <algorithm>
#include <diaulos/krylov/local_vector.hpp>

#include "centrality/chain_series.hpp"
#include "centrality/logarithms.hpp"

namespace diaulos {
namespace {

/// The first look at the nodes comes when the error in norm is this far below the tolerance. A look
/// costs about as much as two steps.
constexpr double first_look = 0.03;

/// If a node's error is still this large by then, more terms will help sooner than more steps.
constexpr double hopeless_error = 1e-2;

/// bound += weight · |q|
void add_magnitudes(const LocalVector& bound, double weight, const LocalVector& q) {
  for_each_index(
      "diaulos::centrality::error_bound", q.size(),
      KOKKOS_LAMBDA(std::int64_t i) { bound(i) += weight * std::fabs(q(i)); });
}

/// Adds e^log_scale · tail to the sums in `logs`, raises each node's entry of `errors` to
/// e^log_scale · bound over its sum, and returns the largest of these.
double add_tail(const LocalVector& logs, double log_scale, const LocalVector& tail,
                const LocalVector& bound, const LocalVector& errors) {
  double worst = 0;
  Kokkos::parallel_reduce(
      "diaulos::centrality::add_tail", Range(0, logs.size()),
      KOKKOS_LAMBDA(std::int64_t i, double& most) {
        double error = 0;
        const double head = logs(i);
        if (tail(i) > 0) logs(i) = log_add(head, log_scale + std::log(tail(i)));
        if (tail(i) > 0 && logs(i) > head + 1) {
          error = bound(i) / tail(i);
        } else if (bound(i) > 0) {
          error = std::exp(log_scale + std::log(bound(i)) - logs(i));
        }
        if (error > errors(i)) errors(i) = error;
        if (error > most) most = error;
      },
      Kokkos::Max<double>(worst));
  return std::max(worst, 0.0);
}

/// One series with the factorisation that continues it.
class Continuation {
 public:
  Continuation(const LinearMap& a, const WalkSeries& series, double beta)
      : chain(a, {Reorthogonalisation::none}), series_(series), beta_(beta) {
    const auto start = uninitialized("diaulos::centrality::start", a.local_size(series.side()));
    scale_ = series.scaled_term(start, whole);
    chain.reset(series.side(), start);
  }

  /// Solves the projected problem, and returns the error in norm.
  double project() {
    tail_ = series_tail(chain, beta_, series_.order());
    return tail_.error;
  }

  /// The logarithms of the sums on one side. Raises `errors` and `worst` to their errors.
  LocalVector sums(Side side, const LocalVector& errors, double& worst) const {
    auto logs = series_.log_sums(side);
    const auto coefficients = tail_.on(chain, side);
    if (coefficients.empty()) return logs;
    const Basis& basis = chain.basis(side);
    const auto tail = uninitialized("diaulos::centrality::tail", logs.size());
    basis.combine(coefficients, tail);

    // Rounding leaves a few units in the last place of every term, whatever cancels among them.
    const double rounding = 8 * std::numeric_limits<double>::epsilon();
    const double residual = chain.exhausted() ? 0 : std::max(1.0, beta_ * chain.norm_estimate());
    const bool has_last = chain.side(chain.size() - 1) == side;
    const auto bound = filled("diaulos::centrality::bound", logs.size(), 0.0);
    for (std::size_t j = 0; j < coefficients.size(); ++j) {
      // The bound on the last vector's side covers both. The other side's last term, unless it is
      // the
      // leading one, only serves to tell which nodes are in doubt.
      const double last_weight = has_last ? residual : (j > 0 ? std::min(residual, 1.0) : 0);
      const double truncation = j + 1 < coefficients.size() ? 0 : last_weight;
      add_magnitudes(bound, (rounding + truncation) * coefficients[j],
                     basis.column(static_cast<int>(j)));
    }
    if (chain.exhausted() && !has_last)
      add_magnitudes(bound, beta_ * tail_.entries.back(), last_residual());
    worst = std::max(worst, add_tail(logs, (scale_ * tail_.scale).log(), tail, bound, errors));
    return logs;
  }

  GolubKahan chain;
  bool whole = true;

 private:
  /// What an exhausted chain took for zero. It is negligible in norm, but need not be at every
  /// node.
  LocalVector last_residual() const {
    const int last = chain.size() - 1;
    const Side to = opposite(chain.side(last));
    auto residual = uninitialized("diaulos::centrality::residual", chain.map().local_size(to));
    chain.map().multiply(to, chain.vector(last), residual);
    add_scaled(residual, -chain.couplings()[last], chain.vector(last - 1));
    return residual;
  }

  const WalkSeries& series_;
  double beta_;
  Scaled scale_;
  ChainVector tail_;
};

}  // namespace

TailResult complete_by_krylov(const LinearMap& a, const PerSide<const WalkSeries*>& series,
                              const SeriesOptions& options, int max_steps) {
  Continuation left(a, *series.left, options.beta);
  Continuation right(a, *series.right, options.beta);
  const bool whole = left.whole && right.whole;
  TailResult result;
  for (double look_at = first_look * options.tolerance;;) {
    advance_together(left.chain, right.chain);
    const bool last =
        ++result.steps >= max_steps || (left.chain.exhausted() && right.chain.exhausted());
    const double in_norm = std::max(left.project(), right.project());
    if (in_norm > look_at && !last) continue;

    double worst = 0;
    for (const Side side : both_sides) {
      result.errors[side] =
          filled("diaulos::centrality::errors", a.local_size(side), whole ? 0.0 : 1.0);
      result.logs.left[side] = left.sums(side, result.errors[side], worst);
      result.logs.right[side] = right.sums(side, result.errors[side], worst);
    }
    const double before = result.worst_error;
    result.worst_error = std::max(a.comm().max(worst), whole ? 0.0 : 1.0);
    result.products = left.chain.steps() + right.chain.steps();
    const bool stalled = before > 0 && result.worst_error > before / 2;
    if (result.worst_error <= options.tolerance / 2 || result.worst_error > hopeless_error ||
        stalled || last) {
      return result;
    }
    look_at = in_norm * options.tolerance / (8 * result.worst_error);
  }
}

}  // namespace diaulos

#include "centrality/krylov_tail.hpp"

#include <algorithm>
#include <diaulos/krylov/local_vector.hpp>

#include "centrality/chain_series.hpp"
#include "centrality/logarithms.hpp"
#include "core/blocks.hpp"
#include "core/views.hpp"

namespace diaulos {
namespace {

/// The first look at the nodes comes when the error in norm is this far below the tolerance. A look
/// costs about as much as a step.
constexpr double first_look = 0.03;

/// If a node's error is still this large by then, more terms will help sooner than more steps.
constexpr double hopeless_error = 1e-2;

/// A vector that adds coefficient · q to the tail, and doubt · |q| to the bound on its error.
struct TailPart {
  const double* q;
  double coefficient;
  double doubt;
};

DIAULOS_BLOCK_FUNCTION void add_part_block(int n, const double* q, double coefficient, double doubt,
                                           double* tail, double* bound) {
#pragma omp simd
  for (int i = 0; i < n; ++i) {
    tail[i] += coefficient * q[i];
    bound[i] += doubt * std::fabs(q[i]);
  }
}

/// Sets `logs` to the logarithms of heads + e^log_scale · tail, raises each node's entry of
/// `errors` to e^log_scale · bound over that sum, and returns the largest of these. No head
/// matters beside a tail above e^log_ceiling.
template <class Heads>
double add_tail(const Heads& heads, double log_ceiling, double log_scale,
                const std::vector<TailPart>& tail_parts, const LocalVector& logs,
                const LocalVector& errors) {
  const auto parts = to_device("diaulos::centrality::tail_parts", tail_parts);
  const std::int64_t length = logs.extent(0);
  double worst = 0;
  Kokkos::parallel_reduce(
      "diaulos::centrality::add_tail", blocks::covering(length),
      KOKKOS_LAMBDA(std::int64_t block, double& most) {
        const std::int64_t at = block * blocks::rows;
        const int n = blocks::size(block, length);
        double tail[blocks::rows] = {};
        double bound[blocks::rows] = {};
        for (std::size_t j = 0; j < parts.size(); ++j)
          add_part_block(n, parts(j).q + at, parts(j).coefficient, parts(j).doubt, tail, bound);
        for (int i = 0; i < n; ++i) {
          const double rest = tail[i] > 0 ? log_scale + std::log(tail[i]) : log_of_zero;
          const double head = rest > log_ceiling ? log_of_zero : logarithm(heads(at + i));
          const double sum = logs(at + i) = log_add(head, rest);
          double error = 0;
          if (sum > head + 1) {
            error = bound[i] / tail[i];
          } else if (bound[i] > 0) {
            error = std::exp(log_scale + std::log(bound[i]) - sum);
          }
          if (error > errors(at + i)) errors(at + i) = error;
          if (error > most) most = error;
        }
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
    const auto coefficients = tail_.on(chain, side);
    if (coefficients.empty()) return series_.log_sums(side);

    // Rounding leaves a few units in the last place of every term, whatever cancels among them.
    const double rounding = 8 * std::numeric_limits<double>::epsilon();
    std::vector<TailPart> parts;
    for (const double coefficient : coefficients) {
      const LocalVector& q = chain.basis(side).column(static_cast<int>(parts.size()));
      parts.push_back({q.data(), coefficient, rounding * coefficient});
    }

    // The bound on the last vector's side covers both. The other side's last term, unless it is the
    // leading one, only serves to tell which nodes are in doubt.
    const double residual = chain.exhausted() ? 0 : std::max(1.0, beta_ * chain.norm_estimate());
    const bool has_last = chain.side(chain.size() - 1) == side;
    if (has_last || parts.size() > 1)
      parts.back().doubt += (has_last ? residual : std::min(residual, 1.0)) * coefficients.back();
    LocalVector left_over;
    if (chain.exhausted() && !has_last) {
      left_over = last_residual();
      parts.push_back({left_over.data(), 0, beta_ * tail_.entries.back()});
    }

    constexpr double beyond_rounding = 40;
    auto logs = uninitialized("diaulos::centrality::logs", errors.size());
    worst = std::max(worst, series_.with_sums(side, [&](const auto& heads) {
      return add_tail(heads, series_.total().log() + beyond_rounding, (scale_ * tail_.scale).log(),
                      parts, logs, errors);
    }));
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
    // The errors fall together. Aim a little below the mark, and far enough to tell a stall.
    look_at = in_norm * std::min(0.25, options.tolerance / (3 * result.worst_error));
  }
}

}  // namespace diaulos

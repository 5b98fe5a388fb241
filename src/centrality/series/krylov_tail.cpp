#include "centrality/series/krylov_tail.hpp"

#include <algorithm>
#include <diaulos/krylov/local_vector.hpp>

#include "centrality/series/logarithms.hpp"
#include "core/blocks.hpp"
#include "core/views.hpp"
#include "krylov/bipartite/paired_golub_kahan.hpp"

namespace diaulos {
namespace {

/// The nodes' errors are first estimated when the error in norm is this share of the tolerance. An
/// estimate costs about as much as a step.
constexpr double first_node_check = 0.03;

/// If a node's error is then still this large, more terms of the series help sooner than more
/// steps.
constexpr double hopeless_error = 1e-2;

/// The rounding error of each coefficient · q, which stays whatever cancels among them.
constexpr double tail_rounding = 8 * std::numeric_limits<double>::epsilon();

/// A vector that adds coefficient · q to the tail, and uncertainty · |q| to the bound on its error.
struct TailPart {
  const double* q;
  double coefficient;
  double uncertainty;
};

DIAULOS_BLOCK_FUNCTION void add_part_block(int n, const double* q, double coefficient,
                                           double uncertainty, double* tail, double* bound) {
#pragma omp simd
  for (int i = 0; i < n; ++i) {
    tail[i] += coefficient * q[i];
    bound[i] += uncertainty * std::fabs(q[i]);
  }
}

/// Sets logs = log(heads + e^log_scale · tail), where the heads are the series' sums so far. Raises
/// each node's `errors` to e^log_scale · bound / e^logs, and returns the largest of these. A tail
/// above e^log_ceiling dwarfs every head.
template <class Heads>
double add_tail(const Heads& heads, double log_ceiling, double log_scale,
                const std::vector<TailPart>& tail_parts, const LocalVector& logs,
                const Array<float>& errors) {
  const auto parts = to_device("diaulos::centrality::tail_parts", tail_parts);
  const std::int64_t length = logs.extent(0);
  double worst = 0;
  parallel::reduce_blocks(
      "diaulos::centrality::add_tail", length,
      KOKKOS_LAMBDA(std::int64_t block, double& most) {
        const std::int64_t at = block * blocks::rows;
        const int n = blocks::size(block, length);
        double tail[blocks::rows] = {};
        double bound[blocks::rows] = {};
        for (std::size_t j = 0; j < parts.size(); ++j)
          add_part_block(n, parts(j).q + at, parts(j).coefficient, parts(j).uncertainty, tail,
                         bound);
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
          if (error > errors(at + i)) errors(at + i) = static_cast<float>(error < 1 ? error : 1);
          if (error > most) most = error;
        }
      },
      Kokkos::Max<double>(worst));
  return std::max(worst, 0.0);
}

/// One series with the factorisation that continues it.
class Continuation {
 public:
  Continuation(const TaylorSeries& series, double beta) : series_(series), beta_(beta) {}

  /// The series' latest term, scaled. Collective.
  BipartiteStart start(const LinearMap& a) {
    const auto term = uninitialized("diaulos::centrality::start", a.local_size(series_.side()));
    scale_ = series_.scaled_term(term, whole_);
    return {series_.side(), term, series_.order()};
  }
  /// Whether no entry of the start underflowed.
  bool whole() const { return whole_; }

  /// The logarithms of the sums on one side. Raises `errors` and `worst` to their errors.
  LocalVector sums(const GolubKahan& factorisation, const KrylovCoefficients& tail, Side side,
                   const Array<float>& errors, double& worst, ProductBudget& budget) const {
    const auto coefficients = tail.on(factorisation, side);
    if (coefficients.empty()) return series_.log_sums(side);

    std::vector<TailPart> parts;
    for (const double coefficient : coefficients) {
      const LocalVector& q = factorisation.basis(side).column(static_cast<int>(parts.size()));
      parts.push_back({q.data(), coefficient, tail_rounding * coefficient});
    }

    // The residual lies on the last vector's side, and its largest relative size there bounds the
    // errors on both sides. On the other side the last term, unless it is the only one, shows
    // which nodes those errors reach.
    const double residual =
        factorisation.exhausted() ? 0 : std::max(1.0, beta_ * factorisation.norm_estimate());
    const bool has_last = factorisation.side(factorisation.size() - 1) == side;
    if (has_last || parts.size() > 1)
      parts.back().uncertainty +=
          (has_last ? residual : std::min(residual, 1.0)) * coefficients.back();
    LocalVector neglected;
    if (factorisation.exhausted() && !has_last) {
      neglected = neglected_residual(factorisation, budget);
      parts.push_back({neglected.data(), 0, beta_ * tail.entries.back()});
    }

    auto logs = uninitialized("diaulos::centrality::logs", errors.size());
    worst = std::max(worst, series_.with_sums(side, [&](const auto& heads) {
      return add_tail(heads, series_.total().log() - log_below_rounding,
                      (scale_ * tail.scale).log(), parts, logs, errors);
    }));
    return logs;
  }

 private:
  /// The vector that the factorisation took for zero at its breakdown. It is negligible in norm,
  /// but need not be at every node.
  static LocalVector neglected_residual(const GolubKahan& factorisation, ProductBudget& budget) {
    const int last = factorisation.size() - 1;
    const Side to = opposite(factorisation.side(last));
    auto residual =
        uninitialized("diaulos::centrality::residual", factorisation.map().local_size(to));
    factorisation.map().multiply(to, factorisation.vector(last), residual);
    budget.charge();
    add_scaled(residual, -factorisation.couplings()[last], factorisation.vector(last - 1));
    return residual;
  }

  const TaylorSeries& series_;
  double beta_;
  Scaled scale_;
  bool whole_ = true;
};

}  // namespace

TailResult complete_by_krylov(const LinearMap& a, const PerSide<const TaylorSeries*>& series,
                              const SeriesOptions& options, int max_steps, ProductBudget& budget) {
  PerSide<Continuation> tails{{*series.left, options.beta}, {*series.right, options.beta}};
  PairedGolubKahan pair(a, options.beta, {tails.left.start(a), tails.right.start(a)});
  const double least_error = tails.left.whole() && tails.right.whole() ? 0 : 1;
  TailResult result;
  for (double target = first_node_check * options.tolerance;;) {
    const bool reached = pair.refine(target, max_steps, budget);
    result.steps = pair.steps();
    result.cut_short = pair.error() > options.tolerance;

    double worst = pair.steps() == 0 && !pair.exhausted() ? 1 : least_error;
    for (const Side side : both_sides) {
      result.errors[side] = filled("diaulos::centrality::errors", a.local_size(side),
                                   static_cast<float>(least_error));
      for (const Side start : both_sides) {
        result.logs[start][side] = tails[start].sums(pair.factorisation(start), pair.result(start),
                                                     side, result.errors[side], worst, budget);
      }
    }
    const double before = result.worst_error;
    result.worst_error = a.comm().max(worst);
    const bool stalled = before > 0 && result.worst_error > before / 2;
    if (result.worst_error <= tail_share * options.tolerance ||
        result.worst_error > hopeless_error || stalled || !reached || pair.exhausted()) {
      return result;
    }
    // The nodes' errors fall with the error in norm. Aim at a third of the tolerance, and at least
    // four times lower, so that a stall shows.
    target = pair.error() * std::min(0.25, options.tolerance / (3 * result.worst_error));
  }
}

}  // namespace diaulos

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

/// One series' tail at the nodes of one side: `scale` times the sum of the parts.
struct TailSum {
  Scaled scale;
  std::vector<TailPart> parts;
  LocalVector neglected;  ///< Holds the vector of a part that is none of the basis'.
};

/// The tail and the bound on its error, in one block of the nodes.
struct TailBlock {
  KOKKOS_INLINE_FUNCTION TailBlock(const Array<TailPart>& parts, std::int64_t at, int n) {
    for (std::size_t j = 0; j < parts.size(); ++j)
      add_part_block(n, parts(j).q + at, parts(j).coefficient, parts(j).uncertainty, tail, bound);
  }

  double tail[blocks::rows] = {};
  double bound[blocks::rows] = {};
};

/// Divides by a number beyond the range of a double. A quotient may come out too small, never too
/// large.
class InUnitsOf {
 public:
  explicit InUnitsOf(const Scaled& unit)
      : shift_(
            static_cast<int>(std::min<std::int64_t>(unit.exponent(), -Wide::exponent_of_zero / 2))),
        half_(std::ldexp(1.0, std::min(-shift_ / 2, 1000))),
        rest_(std::ldexp(1 / unit.mantissa(), std::min(-shift_ + shift_ / 2, 1000))),
        mantissa_(unit.mantissa()) {}

  KOKKOS_INLINE_FUNCTION double operator()(double value) const { return value * half_ * rest_; }
  KOKKOS_INLINE_FUNCTION double operator()(const Wide& value) const {
    return value.over(shift_) / mantissa_;
  }

 private:
  int shift_;
  double half_;
  double rest_;
  double mantissa_;
};

/// Raises each node's `errors` to bound / (head + tail), where the head is the series' sum so far,
/// and returns the largest such ratio. Where the tail exceeds (e − 1) · head, it is bound / tail.
template <class Heads>
double raise_errors(const Heads& heads, const TailSum& sum, const Array<float>& errors) {
  const auto parts = to_device("diaulos::centrality::tail_parts", sum.parts);
  const InUnitsOf in_units(sum.scale);
  const std::int64_t length = errors.extent(0);
  double worst = 0;
  parallel::reduce_blocks(
      "diaulos::centrality::tail_errors", length,
      KOKKOS_LAMBDA(std::int64_t block, double& most) {
        const std::int64_t at = block * blocks::rows;
        const int n = blocks::size(block, length);
        const TailBlock rest(parts, at, n);
        for (int i = 0; i < n; ++i) {
          const double head = in_units(heads(at + i));
          const double tail = rest.tail[i] > 0 ? rest.tail[i] : 0;
          const double whole = tail > (M_E - 1) * head ? tail : head + tail;
          const double error = rest.bound[i] > 0 ? rest.bound[i] / whole : 0;
          if (error > errors(at + i)) errors(at + i) = static_cast<float>(error < 1 ? error : 1);
          if (error > most) most = error;
        }
      },
      Kokkos::Max<double>(worst));
  return std::max(worst, 0.0);
}

/// Sets logs = log(heads + tail). `logs` may be one of the parts' vectors. A tail above
/// e^log_ceiling dwarfs every head.
template <class Heads>
void add_tail(const Heads& heads, double log_ceiling, const TailSum& sum, const LocalVector& logs) {
  const auto parts = to_device("diaulos::centrality::tail_parts", sum.parts);
  const double log_scale = sum.scale.log();
  const std::int64_t length = logs.extent(0);
  parallel::for_blocks(
      "diaulos::centrality::add_tail", length, KOKKOS_LAMBDA(std::int64_t block) {
        const std::int64_t at = block * blocks::rows;
        const int n = blocks::size(block, length);
        const TailBlock rest(parts, at, n);
        for (int i = 0; i < n; ++i) {
          const double tail = rest.tail[i] > 0 ? log_scale + std::log(rest.tail[i]) : log_of_zero;
          logs(at + i) = log_add(tail > log_ceiling ? log_of_zero : logarithm(heads(at + i)), tail);
        }
      });
}

double smallest_positive(const LocalVector& x) {
  double smallest = 0;
  parallel::reduce_indices(
      "diaulos::centrality::smallest", x.size(),
      KOKKOS_LAMBDA(std::int64_t i, double& least) {
        if (x(i) > 0 && x(i) < least) least = x(i);
      },
      Kokkos::Min<double>(smallest));
  return smallest;
}

/// One series with the factorisation that continues it.
class Continuation {
 public:
  Continuation(TaylorSeries& series, double beta) : series_(series), beta_(beta) {}

  /// The series' latest term, scaled. Collective.
  BipartiteStart start(const LinearMap& a) {
    const auto term = uninitialized("diaulos::centrality::start", a.local_size(series_.side()));
    scale_ = series_.scaled_term(term, whole_);
    smallest_ = smallest_positive(term);
    return {series_.side(), term, series_.order()};
  }
  /// Whether no entry of the start underflowed.
  bool whole() const { return whole_; }

  /// Frees the series' latest term, where the factorisation's first vector can give it back.
  void lend_term(const GolubKahan& factorisation) {
    lent_term_ = scale_ == 1 && factorisation.size() > 0 &&
                 smallest_ / factorisation.start_norm() > std::numeric_limits<double>::min();
    if (lent_term_) series_.replace_term({});
  }
  void return_term(const GolubKahan& factorisation) {
    if (!lent_term_) return;
    const LocalVector& first = factorisation.vector(0);
    const auto term = uninitialized("diaulos::centrality::term", first.size());
    assign_scaled(term, factorisation.start_norm(), first);
    series_.replace_term(term);
  }

  /// Takes this tail on one side. Raises `errors` to those of its sums, and returns the largest.
  double assess(const GolubKahan& factorisation, const KrylovCoefficients& tail, Side side,
                const Array<float>& errors, ProductBudget& budget) {
    const auto coefficients = tail.on(factorisation, side);
    TailSum& sum = sums_[side] = {scale_ * tail.scale, {}, {}};
    if (coefficients.empty()) return 0;

    auto& parts = sum.parts;
    for (const double coefficient : coefficients) {
      const LocalVector& q = factorisation.basis(side).column(static_cast<int>(parts.size()));
      parts.push_back({q.data(), coefficient, tail_rounding * coefficient});
    }

    // The residual is a multiple of the last basis vector, which lies on one side. Its largest size
    // relative to a node's score bounds the relative errors on both sides. On the other side, that
    // side's last basis vector, if it has several, shows which nodes the errors reach.
    const double residual =
        factorisation.exhausted() ? 0 : std::max(1.0, beta_ * factorisation.norm_estimate());
    const bool has_last = factorisation.side(factorisation.size() - 1) == side;
    if (has_last || parts.size() > 1)
      parts.back().uncertainty +=
          (has_last ? residual : std::min(residual, 1.0)) * coefficients.back();
    if (factorisation.exhausted() && !has_last) {
      sum.neglected = neglected_residual(factorisation, budget);
      parts.push_back({sum.neglected.data(), 0, beta_ * tail.entries.back()});
    }
    return series_.with_sums(side,
                             [&](const auto& heads) { return raise_errors(heads, sum, errors); });
  }

  /// The logarithms of the sums on one side, with the tail last assessed. They take the place of a
  /// vector of the basis, which is of no use afterwards.
  LocalVector logs(const GolubKahan& factorisation, Side side) const {
    if (sums_[side].parts.empty()) return series_.log_sums(side);
    const LocalVector& found = factorisation.basis(side).column(0);
    series_.with_sums(side, [&](const auto& heads) {
      add_tail(heads, series_.total().log() - log_below_rounding, sums_[side], found);
    });
    return found;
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

  TaylorSeries& series_;
  double beta_;
  Scaled scale_;
  bool whole_ = true;
  double smallest_ = 0;  // Of this rank's entries of the start that are not zero.
  bool lent_term_ = false;
  PerSide<TailSum> sums_;
};

}  // namespace

TailResult complete_by_krylov(const LinearMap& a, const PerSide<TaylorSeries*>& series,
                              const SeriesOptions& options, int max_steps, ProductBudget& budget) {
  PerSide<Continuation> tails{{*series.left, options.beta}, {*series.right, options.beta}};
  PairedGolubKahan pair(a, options.beta, {tails.left.start(a), tails.right.start(a)});
  const double least_error = tails.left.whole() && tails.right.whole() ? 0 : 1;
  TailResult result;
  for (const Side side : both_sides) {
    tails[side].lend_term(pair.factorisation(side));
    result.errors[side] = uninitialized<float>("diaulos::centrality::errors", a.local_size(side));
  }
  for (double target = first_node_check * options.tolerance;;) {
    const bool reached = pair.refine(target, max_steps, budget);
    result.steps = pair.steps();
    result.cut_short = pair.error() > options.tolerance;

    double worst = pair.steps() == 0 && !pair.exhausted() ? 1 : least_error;
    for (const Side side : both_sides) {
      fill(result.errors[side], static_cast<float>(least_error));
      for (const Side start : both_sides) {
        worst = std::max(worst, tails[start].assess(pair.factorisation(start), pair.result(start),
                                                    side, result.errors[side], budget));
      }
    }
    const double before = result.worst_error;
    result.worst_error = a.comm().max(worst);
    const bool stalled = before > 0 && result.worst_error > before / 2;
    if (result.meets(options.tolerance) || result.worst_error > hopeless_error || stalled ||
        !reached || pair.exhausted()) {
      break;
    }
    // The nodes' errors fall with the error in norm. Aim at a third of the tolerance, and at least
    // four times lower, so that a stall shows.
    target = pair.error() * std::min(0.25, options.tolerance / (3 * result.worst_error));
  }
  for (const Side start : both_sides) {
    if (!result.meets(options.tolerance)) tails[start].return_term(pair.factorisation(start));
    for (const Side side : both_sides)
      result.logs[start][side] = tails[start].logs(pair.factorisation(start), side);
  }
  return result;
}

}  // namespace diaulos

// exp(tA) b = e^(−c) exp(tA + cI) b, where c makes tA + cI non-negative. Nothing cancels in the
// Taylor series, so its error is small beside each entry, however ill-conditioned the problem is in
// norm. Data of both signs are the difference of two such problems.
#include <algorithm>
#include <diaulos/krylov/local_vector.hpp>

#include "krylov/checks.hpp"
#include "krylov/methods/method.hpp"
#include "krylov/methods/positive_series/taylor_series.hpp"
#include "krylov/problem/extended_map.hpp"
#include "krylov/vectors/kernels.hpp"

namespace diaulos {
namespace {

/// Past this growth in e-folds, an entry that underflows may come to matter. Each entry then has an
/// exponent of its own, at about this many times the cost.
constexpr double widest_plain_growth = 550;
constexpr double wide_cost = 20;

/// c, with a little more, so that rounding leaves the diagonal positive.
double shift_for(Task& task, double t) {
  const EntrySummary& entries = *task.problem.entries();
  return std::max(-t * (t > 0 ? entries.least_diagonal : entries.greatest_diagonal), 0.0) *
         (1 + 0x1p-20);
}

/// The part of sign · x that is positive. It is empty if x has none.
std::optional<LocalVector> positive_part(WorkingOperator& a, double sign,
                                         const ConstLocalVector& x) {
  const LocalVector part = a.vector();
  for_each_index(
      "diaulos::krylov::positive_part", x.size(),
      KOKKOS_LAMBDA(std::int64_t i) { part(i) = sign * x(i) > 0 ? sign * x(i) : 0; });
  return a.comm().max(kernels::largest_magnitude(part)) > 0 ? std::optional(part) : std::nullopt;
}

Evolution positive_part(WorkingOperator& a, double sign, const Evolution& whole) {
  Evolution part;
  if (const auto y = whole.start ? positive_part(a, sign, whole.start->entries) : std::nullopt)
    part.start = {*y, whole.start->scale, norm(a.comm(), *y)};
  for (const Forcing& term : whole.forcing) {
    if (const auto w = positive_part(a, term.weight < 0 ? -sign : sign, term.vector))
      part.forcing.push_back({term.order, dense::magnitude(term.weight), *w});
  }
  return part;
}

/// t times a map.
class Multiple : public ExtendedMap {
 public:
  Multiple(WorkingOperator& a, const Evolution& evolution, double t, double shift)
      : ExtendedMap(a, evolution, t, shift / t), t_(t) {}
  void multiply(Side to, const ConstLocalVector& x, const LocalVector& y) const override {
    ExtendedMap::multiply(to, x, y);
    assign_scaled(y, t_, y);
  }

 private:
  double t_;
};

class PositiveRun : public Run {
 public:
  PositiveRun(Task& task, FunctionRequest request)
      : task_(task), a_(task.problem.a()), request_(std::move(request)) {}

  Solutions refine(const Goal& goal, ProductBudget& steps) override {
    Solutions solutions;
    std::int64_t longest = 0;
    for (int j = 0; j < request_.results(); ++j) {
      for (const double t : request_.times) {
        ProductBudget own(steps.left());
        std::vector<std::pair<Scaled, Evolution>> signed_parts;
        for (const double sign : {1.0, -1.0}) {
          Evolution part = positive_part(a_, sign, request_.evolution(j, t));
          if (part.start || part.order() > 0) signed_parts.emplace_back(sign, std::move(part));
        }
        // Two signs may cancel, and a few more terms cost little.
        const Goal each{signed_parts.size() > 1 ? epsilon : goal.tolerance / 4, 0, goal.progress};
        std::vector<std::pair<Scaled, Solution>> parts;
        parts.reserve(signed_parts.size());
        for (const auto& [sign, part] : signed_parts)
          parts.emplace_back(sign, sum(part, t, each, own));
        solutions.push_back(weighted_sum(a_, parts));
        longest = std::max(longest, own.used());
      }
    }
    steps.charge(longest);
    return solutions;
  }

 private:
  // The series ends when it has dropped all entries, or when all that can follow is negligible. In
  // the 1- or the ∞-norm, ‖tA + cI‖ = ν, so term k + 1 is at most ν / (k + 1) times term k.
  Solution sum(const Evolution& evolution, double t, const Goal& goal, ProductBudget& steps) {
    const double shift = shift_for(task_, t);
    const Multiple map(a_, evolution, t, shift);
    const auto order = static_cast<double>(map.global_size(Side::right));
    const double forcing = evolution.order() > 0 ? 1 + 2 * std::sqrt(order * a_.comm().size()) : 0;
    const double nu =
        shift + std::max(0.0, t * (t > 0 ? task_.limits.discs.upper : task_.limits.discs.lower)) +
        forcing;
    // ‖y‖ is about this share of the sum of all entries, or more.
    const double least_share =
        1 / std::sqrt(order) / (forcing > 0 ? std::tgamma(evolution.order() + 1) * nu : 1);
    TaylorSeries series(map, map.start().entries, {1, goal.tolerance, false},
                        nu - forcing > widest_plain_growth);
    Scaled tail = unknown_error();
    while (!series.finished() && series.total() * (goal.tolerance * least_share) < tail) {
      if (steps.spent()) return {};
      series.advance();
      steps.charge();
      const double ratio = nu / (series.order() + 1);
      if (ratio < 1 || series.finished())
        tail = series.latest_size() * (std::sqrt(order) * ratio / std::abs(1 - ratio));
      if (goal.progress && series.order() % 16 == 0) goal.progress({"series", steps.used()});
    }
    if (series.finished()) tail = 0;

    const LocalVector y = a_.vector();
    const Scaled unit =
        series.with_sums(Side::left, [&](const auto& sums) { return extract(map.head(sums), y); });
    const Scaled scale = map.start().scale * Scaled::from_log(-shift);
    const Scaled size = scale * unit * norm(a_.comm(), y);
    return {y,
            scale * unit,
            {size, size * series.truncation_error() + scale * tail,
             size * (task_.noise * (series.order() + 8)), true}};
  }

  /// Sets y to the sums over the unit that it returns.
  Scaled extract(const LocalVector& sums, const LocalVector& y) const {
    return extract(widened(sums), y);
  }
  Scaled extract(const WideVector& sums, const LocalVector& y) const {
    constexpr int span = 1000;
    const int top = top_exponent(a_.comm(), sums);
    extract_band(sums, top - span, top, top, y);
    return {1, top};
  }

  Task& task_;
  WorkingOperator& a_;
  FunctionRequest request_;
};

Estimate estimate_positive_series(Task& task, const FunctionRequest& request,
                                  const Goal& /*goal*/) {
  const std::optional<EntrySummary>& entries =
      task.problem.kind() == FunctionKind::standard ? task.problem.entries() : std::nullopt;
  const auto cancels = [&](double t) {
    return t > 0 ? entries->has_negative : entries->has_positive;
  };
  if (!request.is_evolution() || !entries ||
      std::any_of(request.times.begin(), request.times.end(), cancels))
    return Estimate::refusal(
        "exp or a phi function, and a matrix tA with no negative entry off its diagonal");
  Estimate total{0, 0, {}, true};
  const dense::Box field = task.shape().field;
  for (const double t : request.times) {
    const double growth =
        shift_for(task, t) + std::max(0.0, t * (t > 0 ? field.upper : field.lower));
    const double terms = growth + 12 * std::sqrt(growth) + 30;
    total.steps = std::max(total.steps, terms);
    total.cost += request.results() * terms * (task.rates.product + 8 * task.rates.pass) *
                  (growth > widest_plain_growth ? wide_cost : 1);
  }
  return total;
}

}  // namespace

const Method positive_series_method{
    "positive_series", estimate_positive_series,
    [](Task& task, const FunctionRequest& request) -> std::unique_ptr<Run> {
      return std::make_unique<PositiveRun>(task, request);
    }};

}  // namespace diaulos

// A^p b and log(A) b for a definite symmetric A, as w₀ b + Σ w_j (A + s_j)⁻¹ b. The poles depend
// only on the spectrum's ends, so all columns, times and functions share their factorisations.
#include <Tpetra_MultiVector.hpp>
#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "dense/functions/partial_fractions.hpp"
#include "krylov/checks.hpp"
#include "krylov/methods/rational/inverse.hpp"
#include "krylov/vectors/kernels.hpp"

namespace diaulos {
namespace {

/// The shares of the tolerance for the fit, and for each solve.
constexpr double fit_share = 0.4;
constexpr double share_of_each_solve = 0.02;
/// The probe of A⁻¹ only has to find the least eigenvalue within a factor of two.
constexpr double probe_accuracy = 1e-4;

class Fractions {
 public:
  Fractions(Task& task, const FunctionRequest& request, ProductBudget& steps)
      : task_(task),
        a_(task.problem.a()),
        request_(request),
        steps_(steps),
        sign_(std::copysign(1.0, request.times.front())),
        power_(request.f->traits().power),
        is_log_(request.f->traits().family == dense::Family::log) {
    const ShiftedInverse inverse = inverse_at(0, probe_accuracy);
    const WorkingOperator map(inverse, a_.metric);
    SpectrumProbe probe(map, FunctionKind::standard);
    do probe.extend_to(probe.steps() + 4);
    while (!probe.complete() && probe.outer().upper > 2 * probe.inner().upper);
    dense::Interval ends{task.limits.field.lower, task.limits.field.upper};
    if (std::isinf(ends.upper - ends.lower)) {
      task.problem.probe().extend_to(12);
      ends = task.problem.probe().outer();
    }
    // Powers of two, so that a later call finds the same poles.
    range_ = {std::exp2(std::floor(-std::log2(probe.outer().upper * (1 + probe_accuracy)))),
              std::exp2(std::ceil(std::log2(sign_ > 0 ? ends.upper : -ends.lower)))};
    a_.comm().broadcast(range_);
    if (!(range_.lower > 0 && range_.upper < HUGE_VAL) ||
        probe.inner().lower < -probe_accuracy * probe.inner().upper)
      throw not_definite();
    range_.upper = std::max(range_.upper, 2 * range_.lower);
  }

  /// The fit's error is relative at each eigenvalue for a power, and absolute for log.
  Solutions solve(double tolerance, const ProgressCallback& progress) {
    const auto whole = static_cast<int>(is_log_ ? 0 : std::floor(power_) + 1);
    const double fraction = power_ - whole;
    const double spread = a_.metric.spread(a_.comm());
    dense::PartialFractions fit;
    a_.comm().agree([&] {
      fit = dense::partial_fractions(is_log_ ? std::nullopt : std::optional(fraction), range_,
                                     fit_share * tolerance / spread);
    });
    a_.comm().broadcast(fit.poles);
    a_.comm().broadcast(fit.weights);
    a_.comm().broadcast(fit.error);
    Solutions solutions(request_.results() * request_.times.size());
    if (static_cast<std::int64_t>(fit.poles.size()) + std::abs(whole) > steps_.left())
      return solutions;

    // In units of the upper end, so that no power overflows.
    const int count = request_.results();
    Teuchos::RCP<MultiVector> b = a_.make_vectors(Side::right, count);
    for (int j = 0; j < count; ++j) a_.store(Side::right, request_.operands[j].entries, *b, j);
    const double accuracy = share_of_each_solve * tolerance;
    std::vector<double> rounding(count);
    Scaled unit = 1;
    for (int k = 0; k < std::abs(whole); ++k) {
      const std::vector<double> before = norms_of(*b);
      const double error = whole > 0 ? multiply(*b) : divide(*b, 0, accuracy);
      const double length = whole > 0 ? range_.upper : 1 / range_.lower;
      b->scale(1 / length);
      unit = unit * length;
      // The error of a solve lies along the eigenvectors that the later ones magnify most.
      const std::vector<double> after = norms_of(*b);
      for (int j = 0; j < count; ++j)
        rounding[j] += error * after[j] * std::pow(range_.lower, fraction);
      // The rounding error of a product is spread over all eigenvectors, so little of it lies along
      // those that the fractional power magnifies most.
      for (int j = 0; whole > 0 && j < count; ++j)
        rounding[j] += task_.noise * before[j] *
                       (std::pow(range_.upper, fraction) +
                        4 * std::pow(range_.lower, fraction) / std::sqrt(task_.problem.order()));
    }

    const auto sum = a_.make_vectors(Side::right, count);
    sum->update(fit.weights.back(), *b, 0);
    for (std::size_t k = 0; k < fit.poles.size(); ++k) {
      MultiVector term(*b, Teuchos::Copy);
      const double error = divide(term, fit.poles[k], accuracy) + 2 * epsilon;
      sum->update(fit.weights[k], term, 1);
      const std::vector<double> norms = norms_of(term);
      for (int j = 0; j < count; ++j) rounding[j] += std::abs(fit.weights[k]) * norms[j] * error;
      if (progress)
        progress({"poles", static_cast<std::int64_t>(k + 1),
                  static_cast<std::int64_t>(fit.poles.size())});
    }

    for (std::size_t i = 0; i < solutions.size(); ++i) {
      const auto j = static_cast<int>(i / request_.times.size());
      const double t = std::abs(request_.times[i % request_.times.size()]);
      const Operand& own = request_.operands[j];
      const LocalVector y = a_.load(Side::right, *sum, j);
      if (is_log_) add_scaled(y, std::log(t), own.entries);
      const double size = norm(a_.comm(), y);
      const Errors errors{size, fit.error * spread * (is_log_ ? own.norm : size), rounding[j]};
      solutions[i] = Solution{y, 1, errors}.times(
          own.scale * (is_log_ ? 1 : unit * Scaled::from_log(power_ * std::log(t))));
    }
    return solutions;
  }

 private:
  static NumericalError not_definite() {
    return NumericalError(
        "the rational method needs a definite matrix for a power or log, and tA is singular or "
        "indefinite; choose another method");
  }

  ShiftedInverse inverse_at(double pole, double accuracy) const {
    std::shared_ptr<ShiftedSystem> system = solver_of(task_).system(pole, sign_);
    if (!system) throw not_definite();
    return {task_.problem, std::move(system), accuracy};
  }

  static std::vector<double> norms_of(const MultiVector& x) {
    std::vector<double> norms(x.getNumVectors());
    x.norm2(Teuchos::arrayViewFromVector(norms));
    return norms;
  }

  /// x ← (±A + pole)⁻¹ x and x ← ±A x. They return the relative error of a solve.
  double divide(MultiVector& x, double pole, double accuracy) {
    // Without multigrid or an exact inverse, a small residual may hide a large error along the
    // least eigenvectors. The residual over the least eigenvalue bounds that.
    const bool by_residual = !task_.problem.pencil_entries() && !task_.options.solver.inverse;
    const double least = range_.lower + pole;
    if (by_residual) accuracy = std::max(accuracy * least / (range_.upper + pole), epsilon);
    double error = 0;
    ShiftedInverse inverse = inverse_at(pole, accuracy);
    inverse.error = &error;
    const MultiVector b(x, Teuchos::Copy);
    inverse.apply(b, x, Teuchos::NO_TRANS, 1, 0);
    if (!by_residual) {
      steps_.charge();
      return error;
    }
    MultiVector residual(x, Teuchos::Copy);
    multiply(residual);
    residual.update(pole, x, -1, b, 1);
    const std::vector<double> defects = norms_of(residual), sizes = norms_of(x);
    for (std::size_t j = 0; j < sizes.size(); ++j)
      error = std::max(error, defects[j] / (least * sizes[j]));
    return error;
  }
  double multiply(MultiVector& x) {
    const LocalVector image = a_.vector();
    for (int j = 0; j < column_count(x); ++j) {
      a_.multiply(Side::left, a_.load(Side::right, x, j), image);
      a_.store(Side::right, image, x, j);
    }
    x.scale(sign_);
    steps_.charge();
    return 0;
  }

  Task& task_;
  WorkingOperator& a_;
  const FunctionRequest& request_;
  ProductBudget& steps_;
  double sign_;
  double power_;
  bool is_log_;
  dense::Interval range_;  ///< Holds the spectrum of ±A.
};

}  // namespace

Solutions power_by_solves(Task& task, const FunctionRequest& request, const Goal& goal,
                          ProductBudget& steps) {
  Fractions fractions(task, request, steps);
  Solutions solutions = fractions.solve(goal.tolerance, goal.progress);
  double excess = 0;
  for (const Solution& one : solutions)
    excess = std::max(excess, one.entries ? goal.relative(one.errors) / goal.tolerance : 0);
  if (excess > 1 && goal.tolerance / excess > epsilon)
    keep_better(goal, solutions, fractions.solve(goal.tolerance / (4 * excess), goal.progress));
  // More poles would not help, so whatever error is left is due to rounding.
  for (Solution& one : solutions) {
    if (one.entries && !goal.met(one.errors))
      one.errors.rounding = one.errors.rounding + std::exchange(one.errors.truncation, 0);
  }
  return solutions;
}

}  // namespace diaulos

// For random signs z, E zᵀFz = tr F, with the variance 2 Σ_{i≠j} F_ij² (Hutchinson, 1989).
//
// One sample splits z by the colour (index mod p), and sums the forms of the p parts. Only pairs of
// one colour then add to the variance. That is as good as p whole probes if F has no structure, and
// far better if its entries decay with distance. With p = n it is the sum of the diagonal.
#include <fmt/format.h>

#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/core/hash.hpp>
#include <diaulos/krylov/trace.hpp>
#include <utility>

#include "core/region.hpp"
#include "dense/scaled_vector.hpp"
#include "krylov/checks.hpp"
#include "krylov/drivers/trace/colouring.hpp"
#include "krylov/drivers/trace/control_variate.hpp"
#include "krylov/drivers/trace/deflation.hpp"
#include "krylov/drivers/trace/samples.hpp"

namespace diaulos {
namespace {

/// Up to this order the diagonal is summed, with entries of this tolerance.
constexpr std::int64_t small_order = 200;
constexpr double small_order_accuracy = 1e-10;

/// The quadrature errors of the forms have one sign, so they do not average out. They are aimed at
/// `form_share` of the tolerance, and the forms are made again if they exceed `most_form_share`.
constexpr double form_share = 0.1;
constexpr double most_form_share = 0.4;
constexpr double finest_accuracy = 1e-13;

/// An interval rests on at least `least_samples`, unless they are proven to be nearly normal. If
/// the `pilot_samples` show that more than `most_samples` would be needed, sampling begins again
/// with more colours.
constexpr std::size_t pilot_samples = 4;
constexpr std::size_t least_samples = 12;
constexpr double most_samples = 36;
constexpr double most_colour_growth = 8;

/// One dominant direction makes the samples χ² with one degree of freedom. The interval of twelve
/// such samples must be this much wider to keep its 95%.
constexpr double skewed_widening = 2;
/// Stopping at the first of several chances favours narrow intervals. Those of fewer than
/// `least_samples` are this much wider, so that they miss too seldom to matter.
constexpr double early_widening = 2;

/// After this many probes, a trace that cannot be told from zero is given up.
constexpr std::int64_t probes_for_a_sign = 1000;

FormOptions form_options(const TraceOptions& options) {
  FormOptions converted;
  converted.tolerance = options.tolerance;
  converted.time = options.time;
  converted.symmetry = options.symmetry;
  converted.spectrum_min = options.spectrum_min;
  converted.spectrum_max = options.spectrum_max;
  return converted;
}

/// Σ e_iᵀ F e_i
FormSum sum_of_entries(SquareFunction& f, double accuracy, const ProgressCallback& progress) {
  FormSum sum;
  const LocalVector unit = f.vector();
  std::int64_t done = 0;
  for (int rank = 0; rank < f.comm().size(); ++rank) {
    std::vector<std::int64_t> indices = f.indices();
    f.comm().broadcast(indices, rank);
    for (const std::int64_t index : indices) {
      f.fill(unit, [&](std::int64_t i) { return i == index ? 1 : 0; });
      sum.add(f.form(unit, accuracy));
      if (progress) progress({"diagonal", ++done, f.order(), 0});
    }
  }
  return sum;
}

TraceResult summed_trace(SquareFunction& f, const Goal& goal, double accuracy) {
  const auto errors_of = [&](const FormSum& sum) {
    const Scaled least_size = sum.terms * smallest_relative(goal.tolerance);
    return Errors{std::max(dense::magnitude(sum.value), least_size), 0, sum.error};
  };
  FormSum sum = sum_of_entries(f, accuracy, goal.progress);
  // Entries of both signs cancel, and then need more digits.
  if (!goal.met(errors_of(sum)) && accuracy > finest_accuracy && !sum.hit_iteration_limit)
    sum = sum_of_entries(f, finest_accuracy, goal.progress);

  Report report = goal.report(errors_of(sum));
  if (sum.hit_iteration_limit) report.stop = Stop::iteration_limit;
  if (report.converged() && goal.allowed(dense::magnitude(sum.value)) < sum.error)
    warn_of_cancellation(report);
  return {sum.value, sum.error, 0, 0, report};
}

class TraceEstimator {
 public:
  TraceEstimator(SquareFunction& f, const Goal& goal, const TraceOptions& options)
      : f_(f),
        goal_(goal),
        max_products_(options.max_products),
        seed_(mix(options.seed, 0)),
        deflation_(f, mix(options.seed, 1)),
        probe_(f.vector()),
        accuracy_(std::max(goal.tolerance * form_share, finest_accuracy)) {}

  TraceResult run() {
    while (true) {
      draw_sample();
      if (samples_.size() < 2) continue;
      assess();
      const bool enough = samples_.size() >= (is_proven_spread_ ? pilot_samples : least_samples);
      if (errors_.hit_iteration_limit) return result(Stop::iteration_limit);
      if (enough && !(allowed() < half_width_)) return result(Stop::tolerance_met);
      if (f_.products() >= max_products_) return out_of_products();
      if (samples_.size() < pilot_samples) continue;

      if (!is_proven_spread_ && deflation_.can_grow() &&
          (needed_samples() > least_samples || may_be_luck())) {
        deflate();
      } else if (allowed() * most_form_share < quadrature_error_ && !sampling_dominates()) {
        if (accuracy_ <= finest_accuracy) return result(Stop::precision_limit);
        refine_quadrature();
      } else if (needed_samples() > most_samples) {
        const std::int64_t colours = more_colours();
        const bool sums = colours * std::int64_t{least_samples} >= f_.order();
        if (sums && affords(f_.order())) return summed_trace(f_, goal_, accuracy_);
        if (forms_ >= probes_for_a_sign && dense::magnitude(value_) < half_width_ &&
            goal_.absolute_tolerance == 0) {
          return near_zero();
        }
        if (!sums && affords(colours * std::int64_t{least_samples})) {
          colours_ = colours;
          restart();
        }
      }
    }
  }

 private:
  /// Σ_c (P z_c)ᵀ (F − μI) (P z_c) + μ tr P. Without μ, the varying length of P z would add to the
  /// variance.
  void draw_sample() {
    seed_ = mix(seed_);
    const std::uint64_t seed = mix(seed_);
    const std::int64_t before = f_.products();
    const Scaled least_size =
        dense::magnitude(deflation_.sum().value) / static_cast<double>(colours_);
    FormSum sum;
    auto missing_square = static_cast<double>(f_.order() - deflation_.size());
    for (std::int64_t colour = 0; colour < colours_; ++colour) {
      f_.fill(probe_, [&](std::int64_t index) {
        if (colours_ > 1 && colour_of(index, colours_) != colour) return 0.0;
        return static_cast<double>(mix(seed ^ index) >> 63U) * 2 - 1;
      });
      if (deflation_.size() > 0) missing_square -= std::pow(deflation_.project(probe_), 2);
      const FormEstimate form = f_.form(probe_, accuracy_, least_size);
      if (forms_ == 0) fit_control(form);
      if (control_) sum.value = sum.value - control_->form(form.measure);
      sum.add(form);
      errors_.add(form);
      peak_ = std::max(peak_, form.peak);
      steps_ += form.form.report.iterations;
    }
    const Scaled shift = deflation_.size() > 0 ? deflation_.mean_eigenvalue() : 0;
    samples_.push_back(sum.value + shift * missing_square + (control_ ? control_->trace() : 0));
    forms_ += colours_;
    products_per_form_ =
        static_cast<double>(f_.products() - before) / static_cast<double>(colours_);
  }

  void fit_control(const FormEstimate& first) {
    control_ = f_.fit_control(first);
    const Scaled room =
        goal_.allowed(dense::magnitude(first.form.value)) * (form_share * form_share);
    if (control_ && room < control_->trace_rounding()) control_.reset();
  }

  /// Deflation ends the use of the control variate, which would need the traces of the projected
  /// matrices. Deflating F would also say nothing of the directions that dominate F − p(A).
  void deflate() {
    has_deflated_ = true;
    const bool had_control = std::exchange(control_, std::nullopt).has_value();
    if (deflation_.grow(goal_, accuracy_, max_products_) || had_control) restart();
  }

  void restart() {
    samples_.clear();
    errors_ = {};
  }

  double widening() const {
    return is_proven_spread_ || deflation_.rest_is_spread() ? 1 : skewed_widening;
  }

  void assess() {
    const FormSum& deflated = deflation_.sum();
    summary_ = agreed(f_.comm(), [&] { return summarize_samples(samples_); });
    value_ = deflated.value + summary_.mean;
    quadrature_error_ = deflated.error + errors_.error / static_cast<double>(samples_.size());
    if (control_) {
      quadrature_error_ = quadrature_error_ + control_->trace_rounding();
      is_proven_spread_ = is_proven_spread_ || (samples_.size() >= pilot_samples &&
                                                control_->proves_spread(summary_.deviation));
    }
    const bool is_early = is_proven_spread_ && samples_.size() < least_samples;
    half_width_ =
        summary_.half_width * (is_early ? early_widening : widening()) + quadrature_error_;
    errors_.hit_iteration_limit = errors_.hit_iteration_limit || deflated.hit_iteration_limit;
    if (goal_.progress) goal_.progress({"probes", forms_, 0, report().error_estimate});
  }

  Scaled allowed() const { return goal_.allowed(dense::magnitude(value_)); }

  /// If an eigenvector that matters has only a few nonzero entries, a sample can take only a few
  /// values, and all samples may agree by chance. The eigenvalue still shows among their Ritz
  /// values.
  bool may_be_luck() const { return !has_deflated_ && allowed() < peak_; }

  /// Whether finer quadrature would not yet narrow the interval.
  bool sampling_dominates() const { return quadrature_error_ < summary_.half_width * form_share; }

  /// For an interval of two standard errors.
  double needed_samples() const {
    if (summary_.deviation == 0) return 0;
    const Scaled room = std::max(allowed() - quadrature_error_, allowed() * (1 - most_form_share));
    if (room == 0) return HUGE_VAL;
    return std::pow((summary_.deviation * (2 * widening()) / room).value(), 2);
  }

  /// The variance falls at least as 1 / p on average, and as 1 / p² or faster on a mesh.
  std::int64_t more_colours() const {
    const double growth =
        std::clamp(std::sqrt(needed_samples() / least_samples), 2.0, most_colour_growth);
    return prime_from(static_cast<std::int64_t>(growth * static_cast<double>(colours_)));
  }

  bool affords(std::int64_t forms) const {
    return products_per_form_ * static_cast<double>(forms) <=
           static_cast<double>(max_products_ - f_.products());
  }

  void refine_quadrature() {
    const double factor = (allowed() * form_share / quadrature_error_).value();
    accuracy_ = std::max(accuracy_ * factor, finest_accuracy);
    deflation_.refine(accuracy_);
    restart();
  }

  Report report() const { return goal_.report({dense::magnitude(value_), half_width_}); }

  TraceResult result(Stop stop) const {
    Report outcome = report();
    outcome.stop = stop;
    outcome.iterations = steps_;
    const std::int64_t probes = colours_ * static_cast<std::int64_t>(samples_.size());
    return {value_, half_width_, probes, deflation_.size(), outcome};
  }

  TraceResult out_of_products() const {
    TraceResult estimate = result(Stop::iteration_limit);
    estimate.report.warn(fmt::format(
        "the cap of {} products (--max-products) is too low for this tolerance", max_products_));
    return estimate;
  }

  TraceResult near_zero() const {
    TraceResult estimate = result(Stop::iteration_limit);
    estimate.report.warn(
        "the trace cannot be told from zero, so it needs an absolute tolerance (--atol)");
    return estimate;
  }

  SquareFunction& f_;
  const Goal& goal_;
  std::int64_t max_products_;
  std::uint64_t seed_;
  Deflation deflation_;
  std::optional<ControlVariate> control_;
  bool is_proven_spread_ = false;
  bool has_deflated_ = false;
  Scaled peak_;
  LocalVector probe_;
  double accuracy_;  ///< The tolerance of each form.
  std::int64_t colours_ = 1;

  std::vector<Scaled> samples_;
  FormSum errors_;  ///< Of all the forms in the samples.
  SampleSummary summary_;
  Scaled value_;
  Scaled quadrature_error_;
  Scaled half_width_;

  std::int64_t forms_ = 0;
  std::int64_t steps_ = 0;
  double products_per_form_ = 0;
};

}  // namespace

TraceResult function_trace(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                           const TraceOptions& options) {
  return trace_of_turned(a, kind, f, options, false);
}

TraceResult trace_of_turned(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                            const TraceOptions& options, bool is_turned) {
  const Region region("diaulos::function_trace");
  check_at_least("max_products", options.max_products, 1);
  check_finite("absolute_tolerance", options.absolute_tolerance);
  if (options.absolute_tolerance < 0) {
    throw InvalidArgument(fmt::format("absolute_tolerance must not be negative, and is {}",
                                      options.absolute_tolerance));
  }
  SquareFunction function(a, kind, f, form_options(options));
  function.is_turned = is_turned;
  if (function.order() == 0) return {};
  const Goal goal{options.tolerance, options.absolute_tolerance, options.progress};
  const bool defined = function.check_domain();

  const double accuracy =
      std::clamp(options.tolerance * form_share, finest_accuracy, small_order_accuracy);
  TraceResult result = function.order() <= small_order
                           ? summed_trace(function, goal, accuracy)
                           : TraceEstimator(function, goal, options).run();
  result.report.products = function.products();
  if (!defined) {
    result.report.stop = Stop::iteration_limit;
    result.report.warn(fmt::format(
        "{} may be undefined at an eigenvalue: the spectrum comes too near to tell", f.name()));
  }
  return result;
}

}  // namespace diaulos

// f(tA) b = Σ c_k T_k(A) b for a symmetric A and an entire f that oscillates, such as cos √x. One
// recurrence serves all the times and functions.
//
// The interval is a guess. Beyond it T_k grows by a factor ρ in each term, which the proven limits
// or a probe restrict. The c_k of an entire function fall ever faster, so once they fall faster
// than that, the rest of the series is a geometric sum of the last terms that were seen.
#include <algorithm>
#include <diaulos/krylov/local_vector.hpp>
#include <numeric>

#include "core/region.hpp"
#include "dense/functions/chebyshev.hpp"
#include "krylov/checks.hpp"
#include "krylov/methods/method.hpp"

namespace diaulos {
namespace {

constexpr int shape_steps = 24;
/// Room beyond the probe's Ritz values, as a share of their span.
constexpr double interval_margin = 0.01;
constexpr std::size_t terms_in_batch = 8;
/// Terms that have grown this much leave no digit.
constexpr double wildest_term = 1e30;

/// A semidefinite matrix keeps its end at zero, beyond which cos √x would grow exponentially.
dense::Interval guess_interval(Task& task) {
  const KnownLimits& known = task.limits;
  dense::Interval range{known.field.lower, known.field.upper};
  const double width = range.upper - range.lower;
  const bool hugs_zero =
      std::abs(known.mean) < width / 16 && std::min(-range.lower, range.upper) < width / 4;
  if (!task.limits_show_shape() || !hugs_zero) {
    SpectrumProbe& probe = task.problem.probe();
    probe.extend_to(shape_steps);
    const auto [lower, upper] = probe.inner();
    const double margin =
        interval_margin * (upper - lower) + dense::eigenvalue_resolution * std::max(-lower, upper);
    range = {std::max({range.lower, lower - margin, lower >= 0 ? 0 : -HUGE_VAL}),
             std::min({range.upper, upper + margin, upper <= 0 ? 0 : HUGE_VAL})};
  } else if (-range.lower < range.upper) {
    range.lower = std::max(range.lower, 0.0);
  } else {
    range.upper = std::min(range.upper, 0.0);
  }
  range.upper = std::max(range.upper, range.lower + 1e-150);
  return range;
}

/// Empty if one of them cannot be had. Collective.
std::vector<dense::ChebyshevSeries> expansions(Task& task, const FunctionRequest& request,
                                               const dense::Interval& range) {
  const Communicator& comm = task.problem.comm();
  std::vector<dense::ChebyshevSeries> all(request.times.size());
  for (std::size_t i = 0; i < all.size(); ++i) {
    comm.agree([&] {
      all[i] = dense::chebyshev_series({request.function(i), request.times[i]}, range,
                                       task.options.max_iterations);
    });
    comm.broadcast(all[i].coefficients);
    comm.broadcast(all[i].scale);
    comm.broadcast(all[i].noise);
    if (all[i].coefficients.empty()) return {};
  }
  return all;
}

/// The factor by which the last coefficients fall in each term.
double final_decay(const dense::ChebyshevSeries& series) {
  constexpr double last_digits = 1e4;
  const std::vector<double>& c = series.coefficients;
  const auto from = std::find_if(
      c.rbegin(), c.rend(), [&](double x) { return std::abs(x) > last_digits * series.noise; });
  return std::pow(last_digits, -1.0 / static_cast<double>(from - c.rbegin() + 2));
}

class ChebyshevRun : public Run {
 public:
  ChebyshevRun(Task& task, FunctionRequest request)
      : task_(task),
        a_(task.problem.a()),
        request_(std::move(request)),
        range_(guess_interval(task)),
        series_(expansions(task, request_, range_)),
        live_(request_.results()) {
    std::iota(live_.begin(), live_.end(), 0);
  }

  Solutions refine(const Goal& goal, ProductBudget& steps) override {
    const Region region("diaulos::krylov::chebyshev");
    Solutions solutions(live_.size() * request_.times.size());
    if (series_.empty() || (degree_ == 0 && !begin())) return solutions;
    for (const double share : {0.25, 0.0}) {
      // First as if each result were as large as its function allows, and then to the last term.
      std::size_t wanted = 1;
      for (const dense::ChebyshevSeries& series : series_) {
        while (wanted + 1 < series.coefficients.size() &&
               tail(series, wanted) > share * share * goal.tolerance)
          ++wanted;
      }
      if (static_cast<std::int64_t>(wanted) - static_cast<std::int64_t>(degree_) > steps.left())
        break;
      while (degree_ < wanted) {
        if (!advance(std::min(wanted - degree_, terms_in_batch), steps)) return solutions;
        if (goal.progress)
          goal.progress(
              {"series", static_cast<std::int64_t>(degree_), static_cast<std::int64_t>(wanted)});
      }
      solutions = approximations();
      if (std::all_of(solutions.begin(), solutions.end(),
                      [&](const Solution& one) { return goal.met(one.errors); }))
        break;
    }
    return solutions;
  }

 private:
  double growth_at(double lower, double upper) const {
    const double x = 1 + 2 * std::max({range_.lower - lower, upper - range_.upper, 0.0}) /
                             (range_.upper - range_.lower);
    return x + std::sqrt(x * x - 1);
  }

  bool begin() {
    double decay = 0;
    for (const dense::ChebyshevSeries& series : series_)
      decay = std::max(decay, final_decay(series));
    const dense::Box& known = task_.limits.field;
    SpectrumProbe& probe = task_.problem.probe();
    growth_ = task_.assurance == Assurance::residual ? 1 : growth_at(known.lower, known.upper);
    while (a_.comm().any(growth_ > std::pow(decay, -0.9))) {
      if (probe.complete() || probe.inner().lower < range_.lower ||
          probe.inner().upper > range_.upper) {
        if (probe.steps() > 0) return false;
      }
      probe.extend_to(probe.steps() * 5 / 4 + 8);
      growth_ = growth_at(std::max(known.lower, probe.outer().lower),
                          std::min(known.upper, probe.outer().upper));
    }
    a_.comm().broadcast(growth_);
    const int width = Panel::width_for(request_.results());
    current_ = a_.panel(width);
    previous_ = a_.panel(width);
    for (const int j : live_) {
      current_.set_column(j, 1, request_.operands[j].entries);
      largest_.push_back(request_.operands[j].norm);
    }
    sums_.clear();
    for (const dense::ChebyshevSeries& series : series_)
      sums_.emplace_back(a_.panel(width))
          .assign(std::vector<double>(live_.size(), series.coefficients[0]), current_);
    return true;
  }

  /// Σ |c_k| ρ^(k − degree) over the terms that are left out.
  double tail(const dense::ChebyshevSeries& series, std::size_t degree) const {
    const std::vector<double>& c = series.coefficients;
    if (growth_ * final_decay(series) >= 1) return 1;
    double sum = series.noise / (1 - growth_ * final_decay(series));
    for (std::size_t k = c.size() - 1; k > degree && sum < 1; --k)
      sum = growth_ * (sum + std::abs(c[k]));
    return sum;
  }

  bool advance(std::size_t count, ProductBudget& budget) {
    const double width = range_.upper - range_.lower;
    std::vector<ThreeTermStep> steps;
    std::vector<std::vector<Addend>> addends(count);
    for (std::vector<Addend>& own : addends) {
      const double twice = ++degree_ == 1 ? 1 : 2;
      for (std::size_t i = 0; i < sums_.size(); ++i) {
        if (degree_ < series_[i].coefficients.size())
          own.push_back({series_[i].coefficients[degree_], sums_[i].entries.data()});
      }
      steps.push_back({current_.width, 2 * twice / width,
                       -twice * (range_.upper + range_.lower) / width, -1, current_.entries.data(),
                       previous_.entries.data(), own.data(), 0, static_cast<int>(own.size())});
      std::swap(current_, previous_);
    }
    std::vector<double> squares = a_.advance(steps, live_);
    budget.charge(static_cast<std::int64_t>(count));
    a_.comm().sum(squares.data(), squares.size());
    const std::vector<double> before = largest_;
    for (std::size_t k = 0; k < count; ++k) {
      for (const int j : live_) {
        const double size = std::sqrt(squares[k * current_.width + j]);
        if (std::isnan(size)) check_finite_product(a_.comm(), size);
        if (size > wildest_term) return false;
        largest_[j] = std::max(largest_[j], size);
      }
    }
    // The terms of a matrix that is not normal grow inside the interval too, for a while.
    if (task_.symmetric || count < terms_in_batch) return true;
    growth_ = 1;
    for (const int j : live_)
      growth_ = std::max(growth_, std::pow(largest_[j] / before[j], 1.0 / terms_in_batch));
    a_.comm().broadcast(growth_);
    return true;
  }

  // An error in term k reaches term m times U_{m−k}(A), which is about 1 but at the interval's
  // ends.
  Solutions approximations() const {
    Solutions solutions;
    const double reach = std::max(-range_.lower, range_.upper) / (range_.upper - range_.lower);
    for (const int j : live_) {
      for (std::size_t i = 0; i < sums_.size(); ++i) {
        const LocalVector y = a_.vector();
        sums_[i].get_column(j, y);
        const auto terms = static_cast<double>(series_[i].coefficients.size());
        const double rounding = series_[i].noise * std::sqrt(terms) +
                                task_.noise * (2 + reach) * terms * std::sqrt(terms) / 4;
        const Errors errors{norm(a_.comm(), y), 2 * largest_[j] * tail(series_[i], degree_),
                            largest_[j] * rounding};
        solutions.push_back(
            Solution{y, 1, errors}.times(series_[i].scale * request_.operands[j].scale));
      }
    }
    return solutions;
  }

  Task& task_;
  WorkingOperator& a_;
  FunctionRequest request_;
  dense::Interval range_;
  std::vector<dense::ChebyshevSeries> series_;
  std::vector<int> live_;
  double growth_ = 1;  ///< ρ
  std::size_t degree_ = 0;
  Panel current_, previous_;
  std::vector<Panel> sums_;
  std::vector<double> largest_;  ///< Of ‖T_k(A) b‖ for each column.
};

Estimate estimate_chebyshev(Task& task, const FunctionRequest& request, const Goal& /*goal*/) {
  if (task.problem.kind() != FunctionKind::standard || !task.symmetric ||
      request.f->traits().family != dense::Family::wave)
    return Estimate::refusal("cos, sin, cossqrt, sincsqrt or coshsqrt of a symmetric matrix");
  const double terms = wave_length(task, request);
  const double passes = 1 + static_cast<double>(request.times.size()) / 2;
  return {terms,
          terms * (task.rates.term + (request.results() - 1) * task.rates.further_column +
                   request.results() * passes * task.rates.pass),
          {},
          true};
}

}  // namespace

const Method chebyshev_method{
    "chebyshev", estimate_chebyshev,
    [](Task& task, const FunctionRequest& request) -> std::unique_ptr<Run> {
      return std::make_unique<ChebyshevRun>(task, request);
    }};

double wave_length(const Task& task, const FunctionRequest& request) {
  const dense::Box field = task.shape().field;
  const double angle = std::pow(std::abs(request.longest_time()) * (field.upper - field.lower),
                                request.f->traits().power);
  return angle / 2 + 5 * std::cbrt(angle) + 8;
}

}  // namespace diaulos

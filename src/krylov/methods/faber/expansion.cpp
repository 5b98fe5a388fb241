// The forcing is carried by the scalars of ExtendedMap, which follow the same recurrence.
#include "krylov/methods/faber/expansion.hpp"

#include <algorithm>
#include <numeric>

#include "dense/functions/faber.hpp"
#include "krylov/checks.hpp"
#include "krylov/problem/spectrum_probe.hpp"

namespace diaulos {
namespace {

/// The squares of the norms must not overflow.
constexpr double largest_norm = 1e140;
/// The terms that follow each other down a copy of the matrix, and share one reduction.
constexpr std::size_t terms_per_batch = 8;
/// A callback may communicate, so it is not called for every term.
constexpr std::size_t terms_per_report = 16;

/// Σ c_k F_k for one target, in the units of the scaled starting state.
struct Sum {
  Target target;
  dense::FaberSeries series;
  Scaled scale;
  Panel panel;
  std::vector<double> norms;  ///< As last measured.
  std::vector<double> terms;
  double coefficients;
  double peak;  ///< The largest |c_k|.
  std::vector<double> truncations{};
  bool done = false;
};

class Expansion {
 public:
  Expansion(const Equations& equations, const dense::Ellipse& ellipse, const State& from)
      : equations_(equations),
        a_(equations.a),
        ellipse_(ellipse),
        time_(from.time),
        live_(equations.live_columns()),
        current_(a_.panel(from.panel.width)),
        previous_(a_.panel(from.panel.width)),
        scalars_(equations.evolutions.front().order()) {
    std::iota(live_.begin(), live_.end(), 0);
    std::vector<double> factors;
    for (const int j : live_) {
      const Scaled weight = j < equations.columns() ? equations.evolutions[j].total_weight() : 0;
      const Scaled excess = std::max(from.norm(j), weight) / from.scales[j];
      scales_.push_back(from.scales[j] * Scaled(1, excess.exponent()));
      factors.push_back(from.norms[j] == 0 ? 0 : Scaled(1, -excess.exponent()).value());
      norms_.push_back(from.norms[j] * factors[j]);
      forcing_weights_.push_back((weight / scales_[j]).value());
    }
    current_.assign(factors, from.panel);
    for (std::size_t f = 0; f < equations.evolutions.front().forcing.size(); ++f) {
      const Panel& panel = forcing_.emplace_back(a_.panel(current_.width));
      for (int j = 0; j < equations.columns(); ++j) {
        const Forcing& term = equations.evolutions[j].forcing[f];
        panel.set_column(j, (term.weight / scales_[j]).value(), term.vector);
      }
    }
    for (std::size_t k = 0; k < scalars_.size(); ++k)
      scalars_[k] = k == 0 ? 1 : scalars_[k - 1] * time_ / static_cast<double>(k);
    scalars_before_ = scalars_;
    for (const int j : live_) start_.push_back(extended_norm(j, norms_[j], scalars_));
    latest_ = before_ = start_;
  }

  void add_target(const Target& target) {
    const double h = target.time - time_;
    dense::FaberSeries series;
    a_.comm().agree([&] { series = dense::faber_series(ellipse_, h); });
    a_.comm().broadcast(series.coefficients);
    a_.comm().broadcast(series.rises);
    const std::vector<double>& c = series.coefficients;
    const auto [least, most] = std::minmax_element(c.begin(), c.end());
    Sum sum{target,
            series,
            agreed(a_.comm(), [&] { return Scaled::from_log(h * ellipse_.right()); }),
            a_.panel(current_.width),
            start_,
            norms_,
            std::abs(c[0]),
            std::max(-*least, *most)};
    sum.panel.assign(std::vector<double>(live_.size(), c[0]), current_);
    for (double& term : sum.terms) term *= std::abs(c[0]);
    sums_.push_back(std::move(sum));
  }

  std::vector<StepResult> run(double max_growth, ProductBudget& steps,
                              const ProgressCallback& progress) {
    const auto is_done = [](const Sum& sum) { return sum.done; };
    while (!std::all_of(sums_.begin(), sums_.end(), is_done)) {
      const std::size_t count = std::min<std::int64_t>(next_batch(), steps.left());
      steps.charge(static_cast<std::int64_t>(count));
      if (count == 0 || !advance(count, max_growth)) return {};
      if (progress && degree_ % terms_per_report < count) progress({"series", steps.used()});
      for (Sum& sum : sums_) {
        if (sum.done || !would_do(sum, degree_, false)) continue;
        sum.norms = sum.panel.squares();
        a_.comm().sum(sum.norms.data(), sum.norms.size());
        for (double& norm : sum.norms) norm = std::sqrt(norm);
        sum.done = would_do(sum, degree_, true);
      }
    }
    std::vector<StepResult> step_results;
    for (const Sum& sum : sums_) {
      StepResult& step_result =
          step_results.emplace_back(StepResult{{sum.panel, {}, sum.norms, sum.target.time}});
      for (const int j : live_) step_result.state.scales.push_back(scales_[j] * sum.scale);
      for (int j = 0; j < equations_.columns(); ++j) {
        step_result.truncations.push_back(step_result.state.scales[j] * sum.truncations[j]);
        step_result.terms.push_back(step_result.state.scales[j] * sum.terms[j]);
        step_result.growth =
            std::max(step_result.growth, sum.terms[j] / (sum.coefficients * start_[j]));
      }
    }
    return step_results;
  }

 private:
  /// An error in the scalars reaches y through the forcing.
  double extended_norm(int j, double norm, const std::vector<double>& scalars) const {
    for (const double eta : scalars) norm += forcing_weights_[j] * std::abs(eta);
    return norm;
  }

  /// Up to the degree at which the last sum is likely to be done. 0 if a series has no more terms.
  std::int64_t next_batch() {
    std::size_t most = a_.has_copy() ? terms_per_batch : 1;
    for (const Sum& sum : sums_) {
      if (!sum.done) most = std::min(most, sum.series.coefficients.size() - 2 - degree_);
    }
    std::size_t count = std::min<std::size_t>(most, 1);
    for (Sum& sum : sums_) {
      while (!sum.done && count < most && !would_do(sum, degree_ + count, true)) ++count;
    }
    return static_cast<std::int64_t>(count);
  }

  /// Makes so many terms. Returns false if they grow too much.
  bool advance(std::size_t count, double max_growth) {
    const double gamma = ellipse_.capacity();
    std::vector<ThreeTermStep> steps;
    std::vector<std::vector<Addend>> addends(count);
    std::vector<std::vector<double>> scalars;
    for (std::size_t k = degree_; k < degree_ + count; ++k) {
      const double of_previous = k == 0 ? 0 : (k == 1 ? -2 : -1) * ellipse_.flatness();
      std::vector<Addend>& own = addends[k - degree_];
      for (std::size_t f = 0; f < forcing_.size(); ++f) {
        const int order = equations_.evolutions.front().forcing[f].order;
        own.push_back({scalars_[order - 1] / gamma, forcing_[f].entries.data()});
      }
      for (const Sum& sum : sums_) {
        if (!sum.done) own.push_back({sum.series.coefficients[k + 1], sum.panel.entries.data()});
      }
      steps.push_back({current_.width, equations_.unit / gamma, -ellipse_.centre / gamma,
                       of_previous, current_.entries.data(), previous_.entries.data(), own.data(),
                       static_cast<int>(forcing_.size()),
                       static_cast<int>(own.size() - forcing_.size())});
      for (std::size_t j = 0; j < scalars_.size(); ++j) {
        const double derivative = j == 0 ? 0 : scalars_[j - 1];
        scalars_before_[j] =
            (derivative - ellipse_.centre * scalars_[j]) / gamma + of_previous * scalars_before_[j];
      }
      std::swap(current_, previous_);
      std::swap(scalars_, scalars_before_);
      scalars.push_back(scalars_);
    }
    std::vector<double> squares = a_.advance(steps, live_);
    a_.comm().sum(squares.data(), squares.size());
    for (std::size_t i = 0; i < count; ++i) {
      if (!take_in(&squares[i * current_.width], scalars[i], max_growth)) return false;
    }
    return true;
  }

  // ‖F_k(A) y‖ can be tiny while ‖F_k(A)‖ is not, if y barely touches some eigenvector. So the
  // error is judged by max(‖F_k(A) y‖, ‖y‖).
  bool take_in(const double* squares, const std::vector<double>& scalars, double max_growth) {
    ++degree_;
    before_ = latest_;
    for (const int j : live_) {
      if (std::isnan(squares[j])) check_finite_product(a_.comm(), squares[j]);
      norms_[j] = std::sqrt(squares[j]);
      if (!(norms_[j] < largest_norm)) return false;
      latest_[j] = std::max(extended_norm(j, norms_[j], scalars), start_[j]);
    }
    for (Sum& sum : sums_) {
      if (sum.done) continue;
      const double c = std::abs(sum.series.coefficients[degree_]);
      sum.coefficients = std::hypot(sum.coefficients, c);
      for (int j = 0; j < equations_.columns(); ++j) {
        if (c * norms_[j] > max_growth * sum.peak * start_[j]) return false;
        sum.terms[j] = std::hypot(sum.terms[j], c * norms_[j]);
      }
    }
    return true;
  }

  /// By how much the growth rate of exp(sM) may exceed the ellipse's right end, in units of γ.
  /// |F_k| is about ρ^k on the larger ellipse ψ(ρ e^iθ). An eigenvalue outside the ellipse with
  /// this ρ would have made the random column's terms larger than they are.
  double unseen_rate(std::size_t degree) const {
    if (!equations_.has_companion) return 0;
    const double threshold = exclusion_threshold(a_.global_size(Side::right)).log() / 2;
    const double seen = std::log(std::max(latest_.back(), before_.back()) / start_.back());
    const double rho = std::exp((threshold + seen) / static_cast<double>(degree));
    // Rounded, so that ranks with other libraries agree.
    return static_cast<float>(rho - 1 + ellipse_.flatness() * (1 / rho - 1));
  }

  /// Estimates the truncation errors of the sum at this degree, assuming that later terms stay as
  /// large as the present ones, and returns whether they meet the target. They are compared with
  /// the sum's norms if those are `measured`, and else with the largest norms that the terms allow.
  /// An error is the integral over s of the residual at s times the growth after s.
  bool would_do(Sum& sum, std::size_t degree, bool measured) const {
    const double rise = sum.series.rises[degree - 1] - unseen_rate(degree);
    const double reach = (sum.target.time - time_) * ellipse_.capacity();
    const double c = sum.series.coefficients[degree];
    bool small = rise > 0;
    sum.truncations.resize(equations_.columns());
    for (int j = 0; small && j < equations_.columns(); ++j) {
      const double residual = sum.series.coefficients[degree - 1] * latest_[j] +
                              std::abs(ellipse_.flatness()) * c * before_[j];
      sum.truncations[j] = std::min(reach, 1 / rise) * residual + c * latest_[j];
      const double size = measured ? sum.norms[j] : sum.terms[j] * std::sqrt(degree + 1);
      const double allowed =
          sum.target.relative * size + (sum.target.absolute / (sum.scale * scales_[j])).value();
      small = sum.truncations[j] <= std::max(allowed, epsilon / 4 * sum.terms[j]);
    }
    return small;
  }

  const Equations& equations_;
  WorkingOperator& a_;
  const dense::Ellipse& ellipse_;
  double time_;
  std::vector<int> live_;
  Panel current_, previous_;  ///< F_k y and F_{k−1} y.
  std::vector<double> scalars_, scalars_before_;
  std::size_t degree_ = 0;
  std::vector<Panel> forcing_;
  std::vector<Sum> sums_;
  /// For each column.
  std::vector<Scaled> scales_;
  std::vector<double> forcing_weights_, norms_;
  std::vector<double> start_, latest_, before_;  ///< Extended norms, none below the start's.
};

}  // namespace

std::vector<StepResult> faber_step(const Equations& equations, const dense::Ellipse& ellipse,
                                   const State& from, const std::vector<Target>& targets,
                                   double max_growth, ProductBudget& steps,
                                   const ProgressCallback& progress) {
  Expansion expansion(equations, ellipse, from);
  for (const Target& target : targets) expansion.add_target(target);
  return expansion.run(max_growth, steps, progress);
}

}  // namespace diaulos

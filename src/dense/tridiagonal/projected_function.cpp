#include "dense/tridiagonal/projected_function.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <diaulos/core/error.hpp>

namespace diaulos::dense {
namespace {

/// A singular value below this share of σ₁ is zero in the definition of f◇. One between this and
/// the resolution is set to zero too, but counts as an error.
constexpr double numerical_rank = 32 * unit_roundoff;

/// b counts as having a component in a null space only if that component exceeds its own rounding
/// error by this factor.
constexpr double null_share_margin = 16;

/// F[θ, λ] is mere rounding if the test point λ is nearer to the Ritz value θ than `too_near` times
/// the gap to the next one, unless F(λ) and F(θ) differ by the fraction `visible_change`.
constexpr double too_near = 0.05;
constexpr double visible_change = 1e-6;

std::vector<double> times(std::vector<double> x, const std::vector<double>& y) {
  for (std::size_t i = 0; i < x.size(); ++i) x[i] *= y[i];
  return x;
}

struct Sample {
  std::optional<Scaled> value;
  Scaled doubt = 0;
  bool snapped = false;
};

Sample sample_at(const RealFunction& f, double theta, const std::vector<double>& singular_points,
                 double radius, double noise) {
  const auto change = [&](const Scaled& from, double to) {
    return magnitude(f(to).value_or(from) - from);
  };
  for (const double point : singular_points) {
    const double distance = std::abs(theta - point);
    if (distance > eigenvalue_resolution * radius) continue;
    const std::optional<Scaled> value = f.at_singularity(point);
    const bool is_zero =
        point == 0 && (f.gap > 2 * eigenvalue_resolution * radius ||
                       (f.parity == Parity::odd && distance <= numerical_rank * radius));
    if (!value || is_zero) return {value, 0, true};
    const double hidden = std::max(distance, noise / 4);
    return {value, std::max(change(*value, point - hidden), change(*value, point + hidden)), true};
  }
  const std::optional<Scaled> value = f(theta);
  if (!value) return {};
  return {value, std::max(change(*value, theta - noise), change(*value, theta + noise))};
}

/// Whether H must have an eigenvalue where F is undefined, as it is at Ritz value i.
bool proves_undefined(const Spectrum& spectrum, const RealFunction& f, int i) {
  const double theta = spectrum.values[i];
  const double residual = spectrum.residual(i);
  if (residual <= eigenvalue_resolution * spectrum.radius()) return true;
  // An eigenvalue lies within the residual, and one lies beyond each extreme Ritz value.
  const bool below = f(theta - residual).has_value();
  const bool above = f(theta + residual).has_value();
  if (f(theta) || f(theta - residual / 1024).has_value() ||
      f(theta + residual / 1024).has_value()) {
    return false;
  }
  return (!below && (!above || i == 0)) || (!above && i + 1 == spectrum.order());
}

/// Whether F and all its derivatives increase towards the Perron end of the spectrum. Only then are
/// b's small components along the eigenvectors that F magnifies free of cancellation.
bool is_led_by_perron_end(const Spectrum& spectrum, const RealFunction& f) {
  const DerivativeSigns& signs = f.f.derivative_signs();
  if (signs.even <= 0 || signs.odd <= 0 || signs.to < HUGE_VAL) return false;
  const double sum_of_ends =
      std::copysign(1.0, f.time) * (spectrum.values.front() + spectrum.values.back());
  return std::isinf(signs.from) || sum_of_ends >= -eigenvalue_resolution * spectrum.radius();
}

}  // namespace

ProjectedFunction::ProjectedFunction(const Spectrum& spectrum, const RealFunction& f, double noise)
    : spectrum_(&spectrum),
      f_(&f),
      noise_(noise * spectrum.radius()),
      resolution_(eigenvalue_resolution * spectrum.radius()),
      singular_points_(f.singular_points(resolution_)),
      graded_(spectrum.graded() && is_led_by_perron_end(spectrum, f)),
      couplings_(1) {
  for (const double coupling : spectrum.matrix().off_diagonal) {
    couplings_ = coupling == 0 ? 0 : couplings_ * coupling / spectrum.radius();
  }
}

std::optional<ProjectedFunction> ProjectedFunction::of(const Spectrum& spectrum,
                                                       const RealFunction& f, double noise,
                                                       bool needed) {
  ProjectedFunction result(spectrum, f, noise);
  std::vector<Sample> samples;
  double inverse_square = 0;  // ‖H⁺b‖², by which rounding reaches the null space.
  for (int i = 0; i < spectrum.order(); ++i) {
    const double theta = spectrum.values[i];
    samples.push_back(
        sample_at(f, theta, result.singular_points_, spectrum.radius(), result.noise_));
    if (!samples[i].snapped && theta != 0)
      inverse_square += std::pow(spectrum.shares[i] / theta, 2);
  }
  const double null_share =
      null_share_margin * std::min(noise + result.noise_ * std::sqrt(inverse_square), 1e-11);
  bool complete = true;
  for (int i = 0; i < spectrum.order(); ++i) {
    if (samples[i].value) {
      result.scale_ = std::max({result.scale_, magnitude(*samples[i].value), samples[i].doubt});
    } else if (samples[i].snapped && std::abs(spectrum.shares[i]) <= null_share) {
      result.left_out_ = true;
    } else if (needed || proves_undefined(spectrum, f, i)) {
      const double x = samples[i].snapped ? f.f.singularity() : f.argument(spectrum.values[i]);
      throw NumericalError(fmt::format(
          "{} is undefined or infinite at {:.6g}, where the operator's spectrum reaches",
          f.f.name(), x));
    } else {
      complete = false;
    }
  }
  if (!complete) return std::nullopt;
  result.underflow_ = result.scale_ * std::numeric_limits<double>::min();
  if (result.scale_ == 0) result.scale_ = 1;
  for (const Sample& sample : samples) {
    const double value = (sample.value.value_or(0) / result.scale_).value();
    result.values_.push_back(value);
    result.doubts_.push_back((sample.doubt / result.scale_).value() +
                             unit_roundoff * std::abs(value));
  }
  return result;
}

ScaledVector ProjectedFunction::first_column() const {
  std::vector<double> weights = times(values_, spectrum_->shares);
  const double length = dense::norm(weights);
  if (length == 0) return {weights, 0};
  for (double& weight : weights) weight /= length;
  return {spectrum_->combine(weights), scale_ * length};
}

Scaled ProjectedFunction::norm() const {
  return scale_ * dense::norm(times(values_, spectrum_->shares));
}

Scaled ProjectedFunction::gauss_rule() const {
  Scaled sum;
  for (std::size_t i = 0; i < values_.size(); ++i) {
    sum = sum + Scaled(spectrum_->shares[i]) * spectrum_->shares[i] * values_[i];
  }
  return scale_ * sum;
}

Scaled ProjectedFunction::gauss_magnitude() const {
  std::vector<double> roots = values_;
  for (double& root : roots) root = std::sqrt(std::abs(root));
  const double length = dense::norm(times(roots, spectrum_->shares));
  return scale_ * length * length;
}

Scaled ProjectedFunction::truncation_inside() const {
  const std::vector<double>& theta = spectrum_->values;
  std::vector<double> points;
  // The first Ritz value alone says only that eigenvalues lie about β from it.
  if (theta.size() == 1)
    points = {theta[0] - spectrum_->coupling(), theta[0] + spectrum_->coupling()};
  for (std::size_t i = 1; i < theta.size(); ++i) points.push_back((theta[i - 1] + theta[i]) / 2);
  // An extreme Ritz value may stand for a cluster, whose error follows the slope of F there.
  if (const std::size_t m = theta.size(); m > 1) {
    const double beside = too_near * spectrum_->radius() / static_cast<double>(m * m);
    points.push_back(std::min(theta[0] + beside, points.front()));
    points.push_back(std::max(theta[m - 1] - beside, points[m - 2]));
  }
  return truncation_at(points);
}

Scaled ProjectedFunction::truncation_at(const std::vector<double>& points) const {
  Scaled largest;
  if (spectrum_->coupling() == 0) return largest;
  for (const double lambda : points) largest = std::max(largest, truncation_at(lambda));
  return largest;
}

// Where F(λ) is far larger than F at the Ritz values, its terms cancel by as much. They are then
// taken together: β Σ s_mi s_1i / (λ − θ_i) is the product of the couplings over Π (λ − θ_i).
// So they are in a graded problem, whose result may be smaller than the rounding of those terms.
Scaled ProjectedFunction::truncation_at(double lambda) const {
  const Spectrum& t = *spectrum_;
  for (const double point : singular_points_) {
    if (std::abs(lambda - point) <= resolution_) return 0;
  }
  const std::optional<Scaled> value = (*f_)(lambda);
  if (!value || std::abs(lambda) < f_->gap) return 0;
  const double own = (*value / scale_).value();

  const auto above = std::lower_bound(t.values.begin(), t.values.end(), lambda) - t.values.begin();
  const auto high = std::min<std::ptrdiff_t>(above, t.order() - 1);
  const auto low = std::max<std::ptrdiff_t>(above - 1, 0);
  const auto nearest = lambda - t.values[low] < t.values[high] - lambda ? low : high;
  const double distance = std::abs(lambda - t.values[nearest]);
  const double spacing =
      low == high ? t.radius() / t.order() / t.order() : t.values[high] - t.values[low];
  const bool alike =
      std::abs(own - values_[nearest]) <= visible_change * std::abs(values_[nearest]);
  if (distance <= resolution_ || (alike && distance < too_near * spacing)) return 0;

  constexpr double far_larger = 4;
  const bool apart = graded_ || std::abs(own) > far_larger * std::abs(values_[nearest]) ||
                     (own == 0 && value->mantissa() != 0);
  const double subtracted = apart ? 0 : own;
  const double radius = t.radius();
  double sum = 0;
  double blur = 0;
  double square = 0;
  double product = 1;
  std::int64_t exponent = 0;
  for (int i = 0; i < t.order(); ++i) {
    const double reciprocal = radius / (t.values[i] - lambda);
    const double term = t.shares[i] * (values_[i] - subtracted) * reciprocal;
    sum += t.last[i] * term;
    square += term * term;
    blur += std::abs(t.last[i] * t.shares[i] * reciprocal) *
            (doubts_[i] + unit_roundoff * std::abs(subtracted));
    product *= -reciprocal;
    if (std::abs(product) < 1e-100 || std::abs(product) > 1e100) {
      int shift = 0;
      product = std::frexp(product, &shift);
      exponent += shift;
    }
  }
  const double beta = t.coupling() / t.radius();
  Scaled g = scale_ * (beta * sum);
  if (apart) g = g + *value * couplings_ * Scaled(product, exponent);
  const double noise = beta * (blur + noise_ / t.radius() * std::sqrt(square));
  return std::max(Scaled(0), magnitude(g) - scale_ * noise);
}

double ProjectedFunction::sensitivity(int k) const {
  const Spectrum& t = *spectrum_;
  double square = 0;
  for (int i = 0; i < t.order(); ++i) {
    const double gap = std::abs(t.values[i] - t.values[k]);
    const double term = t.shares[i] * (values_[i] - values_[k]) * noise_ / std::max(gap, noise_);
    square += term * term;
  }
  return std::sqrt(square);
}

// An error E in H moves F(H) b by the Fréchet derivative Σ_k v_k v_kᵀ E F[H, λ_k] b. In a graded
// problem the errors are as local as the vectors, and only the shares' own errors count.
Scaled ProjectedFunction::column_rounding() const {
  double worst = 0;
  for (int k = 0; !graded_ && noise_ > 0 && k < spectrum_->order(); ++k) {
    worst = std::max(worst, sensitivity(k));
  }
  const double from_shares = dense::norm(times(values_, spectrum_->share_errors));
  return scale_ * (worst + dense::norm(times(doubts_, spectrum_->shares)) +
                   (graded_ ? from_shares : 0)) +
         underflow_ + norm() * (rounding_ratio * std::sqrt(spectrum_->order()));
}

Scaled ProjectedFunction::gauss_rounding() const {
  const Spectrum& t = *spectrum_;
  Scaled sum;
  std::vector<double> mixed(t.order());
  for (int k = 0; k < t.order(); ++k) {
    const Scaled share = std::abs(t.shares[k]);
    sum = sum + share * share * doubts_[k];
    if (graded_) {
      sum = sum + (share + t.share_errors[k]) * t.share_errors[k] * std::abs(values_[k]);
    } else if (noise_ > 0) {
      mixed[k] = (std::abs(t.shares[k]) + t.share_errors[k]) * sensitivity(k);
    }
  }
  return scale_ * (sum + dense::norm(mixed)) + underflow_ +
         gauss_magnitude() * (4 * rounding_ratio);
}

}  // namespace diaulos::dense

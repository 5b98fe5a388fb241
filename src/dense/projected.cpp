#include "dense/projected.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/core/hash.hpp>

#include "dense/first_column.hpp"

namespace diaulos::dense {
namespace {

/// An eigenvalue counts as unseen if f is this much larger there than at any Ritz value.
constexpr double unseen_ratio = 100;

/// Whether f is undefined at x or beside it, or jumps there.
bool is_singular(const ScalarFunction& f, double x, double step) {
  const auto below = f(x - step);
  const auto at = f(x);
  return !below || !at || (at->mantissa() == 0 && below->mantissa() != 0);
}

/// f(tθ_i) = scale · values[i], and how much the rounding error of θ_i may change each.
struct Samples {
  std::vector<double> values;
  std::vector<double> changes;
  Scaled scale;
};

Samples sample(const std::vector<double>& nodes, const ScalarFunction& f, double t) {
  const double radius = std::abs(t) * std::max(-nodes.front(), nodes.back());
  const double resolution = eigenvalue_resolution * radius;
  const bool singular = is_singular(f, f.singularity(), resolution);
  std::vector<Scaled> values;
  std::vector<Scaled> changes;
  Samples samples;
  for (const double node : nodes) {
    const bool snapped = singular && std::abs(t * node - f.singularity()) <= resolution;
    const double x = snapped ? f.singularity() : t * node;
    const auto value = f(x);
    if (!value) {
      throw NumericalError(fmt::format(
          "{} is undefined or infinite at {:.6g}, where the operator's spectrum reaches", f.name(),
          x));
    }
    values.push_back(*value);
    changes.push_back(snapped ? 0 : f(x + rounding_ratio * radius).value_or(*value) - *value);
    samples.scale = std::max(samples.scale, magnitude(*value));
  }
  if (samples.scale == 0) samples.scale = 1;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    samples.values.push_back((values[i] / samples.scale).value());
    samples.changes.push_back(std::abs((changes[i] / samples.scale).value()));
  }
  return samples;
}

/// H with an error of the size of rounding in each entry that is not zero.
Matrix perturbed(Matrix h) {
  const double size = rounding_ratio * h.one_norm() / std::sqrt(h.rows());
  for (int j = 0; j < h.columns(); ++j) {
    for (int i = 0; i < h.rows(); ++i) {
      if (h(i, j) != 0) h(i, j) += size * (2 * unit_interval(mix(i, j)) - 1);
    }
  }
  return h;
}

}  // namespace

Approximation symmetric_column(const Spectrum& t_pairs, const ScalarFunction& f, double t) {
  Samples samples = sample(t_pairs.values, f, t);
  std::vector<double> from_shares = t_pairs.share_errors;
  for (int i = 0; i < t_pairs.vectors.columns(); ++i) {
    from_shares[i] *= samples.values[i];
    samples.values[i] *= t_pairs.vectors(0, i);
    samples.changes[i] *= t_pairs.vectors(0, i);
  }
  return {{(t_pairs.vectors * Matrix::from_column(samples.values)).column(0), samples.scale},
          samples.scale * (norm(from_shares) + norm(samples.changes))};
}

Approximation hessenberg_column(const Matrix& h, const ScalarFunction& f, double t) {
  const Matrix argument = t * h;
  const auto column = f.first_column(argument);
  if (!column) {
    throw NumericalError(fmt::format(
        "{} is undefined or infinite at an eigenvalue of the operator, or within its field of "
        "values",
        f.name()));
  }
  const ScaledVector moved = f.first_column(perturbed(argument)).value_or(*column);
  return {*column, norm(combination(moved, -1, *column)) + rounding_ratio * norm(*column)};
}

ScalarFunction odd_extension(const ScalarFunction& f) {
  return {f.name(), [f](double x) {
            if (x == 0) return Scaled(0);
            const Scaled value = f(std::abs(x)).value_or(std::numeric_limits<double>::quiet_NaN());
            return x < 0 ? -value : value;
          }};
}

Quadrature gauss_rule(const Spectrum& t_pairs, const ScalarFunction& f, double t) {
  const Samples samples = sample(t_pairs.values, f, t);
  double value = 0;
  double size = 0;
  double rounding = 0;
  for (int i = 0; i < t_pairs.vectors.columns(); ++i) {
    const double root = std::abs(t_pairs.vectors(0, i));
    value += root * root * samples.values[i];
    size += root * root * std::abs(samples.values[i]);
    rounding +=
        root * (root * samples.changes[i] + t_pairs.share_errors[i] * std::abs(samples.values[i]));
  }
  return {samples.scale * value, samples.scale * size, samples.scale * rounding};
}

RitzPolynomial ritz_polynomial(const Tridiagonal& t) {
  const std::vector<double> values = eigenpairs(t).values;
  RitzPolynomial p{{values.begin(), values.end()}};
  for (int i = 0; i + 1 < t.order(); ++i) p.log_couplings += std::log(t.off_diagonal[i]);
  return p;
}

RitzPolynomial ritz_polynomial(const Matrix& h) {
  RitzPolynomial p{eigenvalues(h)};
  for (int i = 0; i + 1 < h.rows(); ++i) p.log_couplings += std::log(h(i + 1, i));
  return p;
}

Scaled unseen_part(const RitzPolynomial& p, double lambda, const ScalarFunction& f, double t,
                   int power) {
  const Scaled value = magnitude(f(t * lambda).value_or(0));
  double log_share = p.log_couplings;
  double reach = std::abs(lambda);  // Stands for the last coupling.
  bool above = true;
  bool below = true;
  for (const std::complex<double>& root : p.roots) {
    if (!(unseen_ratio * magnitude(f(t * root.real()).value_or(0)) < value)) return 0;
    log_share -= std::log(std::abs(lambda - root));
    reach = std::max(reach, std::abs(root));
    (lambda < root.real() ? above : below) = false;
  }
  if (!above && !below) return 0;
  return value * Scaled::from_log(power * std::min(0.0, log_share + std::log(reach)));
}

}  // namespace diaulos::dense

#include "dense/hessenberg/arnoldi_error.hpp"

#include <algorithm>
#include <diaulos/core/hash.hpp>

namespace diaulos::dense {
namespace {

/// A random error has 1 / √order of its effect in the worst direction, by a chance that scatters.
constexpr double experiment_margin = 4;
/// So an experiment whose effect is this many times plain rounding is repeated.
constexpr double sensitive = 1e6;
constexpr int most_experiments = 3;

std::vector<Complex> test_points(const Box& field, std::optional<double> singularity) {
  constexpr int along_axis = 16;
  constexpr int up_side = 4;
  std::vector<Complex> points;
  for (int i = 0; i <= along_axis; ++i) {
    const double share = (1 - std::cos(pi * i / along_axis)) / 2;
    const double x = field.lower + share * (field.upper - field.lower);
    points.emplace_back(x, 0);
    points.emplace_back(x, field.height);
  }
  for (int i = 1; i < up_side; ++i) {
    points.emplace_back(field.lower, field.height * i / up_side);
    points.emplace_back(field.upper, field.height * i / up_side);
  }
  if (!singularity) return points;

  // g is largest beside the singularity and along the cuts, which run along the axes from there.
  constexpr double beside = 0.05;
  constexpr double ratio = 16;
  const double nearest = eigenvalue_resolution * field.reach();
  const auto too_near = [&](Complex z) { return std::abs(z - *singularity) < nearest; };
  points.erase(std::remove_if(points.begin(), points.end(), too_near), points.end());
  for (double radius = nearest; radius > 0 && radius < 2 * field.reach(); radius *= ratio) {
    for (const double angle : {0.0, pi / 2 - beside, pi / 2 + beside, pi - beside}) {
      const Complex z = *singularity + std::polar(radius, angle);
      if (field.distance_to(z) <= beside * radius) points.push_back(z);
    }
  }
  return points;
}

/// The same for the part of the box where Im z ≤ slope · Re z.
std::vector<Complex> test_points_in_sector(const Box& field, double slope) {
  constexpr int along_ray = 40;
  constexpr double ratio = 0.8;
  std::vector<Complex> points = test_points(field, std::nullopt);
  const auto is_outside = [&](Complex z) { return z.imag() > slope * z.real(); };
  points.erase(std::remove_if(points.begin(), points.end(), is_outside), points.end());
  double x = std::min(field.upper, field.height / slope);
  for (int i = 0; slope > 0 && i < along_ray; ++i, x *= ratio) points.emplace_back(x, slope * x);
  return points;
}

/// p_0(λ), …, p_m(λ), all divided by `scale`.
struct Polynomials {
  Column values;
  Scaled scale = 1;
};

Polynomials polynomials_at(const Matrix& h, double coupling, Complex lambda) {
  constexpr double rescale_above = 1e100;
  Polynomials p{{1}};
  for (int j = 0; j < h.rows(); ++j) {
    Complex next = lambda * p.values[j];
    for (int i = 0; i <= j; ++i) next -= h(i, j) * p.values[i];
    double below = j + 1 < h.rows() ? h(j + 1, j) : coupling;
    const double size = std::abs(next.real()) + std::abs(next.imag());
    if (size > rescale_above * below) {
      for (Complex& value : p.values) value *= below / size;
      p.scale = p.scale * size / below;
      below = size;
    }
    p.values.push_back(next / below);
  }
  return p;
}

}  // namespace

Scaled arnoldi_truncation(const Matrix& h, double coupling, const AnalyticFunction& f,
                          const Approximation& column, const Box& field, double slope) {
  if (coupling == 0) return 0;
  const ScaledVector& u = column.coefficients;
  const double radius = h.one_norm();
  Scaled largest;
  for (const Complex lambda : std::isinf(slope) ? test_points(field, f.singularity)
                                                : test_points_in_sector(field, slope)) {
    const std::optional<ScaledComplex> value = f.value(lambda);
    if (!value) continue;
    Polynomials p = polynomials_at(h, coupling, lambda);
    const double last = std::abs(p.values.back());
    p.values.pop_back();
    // Beside a Ritz value, g is the quotient of two rounding errors.
    const double length = norm(p.values);
    if (last * coupling <= eigenvalue_resolution * radius * std::abs(p.values.back())) continue;

    Complex interpolant = 0;
    for (std::size_t j = 0; j < p.values.size(); ++j) interpolant += u.entries[j] * p.values[j];
    const Scaled own_scale = value->scale / p.scale;
    const Scaled common = std::max(own_scale, u.scale);
    const Complex difference =
        value->mantissa * (own_scale / common).value() - interpolant * (u.scale / common).value();
    const Scaled noise = (column.rounding + norm(u) * (4 * rounding_ratio)) * length;
    largest = std::max(largest, (common * std::abs(difference) - noise) / last);
  }
  return largest;
}

Scaled largest_polynomial(const Matrix& h, double coupling, Complex lambda) {
  const Polynomials p = polynomials_at(h, coupling, lambda);
  double largest = 0;
  for (const Complex value : p.values) largest = std::max(largest, std::abs(value));
  return p.scale * largest;
}

Scaled arnoldi_rounding(const Matrix& h, double noise, const AnalyticFunction& f,
                        const Approximation& column) {
  const Scaled length = norm(column.coefficients);
  const Scaled floor = column.rounding + length * (rounding_ratio * std::sqrt(h.rows()));
  const double size = noise * std::sqrt(3.0 / h.rows());
  Scaled change;
  for (int trial = 0; trial == 0 || (trial < most_experiments && floor * sensitive < change);
       ++trial) {
    Matrix moved = h;
    for (int j = 0; j < h.columns(); ++j) {
      for (int i = 0; i < h.rows(); ++i)
        moved(i, j) += size * (2 * unit_interval(mix(i, j + trial * h.rows())) - 1);
    }
    const std::optional<Approximation> other = f.first_column(moved);
    if (!other) return floor + length;
    change = std::max(change, norm(combination(other->coefficients, -1, column.coefficients)));
  }
  return floor + change * experiment_margin;
}

}  // namespace diaulos::dense

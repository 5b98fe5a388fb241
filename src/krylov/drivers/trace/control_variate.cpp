#include "krylov/drivers/trace/control_variate.hpp"

#include <algorithm>
#include <cmath>

#include "dense/scaled_vector.hpp"
#include "dense/tridiagonal/projected_function.hpp"

namespace diaulos {
namespace {

/// A sum is nearly normal if its deviation is this many times its largest term.
constexpr double least_spread = 10;

/// The coefficients of f in the measure's orthonormal polynomials, which are f(T) e₁.
std::optional<std::vector<Scaled>> expansion_of(const dense::RealFunction& f,
                                                dense::Tridiagonal t) {
  t.off_diagonal.pop_back();
  const dense::Eigenpairs ritz = dense::eigenpairs(t);
  std::vector<Scaled> coefficients(ritz.values.size());
  for (int j = 0; j < ritz.vectors.columns(); ++j) {
    const std::optional<Scaled> value = f(ritz.values[j]);
    if (!value) return std::nullopt;
    for (int k = 0; k < ritz.vectors.rows(); ++k)
      coefficients[k] = coefficients[k] + *value * (ritz.vectors(0, j) * ritz.vectors(k, j));
  }
  return coefficients;
}

}  // namespace

std::optional<ControlVariate> ControlVariate::fit(const dense::RealFunction& f,
                                                  const SpectralMeasure& probe,
                                                  const EntrySummary& entries, std::int64_t order,
                                                  const dense::Interval& range) {
  const auto& [alpha, beta] = probe.jacobi;
  if (alpha.size() < 4 || !std::isfinite(range.upper - range.lower)) return std::nullopt;
  const auto c = expansion_of(f, probe.jacobi);
  if (!c) return std::nullopt;

  // The polynomials of degree 1 and 2 are y and ((α₀ − α₁) y + β₀ (y² − 1)) / β₁.
  ControlVariate p;
  p.centre_ = alpha[0];
  p.width_ = beta[0];
  p.linear_ = (*c)[1] + (*c)[2] * ((alpha[0] - alpha[1]) / beta[1]);
  p.quadratic_ = (*c)[2] * (beta[0] / beta[1]);
  const Scaled constant = (*c)[0] - p.quadratic_;

  const double resolution = dense::eigenvalue_resolution * std::max(-range.lower, range.upper);
  for (const double x : dense::test_points(f, range, resolution)) {
    const std::optional<Scaled> value = f(x);
    if (!value) return std::nullopt;
    const double y = (x - p.centre_) / p.width_;
    const Scaled residual = *value - constant - (p.linear_ + p.quadratic_ * y) * y;
    p.largest_residual_ = std::max(p.largest_residual_, dense::magnitude(residual));
  }
  const auto n = static_cast<double>(order);
  Scaled square;
  for (std::size_t k = 3; k < c->size(); ++k) square = square + (*c)[k] * (*c)[k] * n;
  if (square == 0 || !p.proves_spread(Scaled::from_log(square.log() / 2))) return std::nullopt;

  const double shift = p.centre_ / p.width_;
  const double first = entries.trace() / p.width_;
  const double second = std::pow(entries.frobenius_norm() / p.width_, 2);
  p.trace_ = p.linear_ * (first - n * shift) +
             p.quadratic_ * (second - 2 * shift * first + n * shift * shift);
  p.trace_rounding_ = (dense::magnitude(p.linear_) * std::sqrt(n * second) +
                       dense::magnitude(p.quadratic_) * (3 * second)) *
                      entries.sum_rounding();
  return p;
}

Scaled ControlVariate::form(const SpectralMeasure& measure) const {
  if (measure.jacobi.diagonal.empty()) return 0;
  const double mean = (measure.jacobi.diagonal[0] - centre_) / width_;
  const double deviation = measure.jacobi.off_diagonal[0] / width_;
  return measure.mass * (linear_ * mean + quadratic_ * (mean * mean + deviation * deviation));
}

bool ControlVariate::proves_spread(const Scaled& deviation) const {
  return largest_residual_ * least_spread < deviation;
}

}  // namespace diaulos

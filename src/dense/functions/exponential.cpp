#include "dense/functions/exponential.hpp"

#include <algorithm>
#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/core/hash.hpp>
#include <utility>

namespace diaulos::dense {
namespace {

/// Below a norm of 2^−this, Taylor's series of these degrees is exact to rounding.
constexpr int taylor_range = 4;
constexpr int plain_degree = 9;
constexpr int doubled_degree = 16;

/// The matrix is rescaled once its norm leaves 2^±this, and the scale must stay within 2^(2^this).
constexpr int plain_range = 16;
constexpr int scale_bits = 56;

/// high + low, with the error-free sums and products of Dekker (1971).
struct Doubled {
  Doubled(double value = 0, double rest = 0) : high(value), low(rest) {}
  explicit operator double() const { return high; }
  friend Doubled operator+(const Doubled& a, const Doubled& b) {
    const double sum = a.high + b.high;
    const double part = sum - a.high;
    return tidied(sum, (a.high - (sum - part)) + (b.high - part) + a.low + b.low);
  }
  friend Doubled operator*(const Doubled& a, const Doubled& b) {
    const double product = a.high * b.high;
    return tidied(product, std::fma(a.high, b.high, -product) + a.high * b.low + a.low * b.high);
  }
  friend Doubled operator/(const Doubled& a, double b) {
    const double quotient = a.high / b;
    return tidied(quotient, (std::fma(-quotient, b, a.high) + a.low) / b);
  }
  static Doubled tidied(double large, double small) {
    return {large + small, small - ((large + small) - large)};
  }

  double high;
  double low;
};

class DoubledMatrix {
 public:
  DoubledMatrix(int rows, int columns)
      : rows_(rows), columns_(columns), entries_(std::size_t{1} * rows * columns) {}
  int rows() const { return rows_; }
  int columns() const { return columns_; }
  Doubled& operator()(int i, int j) { return entries_[std::size_t{1} * j * rows_ + i]; }
  const Doubled& operator()(int i, int j) const { return entries_[std::size_t{1} * j * rows_ + i]; }

  friend DoubledMatrix operator*(const DoubledMatrix& a, const DoubledMatrix& b) {
    DoubledMatrix c(a.rows(), b.columns());
    for (int j = 0; j < b.columns(); ++j) {
      for (int k = 0; k < b.rows(); ++k) {
        for (int i = 0; b(k, j).high != 0 && i < a.rows(); ++i)
          c(i, j) = c(i, j) + a(i, k) * b(k, j);
      }
    }
    return c;
  }

 private:
  int rows_;
  int columns_;
  std::vector<Doubled> entries_;
};

/// m(i, j) ← entry(i, j)
template <class AnyMatrix, class Entry>
void set_entries(AnyMatrix& m, const Entry& entry) {
  for (int j = 0; j < m.columns(); ++j) {
    for (int i = 0; i < m.rows(); ++i) m(i, j) = entry(i, j);
  }
}

template <class Number, class AnyMatrix>
ScaledMatrix scale_and_square(const Matrix& a, double t, const Matrix& b, int degree,
                              double roundoff, std::uint64_t seed) {
  const int n = a.rows();
  const double size = std::abs(t) * a.one_norm();
  if (!std::isfinite(size)) throw NumericalError("tA is too large to take its exponential");
  const int squarings =
      static_cast<int>(exponential_products(size)) - plain_degree + (seed == 0 ? 0 : 1);
  const auto disturbed = [&](double value, int i, int j) {
    const double shake = seed == 0 ? 0
                                   : 4 * (j < n ? roundoff : unit_roundoff) *
                                         (2 * unit_interval(mix(mix(seed, i), j)) - 1);
    return Number(value) + Number(value * shake);
  };
  AnyMatrix x(n, n);
  set_entries(x, [&](int i, int j) {
    return disturbed(a(i, j), i, j) * Number(std::ldexp(t, -squarings));
  });
  AnyMatrix power = x;  // exp(X) − I, and then without its diagonal.
  for (int k = degree; k > 1; --k) {
    set_entries(power, [&](int i, int j) { return power(i, j) / k + Number(i == j ? 1 : 0); });
    power = x * power;
  }
  std::vector<Number> less_one(n), diagonal(n);
  for (int i = 0; i < n; ++i)
    diagonal[i] = (less_one[i] = std::exchange(power(i, i), 0)) + Number(1);

  Scaled scale = 1;
  for (int step = 0; step < squarings && scale.exponent() > -(std::int64_t{1} << scale_bits);
       ++step) {
    const AnyMatrix square = power * power;
    double largest = std::numeric_limits<double>::min();
    const auto seen = [&](const Number& entry) {
      largest = std::max(largest, std::abs(static_cast<double>(entry)));
      return entry;
    };
    set_entries(power, [&](int i, int j) {
      return i == j ? Number(0) : seen(square(i, j) + power(i, j) * (diagonal[i] + diagonal[j]));
    });
    for (int i = 0; i < n; ++i) {
      less_one[i] = less_one[i] * (diagonal[i] + Number(1)) + square(i, i);
      const bool is_near_one = scale == 1 && std::abs(static_cast<double>(less_one[i])) < 0.5;
      diagonal[i] =
          seen(is_near_one ? less_one[i] + Number(1) : diagonal[i] * diagonal[i] + square(i, i));
      if (!is_near_one) less_one[i] = diagonal[i] + Number(-1);
    }
    scale = scale * scale;
    if (scale.exponent() > std::int64_t{1} << scale_bits)
      throw NumericalError("tA is too large to take its exponential");
    if (std::abs(std::ilogb(largest)) <= plain_range * (scale == 1 ? plain_range : 1)) continue;
    const Number factor = std::ldexp(1.0, -std::ilogb(largest));
    set_entries(power, [&](int i, int j) { return power(i, j) * factor; });
    for (Number& entry : diagonal) entry = entry * factor;
    scale = scale * Scaled(1, std::ilogb(largest));
  }
  for (int i = 0; i < n; ++i) power(i, i) = diagonal[i];

  AnyMatrix right(n, b.columns());
  set_entries(right, [&](int i, int j) { return disturbed(b(i, j), i, n + j); });
  const AnyMatrix product = power * right;
  ScaledMatrix result{b, scale};
  set_entries(result.entries, [&](int i, int j) { return static_cast<double>(product(i, j)); });
  return result;
}

}  // namespace

ScaledMatrix exponential_times(const Matrix& a, double t, const Matrix& b,
                               const Arithmetic& arithmetic) {
  if (!arithmetic.is_doubled)
    return scale_and_square<double, Matrix>(a, t, b, plain_degree, unit_roundoff,
                                            arithmetic.disturbance);
  return scale_and_square<Doubled, DoubledMatrix>(
      a, t, b, doubled_degree, 4 * unit_roundoff * unit_roundoff, arithmetic.disturbance);
}

double exponential_products(double norm) {
  return plain_degree +
         (norm > 0 ? std::max(std::floor(std::log2(norm)) + 1 + taylor_range, 0.0) : 0);
}

}  // namespace diaulos::dense

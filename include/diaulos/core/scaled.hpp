#pragma once

#include <cstdint>
#include <string>

namespace diaulos {

/// A real number with the precision of a double and a 64-bit exponent: mantissa · 2^exponent.
/// cosh σ overflows a double at σ ≈ 710, which ordinary graphs exceed.
class Scaled {
 public:
  Scaled(double mantissa = 0, std::int64_t exponent = 0);
  /// e^logarithm. −∞ gives zero.
  static Scaled from_log(double logarithm);

  /// Zero, or of magnitude in [0.5, 1).
  double mantissa() const { return mantissa_; }
  std::int64_t exponent() const { return exponent_; }

  /// The natural logarithm of the magnitude; −∞ for zero.
  double log() const;
  /// The nearest double, which may be infinite or zero.
  double value() const;
  /// Decimal text with at most `digits` significant digits, such as "3.1e+412".
  std::string to_string(int digits = 10) const;

  Scaled operator-() const { return {-mantissa_, exponent_}; }
  friend Scaled operator+(const Scaled& a, const Scaled& b);
  friend Scaled operator-(const Scaled& a, const Scaled& b) { return a + -b; }
  friend Scaled operator*(const Scaled& a, const Scaled& b);
  friend Scaled operator/(const Scaled& a, const Scaled& b);
  friend bool operator<(const Scaled& a, const Scaled& b) { return (a - b).mantissa_ < 0; }
  friend bool operator==(const Scaled& a, const Scaled& b) {
    return a.mantissa_ == b.mantissa_ && a.exponent_ == b.exponent_;
  }

 private:
  double mantissa_ = 0;
  std::int64_t exponent_ = 0;
};

}  // namespace diaulos

#pragma once

#include <cmath>
#include <diaulos/core/linear_map.hpp>
#include <diaulos/core/scaled.hpp>

#include "core/views.hpp"

namespace diaulos {

/// A non-negative Scaled for use in kernels.
struct Wide {
  static constexpr int exponent_of_zero = -(1 << 30);

  double mantissa = 0;
  int exponent = exponent_of_zero;

  KOKKOS_INLINE_FUNCTION static Wide of(double value, int shift = 0) {
    if (value == 0) return {};
    int own = 0;
    const double fraction = std::frexp(value, &own);
    return {fraction, own + shift};
  }

  /// The value divided by 2^shift.
  KOKKOS_INLINE_FUNCTION double over(int shift) const {
    return std::ldexp(mantissa, exponent - shift);
  }
  KOKKOS_INLINE_FUNCTION double log() const { return std::log(mantissa) + exponent * M_LN2; }
  KOKKOS_INLINE_FUNCTION Wide operator*(double factor) const {
    return of(mantissa * factor, exponent);
  }
  KOKKOS_INLINE_FUNCTION Wide operator+(const Wide& other) const {
    const int top = exponent > other.exponent ? exponent : other.exponent;
    return of(over(top) + other.over(top), top);
  }
};

KOKKOS_INLINE_FUNCTION double logarithm(double value) {
  return std::log(value);
}
KOKKOS_INLINE_FUNCTION double logarithm(const Wide& value) {
  return value.log();
}

/// A distributed vector whose entries may differ by more than the range of a double.
using WideVector = Array<Wide>;

WideVector widened(const ConstLocalVector& x);

/// The largest exponent that is at most `limit`, or Wide::exponent_of_zero. Collective.
int top_exponent(const Communicator& comm, const WideVector& x,
                 int limit = -Wide::exponent_of_zero);

/// band = x / 2^shift where x has an exponent from `low` to `high`, and zero elsewhere.
void extract_band(const WideVector& x, int low, int high, int shift, const LocalVector& band);

/// y = A x or Aᵀ x for a non-negative A, with one ordinary product for each band of magnitudes
/// that x occupies. Returns how many that were. Collective.
int multiply_wide(const LinearMap& a, Side to, const WideVector& x, const WideVector& y);

}  // namespace diaulos

/// @file
/// The values and traits of the built-in functions.
#pragma once

#include "dense/functions/traits.hpp"

namespace diaulos::dense {

Scaled scaled_sinh(double x);
Scaled scaled_cosh(double x);
/// φ_k(x), for k ≥ 1.
Scaled scaled_phi(int k, double x);
/// cos z, or with `is_sine` sin z.
ScaledComplex scaled_wave(Complex z, bool is_sine);
/// x^p, or NaN.
Scaled scaled_power(double x, double p);

FunctionTraits phi_traits(int k);
FunctionTraits sinh_traits();
FunctionTraits cosh_traits();
FunctionTraits power_traits(double p);
FunctionTraits log_traits();
FunctionTraits resolvent_traits();
FunctionTraits sign_traits();
FunctionTraits wave_traits(const std::function<ScaledComplex(Complex)>& f, double power);

AnalyticFunction known_by_values(const ComplexFunction& f);

/// z ↦ φ_k(ratio · (1 − 1/z))
AnalyticFunction phi_of_inverse(int k, double ratio);

}  // namespace diaulos::dense

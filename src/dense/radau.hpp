/// @file
/// Bounds from Gauss and Gauss–Radau rules. With m free nodes, the integral exceeds
///
///     the Gauss rule             by a positive multiple of f^(2m)(η),
///     the Radau rule at the min  by a positive multiple of f^(2m+1)(η),
///     the Radau rule at the max  by a negative multiple of f^(2m+1)(η),
///
/// for some η in the spectrum's interval.
#pragma once

#include <diaulos/dense/scalar_function.hpp>
#include <optional>

namespace diaulos::dense {

struct SpectrumBounds {
  std::optional<double> min;
  std::optional<double> max;
};

struct Bracket {
  std::optional<Scaled> lower;
  std::optional<Scaled> upper;
};

/// The tightest bounds that the rules give on the integral of f(tx), with room for rounding. The
/// off-diagonal of `jacobi` ends with the next coupling. Throws InvalidArgument if a Ritz value
/// shows `ends` to be wrong. For `graded`, see spectrum().
Bracket bracket(const Tridiagonal& jacobi, bool graded, const ScalarFunction& f, double t,
                const SpectrumBounds& ends);

}  // namespace diaulos::dense

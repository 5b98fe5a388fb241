/// @file
/// A function of the small matrix that a Krylov process has projected A onto. Each call throws
/// NumericalError if the function is undefined at one of that matrix's eigenvalues.
#pragma once

#include <complex>
#include <diaulos/dense/scalar_function.hpp>
#include <vector>

#include "dense/spectrum.hpp"

namespace diaulos::dense {

/// The coefficients of an approximation in the Krylov basis.
struct Approximation {
  ScaledVector coefficients;
  Scaled rounding;  ///< How far rounding errors in the projected matrix may move them.
};

/// f(tT) e₁ for a symmetric T.
Approximation symmetric_column(const Spectrum& t_pairs, const ScalarFunction& f, double t);

/// f(tH) e₁ for an upper Hessenberg H.
Approximation hessenberg_column(const Matrix& h, const ScalarFunction& f, double t);

/// x ↦ sign(x) f(|x|), and zero at zero. Of [0 A; Aᵀ 0] it gives [0 f◇(A); f◇(Aᵀ) 0].
ScalarFunction odd_extension(const ScalarFunction& f);

struct Quadrature {
  Scaled value;
  Scaled magnitude;  ///< The sum of the terms' magnitudes.
  Scaled rounding;
};

/// e₁ᵀ f(tT) e₁: the Gauss rule of T.
Quadrature gauss_rule(const Spectrum& t_pairs, const ScalarFunction& f, double t);

/// The Ritz values θ_i and couplings c_i of a process, whose next vector is p(A) b / ‖b‖ with
/// p(λ) = Π (λ − θ_i) / Π c_i.
struct RitzPolynomial {
  std::vector<std::complex<double>> roots;
  double log_couplings = 0;  ///< Without the last one.
};

RitzPolynomial ritz_polynomial(const Tridiagonal& t);
RitzPolynomial ritz_polynomial(const Matrix& h);

/// What an eigenvalue λ of A that the process has not met may yet add to f(tA) b / ‖b‖, for
/// `power` 1, or to its quadratic form, for `power` 2: b's share of it is at most 1 / |p(λ)|.
/// Zero unless f is far larger there than at every Ritz value.
Scaled unseen_part(const RitzPolynomial& p, double lambda, const ScalarFunction& f, double t,
                   int power);

inline Scaled magnitude(const Scaled& x) {
  return x.mantissa() < 0 ? -x : x;
}

}  // namespace diaulos::dense

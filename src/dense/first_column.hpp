/// @file
/// f(H) e₁ for a small nonsymmetric H, by a method suited to each built-in function. The result is
/// empty where the function is undefined at an eigenvalue.
#pragma once

#include <complex>
#include <diaulos/dense/scalar_function.hpp>
#include <limits>
#include <optional>
#include <vector>

namespace diaulos::dense {

/// An eigenvalue within this share of the matrix's norm from a singularity lies on it.
inline constexpr double eigenvalue_resolution = 256 * std::numeric_limits<double>::epsilon();

/// a + factor · b, where the shorter vector continues with zeros.
ScaledVector combination(const ScaledVector& a, double factor, const ScaledVector& b);
Scaled norm(const ScaledVector& x);

ScaledVector phi_column(const Matrix& h, int k);
ScaledVector sinh_column(const Matrix& h);
ScaledVector cosh_column(const Matrix& h);
std::optional<ScaledVector> resolvent_column(const Matrix& h);

/// The principal branches.
std::optional<ScaledVector> sqrt_column(const Matrix& h);
std::optional<ScaledVector> inverse_sqrt_column(const Matrix& h);
std::optional<ScaledVector> log_column(const Matrix& h);

std::vector<std::complex<double>> eigenvalues(const Matrix& h);

}  // namespace diaulos::dense

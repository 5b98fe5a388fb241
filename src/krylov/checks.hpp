/// @file
/// What all the solvers check and agree on. Each check throws on every rank or on none.
#pragma once

#include <algorithm>
#include <cstdint>
#include <diaulos/core/linear_map.hpp>
#include <diaulos/core/report.hpp>
#include <diaulos/dense/matrix.hpp>
#include <limits>
#include <string_view>

namespace diaulos {

inline constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// A new Krylov vector with no more than this norm is the rounding error of its product.
inline double negligible_coupling(double operator_norm) {
  return std::max(16 * epsilon * operator_norm, std::numeric_limits<double>::min());
}

/// How orthogonal a basis must be kept, since its defects reach the result unseen.
inline double orthogonality_for(double tolerance) {
  return std::min(tolerance, default_tolerance) / 100;
}

/// If a result is the difference of far larger terms, its error need only be 10⁻¹² of those terms.
/// This is the ratio of the result to the terms below which that rule replaces the tolerance.
inline double smallest_relative(double tolerance) {
  return std::min(1.0, 1e-12 / tolerance);
}

void check_tolerance(double tolerance);
void check_at_least(std::string_view name, std::int64_t value, std::int64_t least);
void check_finite(std::string_view name, double value);
/// Collective.
void check_length(const LinearMap& a, Side side, const ConstLocalVector& x);

/// Takes the norm of a vector from the caller.
void check_finite_input(double norm);
/// Throws the operator's own error, if that is what gave NaN. The norm is the same on every rank.
void check_finite_product(const Communicator& comm, double norm);

/// The first rank's matrix, which has the same size as the others'. LAPACK may choose other signs
/// on another kind of processor. Collective.
dense::Matrix from_first_rank(const Communicator& comm, dense::Matrix a);

/// Runs the local `compute` on every rank, and returns the first rank's result: a plain value or a
/// std::vector of them. An Error on one rank is thrown on all. Collective.
template <class Compute>
auto agreed(const Communicator& comm, const Compute& compute) {
  decltype(compute()) result{};
  comm.agree([&] { result = compute(); });
  comm.broadcast(result);
  return result;
}

}  // namespace diaulos

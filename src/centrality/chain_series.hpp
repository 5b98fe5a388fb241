/// @file
/// The exponential of the small matrix T that a Golub–Kahan factorisation projects onto.
#pragma once

#include <diaulos/core/scaled.hpp>
#include <diaulos/dense/matrix.hpp>
#include <diaulos/krylov/golub_kahan.hpp>
#include <vector>

namespace diaulos {

/// The coefficients of a vector in the q_j of a factorisation: scale · entries, with entries of
/// norm 1.
struct ChainVector {
  std::vector<double> entries;
  Scaled scale;
  /// The error is at most about this, times the scale, times the last q_j in magnitude: the
  /// residual is βσ₁ times the last term, and the error is its integral.
  double error = 0;

  /// The entries that belong to one side, as Basis::combine() takes them.
  std::vector<double> on(const GolubKahan& chain, Side side) const;
};

/// Σ (βB)^j b · p! / (p + j)! over j ≥ 1, for the start b of the chain: what follows term p of the
/// exponential series. T is non-negative, so summing the series gives even the smallest
/// coefficient to full relative precision. It takes about βσ₁ passes over the couplings.
ChainVector series_tail(const GolubKahan& chain, double beta, int p);

/// exp(βB) b, accurate in norm, at a cost that does not grow with βσ₁.
ChainVector chain_exponential(const GolubKahan& chain, double beta);

}  // namespace diaulos

/// @file
/// Where the spectrum of an operator lies, from a run that starts at a random vector. That vector
/// has a share of about 1 / √n of every eigenvector, while the run shows its share at λ to be at
/// most 1 / √(Σ p_j(λ)²). Wherever that sum is far above n, there is no eigenvalue.
#pragma once

#include "dense/hessenberg/field_of_values.hpp"
#include "krylov/factorisation/arnoldi.hpp"
#include "krylov/factorisation/symmetric_run.hpp"

namespace diaulos {

/// The value of Σ |p_j(λ)|² past which a run from a random vector of this length has ruled out λ.
Scaled exclusion_threshold(std::int64_t length);

/// For a symmetric H. It holds three vectors, and can be extended at any time. All results are the
/// same on every rank.
class SpectrumProbe {
 public:
  SpectrumProbe(const LinearMap& a, FunctionKind kind) : a_(a), kind_(kind), run_(a, kind, {}) {}

  int steps() const { return run_.steps(); }
  /// Whether it has found every eigenvalue.
  bool complete() const { return steps() > 0 && run_.broke_down(); }
  /// Collective.
  void extend_to(int wanted);

  /// The extreme Ritz values, and an interval that holds the spectrum. The first step sets them.
  const dense::Interval& inner() const { return inner_; }
  const dense::Interval& outer() const { return outer_; }
  const dense::Tridiagonal& projection() const { return projection_; }
  /// The points where an eigenvalue may lie, and the Ritz values within the range. Local.
  std::vector<double> plausible(std::vector<double> points, const dense::Interval& range) const;

 private:
  bool excludes(double x) const;

  const LinearMap& a_;
  FunctionKind kind_;
  SymmetricRun run_;
  dense::Tridiagonal projection_;
  dense::Interval inner_;
  dense::Interval outer_;
  mutable std::vector<double> ritz_values_;
};

/// The same for any square A, by Arnoldi. A left eigenvector w has wᴴq_j = p_j(λ) wᴴq₀, so the test
/// holds however far A is from normal.
class FieldProbe {
 public:
  explicit FieldProbe(const LinearMap& a) : a_(a), run_(a) {}

  int steps() const { return run_.steps(); }
  bool complete() const { return steps() > 0 && run_.broke_down(); }
  /// Whether a run on A may truncate its orthogonalisation.
  bool is_nearly_tridiagonal() const { return is_nearly_tridiagonal_; }
  /// Keeps at most `capacity` vectors. Collective.
  void extend_to(int wanted, int capacity);

  /// The projection's field of values, and a box that holds the spectrum too.
  const dense::Box& inner() const { return inner_; }
  const dense::Box& outer() const { return outer_; }
  dense::Matrix projection() const { return run_.hessenberg(steps()); }

 private:
  const LinearMap& a_;
  Arnoldi run_;
  bool is_nearly_tridiagonal_ = false;
  dense::Box inner_;
  dense::Box outer_;
};

}  // namespace diaulos

#pragma once

#include "krylov/problem/goal.hpp"
#include "krylov/problem/problem.hpp"

namespace diaulos {

/// Roughly how many nanoseconds each kind of work takes on a problem. The policy sets them.
struct Rates {
  double product = 0;
  double term = 0;            ///< A product that is fused with the steps before and after it.
  double further_column = 0;  ///< Of that, for a panel.
  double pass = 0;            ///< Over one vector.
  double flop = 0;            ///< In dense linear algebra.
};

/// A cheap guess at the spectrum, for planning.
struct Shape {
  dense::Box field;
  /// Whether the ends lie far from most eigenvalues, as a graph's do and a mesh's do not.
  bool has_outliers = false;
};

/// What the methods share during one call: the problem, and what the caller has said of it.
struct Task {
  /// Checks the options. `f` is null for a function that takes any matrix. Collective.
  Task(FunctionProblem& shared, const FunctionOptions& chosen, const ScalarFunction* f,
       const Rates& machine);

  /// How a symmetric run may use memory, if `runs` of them keep their bases at once. 0 stands for a
  /// run that needs only its projected matrix.
  SymmetricRun::Memory run_memory(double tolerance, int runs) const;
  /// The relative error of a product, for a run whose eigenvalues reach only `radius`. It can
  /// exceed `noise`: products cannot show an asymmetry below the rounding of ‖A‖, which may be far
  /// above that.
  double noise_beside(double radius) const;
  /// The problem's probe, after at least so many steps. Collective.
  const FieldProbe& field_probe(int steps) const;
  /// From the entries if they say enough, and else from a few products. Collective.
  Shape shape() const;
  /// Whether the field of values is a segment: A is symmetric, or skew but for a shift.
  bool is_flat() const { return symmetric || limits.field.lower == limits.field.upper; }
  /// Whether the limits on the spectrum are near enough to stand for it.
  bool limits_show_shape() const;

  /// A proven bound on exp(sA) for s between 0 and this time. M's norm gives none on the 2-norm.
  GrowthBound growth(double time) const {
    return problem.mass() != nullptr
               ? GrowthBound()
               : limits.growth(std::copysign(1.0, time), std::abs(time), problem.order());
  }
  bool names_method() const;

  FunctionProblem& problem;
  const FunctionOptions options;
  Rates rates;
  Assurance assurance;
  /// Whether the projections are tridiagonal: for a symmetric A, and for all kinds but the
  /// standard.
  bool symmetric = true;
  bool symmetry_is_measured = false;
  /// The caller's limits on the eigenvalues of H, and those joined with all others that are proven.
  dense::Interval given;
  KnownLimits limits;
  /// If set, the field of values fills `limits.field` along the real axis, so that no probe is
  /// needed, and lies where |Im z| ≤ slope · Re z unless the Ritz values show otherwise.
  std::optional<double> slope;
  /// The most basis vectors.
  int capacity;
  /// The error of a product, over ‖A‖.
  double noise;
  dense::TestPoints test_points;
  std::string trouble;  ///< Why a method failed, which matters only if no other succeeds.
  Report report;        ///< Takes the warnings.
};

}  // namespace diaulos

/// @file
/// One time step of y′ = M y + forcing for a panel of vectors, by the Faber series of exp(hM). It
/// needs no inner products but the norms that its error is measured by. As it never mixes the
/// entries of a vector except through A, it does not care how badly A is scaled.
#pragma once

#include "dense/hessenberg/field_of_values.hpp"
#include "krylov/problem/request.hpp"
#include "krylov/product_budget.hpp"

namespace diaulos {

/// M = unit · A, with an equation for each column of a panel.
struct Equations {
  int columns() const { return static_cast<int>(evolutions.size()); }
  /// The same with the companion.
  int live_columns() const { return columns() + (has_companion ? 1 : 0); }

  WorkingOperator& a;
  double unit;
  std::vector<Evolution> evolutions;  ///< All have forcings of the same orders.
  /// Whether a random vector rides along in one more column. It shows how fast exp(sM) can grow.
  bool has_companion;
};

/// Column j is scales[j] times that of the panel, at the time s.
struct State {
  Scaled norm(int j) const { return scales[j] * norms[j]; }

  Panel panel;
  std::vector<Scaled> scales;
  std::vector<double> norms;  ///< Of the panel's columns.
  double time = 0;
};

/// A state to be reached, whose truncation may be relative · ‖y‖ + absolute.
struct Target {
  double time;
  double relative;
  Scaled absolute = 0;
};

struct StepResult {
  State state;
  /// Bounds on the errors. They assume that exp(sM) grows no faster than the random column allows,
  /// or without that column no faster than at the ellipse's right end.
  std::vector<Scaled> truncations{};
  /// The 2-norms of the terms' norms, to which rounding is in proportion.
  std::vector<Scaled> terms{};
  /// The largest of `terms`, over the size that it would have if the ellipse held the field of
  /// values.
  double growth = 0;
};

/// One recurrence serves all the targets, whose times ascend. Returns nothing if the steps run out,
/// or once a term has grown by more than `max_growth`. Collective.
std::vector<StepResult> faber_step(const Equations& equations, const dense::Ellipse& ellipse,
                                   const State& from, const std::vector<Target>& targets,
                                   double max_growth, ProductBudget& steps,
                                   const ProgressCallback& progress);

}  // namespace diaulos

/// @file
/// The trace and chosen diagonal entries of a matrix function F. All calls are collective, and
/// their results are the same on every rank. docs/traces.md has the methods.
#pragma once

#include <cstdint>
#include <diaulos/krylov/forms.hpp>
#include <optional>
#include <vector>

namespace diaulos {

inline constexpr double default_trace_tolerance = 1e-2;

struct TraceOptions {
  /// On the half-width of a 95% confidence interval, relative to the trace.
  double tolerance = default_trace_tolerance;
  /// A half-width that is small enough, however near to zero the trace.
  double absolute_tolerance = 0;
  double time = 1;  ///< t
  Symmetry symmetry = Symmetry::detect;
  /// The probes depend on this and on the global indices, and not on the number of ranks.
  std::uint64_t seed = 1;
  /// After this many products no further sample is begun, though two are always made.
  std::int64_t max_products = 1'000'000;
  /// As in FormOptions. They are taken on trust, and save a search.
  std::optional<double> spectrum_min;
  std::optional<double> spectrum_max;
  ProgressCallback progress;
};

struct TraceResult {
  Scaled value;
  /// value ± half_width is the 95% interval. It covers the sampling and the quadrature.
  Scaled half_width;
  /// The random vectors that the estimate rests on: 0 if the diagonal was summed entry by entry.
  std::int64_t probes = 0;
  /// The dominant directions whose share was computed, and not sampled.
  int deflated = 0;
  /// Its error_estimate is the half-width relative to the value.
  Report report;
};

/// tr F, for the matrix F that `kind` names. A need not be symmetric. An operator of order 200 or
/// less gets the sum of its diagonal to about ten digits, whatever the tolerance.
///
/// Throws InvalidArgument if F is not square, and NumericalError if f is undefined or infinite at
/// an eigenvalue.
TraceResult function_trace(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                           const TraceOptions& options = {});

/// tr f(tA).
inline TraceResult function_trace(const Operator& a, const ScalarFunction& f,
                                  const TraceOptions& options = {}) {
  return function_trace(a, FunctionKind::standard, f, options);
}

struct WholeDiagonal {
  std::vector<Scaled> values;   ///< This rank's entries, in the order of F's map.
  std::int64_t unresolved = 0;  ///< How many entries, on all ranks, may miss the tolerance.
  Report report;
};

/// Every diagonal entry of F, each to the relative tolerance. Where F is symmetric and walks stay
/// local, as on road maps and meshes, an entry costs only its own neighbourhood. Any other takes a
/// Krylov run, of which none is begun after `max_products`.
WholeDiagonal whole_diagonal(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                             const FormOptions& options = {},
                             std::int64_t max_products = std::numeric_limits<std::int64_t>::max());

struct DiagonalResult {
  /// In the order of the indices. Each has its own report, and its Gauss–Radau bounds where the
  /// signs of f's derivatives and the limits on the spectrum, given or proven, allow them.
  std::vector<FormResult> entries;
  Report report;  ///< Of all the entries together.
};

/// F(i, i) for each global index i of one list that all ranks give. Each entry meets the tolerance
/// by itself, in one Krylov run. The runs share what is known of the operator and its spectrum.
DiagonalResult function_diagonal(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                                 const std::vector<std::int64_t>& indices,
                                 const FormOptions& options = {});

}  // namespace diaulos

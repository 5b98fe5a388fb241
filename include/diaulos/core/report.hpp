#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace diaulos {

inline constexpr double default_tolerance = 1e-8;

/// Why a solver stopped.
enum class Stop {
  tolerance_met,
  exact,            ///< The Krylov space became invariant, or the answer needed no iteration.
  iteration_limit,  ///< The result is the best estimate so far.
  precision_limit,  ///< Rounding keeps the error above the tolerance.
  interrupted,      ///< The caller asked to stop.
};

/// Comes with every result, and is the same on every rank.
struct Report {
  Stop stop = Stop::exact;
  double error_estimate = 0;  ///< Relative, in the sense of the solver's tolerance.
  std::int64_t iterations = 0;
  std::int64_t products = 0;  ///< Products of A or Aᵀ with one vector.
  std::vector<std::string> warnings{};
  /// Whether theory bounds the error by `error_estimate`. Rounding's share is always estimated.
  bool error_is_bound = false;
  /// For a matrix function, the method that gave the result, or several joined by '+'.
  std::string method{};
  std::int64_t solves = 0;  ///< Of a shifted system for one vector, by the rational method.

  bool converged() const { return stop == Stop::tolerance_met || stop == Stop::exact; }

  /// Adds a warning, unless it is there already.
  void warn(const std::string& warning);
  /// Adds a method's name, unless it is there already.
  void add_method(std::string_view name);
  /// Accounts for a part of the work: sums the counts, and keeps the worse outcome.
  void absorb(const Report& part);
};

struct Progress {
  std::string_view stage;
  std::int64_t done = 0;
  std::int64_t total = 0;     ///< 0 when it is not known.
  double error_estimate = 0;  ///< 0 when the stage has none.
};

/// Called on every rank with the same values. It must not throw on only some of them.
using ProgressCallback = std::function<void(const Progress&)>;

}  // namespace diaulos

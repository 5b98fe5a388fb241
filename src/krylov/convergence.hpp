/// @file
/// When a Krylov approximation is tested, and what its changes say of its error.
#pragma once

#include <array>
#include <diaulos/core/communicator.hpp>
#include <diaulos/core/report.hpp>
#include <diaulos/core/scaled.hpp>
#include <functional>

namespace diaulos {

/// Tests cost the cube of the number of steps, so their spacing grows with it. That also lets
/// slow convergence show.
class TestSchedule {
 public:
  /// With restarts there is a test at the end of each cycle, and after the first cycle no other.
  explicit TestSchedule(int cycle = 0) : cycle_(cycle) {}

  bool due(int steps) const;

  /// Runs the local `evaluate` on every rank. A Ritz value can stray to where f is undefined, so a
  /// NumericalError only makes this return false, unless it keeps coming or the result is `needed`.
  bool attempt(const Communicator& comm, int steps, bool needed,
               const std::function<void()>& evaluate);

  /// By how much the last test came early, if it did: the factor that makes up for its change.
  double stretch() const { return stretch_; }

 private:
  int spacing() const;

  int cycle_;
  int last_ = 0;
  int failures_ = 0;
  double stretch_ = 1;
};

/// An error that falls by ρ from test to test is ρ / (1 − ρ) times the last change.
class ErrorEstimate {
 public:
  /// Takes in the latest change, and returns the estimate. It is never below the change itself.
  Scaled update(const Scaled& change);

 private:
  Scaled change_;
  std::array<double, 2> rates_{1, 1};
};

/// How an approximation stands. All are absolute.
struct Errors {
  Scaled size;  ///< What the tolerance is relative to.
  Scaled change;
  Scaled truncation;  ///< The estimate of what more steps would remove.
  Scaled rounding;
};

struct Verdict {
  double error = 0;      ///< Relative.
  bool finished = true;  ///< Whether more steps are needless or useless.

  /// Takes in one more approximation.
  void include(const Errors& errors, double tolerance);
  /// Makes it the same on every rank. Collective.
  void agree(const Communicator& comm);
  Stop stop(double tolerance, bool exhausted) const;
};

}  // namespace diaulos

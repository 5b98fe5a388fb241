#include "krylov/convergence.hpp"

#include <algorithm>
#include <diaulos/core/error.hpp>

namespace diaulos {
namespace {

/// Odd and even functions change only at every other step.
constexpr int least_spacing = 2;
constexpr int steps_per_spacing = 8;

/// After this many failures in a row the Ritz value is no stray.
constexpr int max_failures = 8;

/// Changes that do not fall are taken to fall at this rate.
constexpr double slowest_rate = 0.998;
constexpr double safety_factor = 2;

/// An error of 1 already says that no digit is known.
double relative(const Scaled& error, const Scaled& size) {
  if (error == 0) return 0;
  return error < size ? (error / size).value() : 1;
}

}  // namespace

int TestSchedule::spacing() const {
  if (cycle_ > 0 && last_ >= cycle_) return cycle_;
  return std::max(least_spacing, last_ / steps_per_spacing);
}

bool TestSchedule::due(int steps) const {
  return steps >= last_ + spacing() || steps == cycle_;
}

bool TestSchedule::attempt(const Communicator& comm, int steps, bool needed,
                           const std::function<void()>& evaluate) {
  stretch_ = std::max(1.0, static_cast<double>(spacing()) / (steps - last_));
  last_ = steps;
  try {
    comm.agree(evaluate);
  } catch (const NumericalError&) {
    // Ritz values of a nonsymmetric matrix stray for longer, so Arnoldi may use its whole basis.
    if (needed || (cycle_ == 0 && ++failures_ == max_failures)) throw;
    return false;
  }
  failures_ = 0;
  return true;
}

// Restarted convergence often alternates between two rates, hence the slower of the last two.
Scaled ErrorEstimate::update(const Scaled& change) {
  rates_ = {rates_[1], relative(change, change_)};
  change_ = change;
  const double rate = std::min(std::max(rates_[0], rates_[1]), slowest_rate);
  return change * std::max(1.0, safety_factor * rate / (1 - rate));
}

void Verdict::include(const Errors& errors, double tolerance) {
  const bool at_floor = !(errors.rounding < errors.change);
  const Scaled truncation = at_floor ? errors.change : errors.truncation;
  const double own = relative(std::max(truncation, errors.rounding), errors.size);
  error = std::max(error, own);
  finished = finished && (own <= tolerance || at_floor);
}

void Verdict::agree(const Communicator& comm) {
  std::array<double, 2> worst{error, finished ? 0.0 : 1.0};
  comm.max(worst.data(), worst.size());
  error = worst[0];
  finished = worst[1] == 0;
}

Stop Verdict::stop(double tolerance, bool exhausted) const {
  if (!finished) return Stop::iteration_limit;
  if (error > tolerance) return Stop::precision_limit;
  return exhausted ? Stop::exact : Stop::tolerance_met;
}

}  // namespace diaulos

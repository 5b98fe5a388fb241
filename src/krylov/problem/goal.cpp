#include "krylov/problem/goal.hpp"

#include <algorithm>
#include <cmath>

namespace diaulos {
namespace {

/// Rounding that takes this share of the tolerance leaves too little to be worth pursuing.
constexpr double hopeless_share = 0.9;
/// Rounding is estimated by its usual size. A bound allows it this many times that.
constexpr double rounding_margin = 8;

}  // namespace

Scaled Goal::allowed(const Scaled& size) const {
  return std::max(size * tolerance, absolute_tolerance);
}

double Goal::relative(const Errors& errors) const {
  if (errors.total() == 0) return 0;
  if (allowed(errors.size) == 0 || !std::isfinite(errors.total().mantissa())) return HUGE_VAL;
  return (errors.total() / allowed(errors.size) * tolerance).value();
}

bool Goal::at_floor(const Errors& errors) const {
  const bool leaves_no_digit = Scaled(0) < errors.size && errors.size < errors.rounding;
  return (leaves_no_digit || !(errors.rounding < errors.truncation)) &&
         !(errors.rounding < allowed(errors.size) * hopeless_share);
}

Report Goal::report(const Errors& errors) const {
  Report report;
  // An error of 1 already says that no digit is known.
  report.error_estimate = std::min(relative(errors), 1.0);
  const double bound =
      relative({errors.size, errors.truncation, errors.rounding * rounding_margin});
  report.error_is_bound = errors.is_bound && (met(errors) ? bound <= tolerance : bound < 1);
  if (report.error_is_bound) report.error_estimate = bound;
  if (met(errors)) {
    report.stop = errors.truncation == 0 && errors.is_bound ? Stop::exact : Stop::tolerance_met;
  } else {
    report.stop = at_floor(errors) ? Stop::precision_limit : Stop::iteration_limit;
  }
  return report;
}

}  // namespace diaulos

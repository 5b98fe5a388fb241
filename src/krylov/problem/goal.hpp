/// @file
/// The errors of an approximation, and what they are held to.
#pragma once

#include <diaulos/core/report.hpp>
#include <diaulos/core/scaled.hpp>

namespace diaulos {

/// How an approximation stands. All are absolute.
struct Errors {
  Scaled size = 0;        ///< What the tolerance is relative to.
  Scaled truncation = 0;  ///< What more steps would remove.
  Scaled rounding = 0;    ///< What they would not.
  bool is_bound = false;  ///< Whether the truncation is proven.

  Scaled total() const { return truncation + rounding; }
  Errors times(const Scaled& factor) const {
    return {size * factor, truncation * factor, rounding * factor, is_bound};
  }
};

/// Larger than any tolerance.
inline Scaled unknown_error() {
  return {1, std::int64_t{1} << 60};
}

struct Goal {
  double tolerance = default_tolerance;
  Scaled absolute_tolerance = 0;
  ProgressCallback progress{};

  Scaled allowed(const Scaled& size) const;
  /// The error over the size, or over as much as makes the absolute tolerance a relative one.
  double relative(const Errors& errors) const;
  bool met(const Errors& errors) const { return relative(errors) <= tolerance; }
  /// Whether rounding forbids the tolerance, and more steps would make little difference.
  bool at_floor(const Errors& errors) const;
  bool settled(const Errors& errors) const { return met(errors) || at_floor(errors); }
  /// The report of a solve that has ended with these errors, without its counts.
  Report report(const Errors& errors) const;
};

}  // namespace diaulos

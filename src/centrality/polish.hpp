/// @file
/// From a non-negative vector that is right in norm to one that is right at every node.
#pragma once

#include <diaulos/core/linear_map.hpp>
#include <diaulos/core/report.hpp>
#include <functional>

namespace diaulos {

struct PolishOptions {
  double tolerance = default_tolerance;
  double known_rate = 0;  ///< By how much a step shrinks the error, where theory tells.
  std::int64_t max_steps = 0;
};

struct Polished {
  std::int64_t steps = 0;
  double error = 0;
  /// Each node's relative error, estimated. It is 1 where the entry is about to underflow.
  LocalVector errors;
};

/// Sets to zero what may be noise in a Krylov approximation to a Perron vector, after turning it
/// to be positive. The nodes whose true entry is zero then keep it for good. Collective.
void remove_noise(const Communicator& comm, const LocalVector& x);

/// Iterates x ← step(x), which must only add non-negative numbers, until every entry has settled.
/// Collective.
Polished polish(const Communicator& comm, const LocalVector& x, const PolishOptions& options,
                const std::function<void(const LocalVector& x, const LocalVector& next)>& step);

}  // namespace diaulos

#pragma once

#include <cstddef>
#include <vector>

namespace diaulos {

/// The inequality loss(T) ≤ constant + Σ_{e ∈ T} marginal(e), for every set T of candidates.
struct LossBound {
  double constant = 0;
  /// For the first candidates of a list that all the bounds share.
  std::vector<double> marginals;
  /// For every other candidate, on that list or not, and for each unit of its size.
  double other_marginals = 0;
};

/// The greatest loss that a good convex combination of the bounds allows, from candidates whose
/// sizes sum to at most `capacity`. Without `sizes` each is 1. Any combination is valid, so the
/// result is a bound whether or not the search for one converges.
double greatest_loss(const std::vector<LossBound>& bounds, double capacity,
                     const std::vector<double>& sizes = {});

}  // namespace diaulos

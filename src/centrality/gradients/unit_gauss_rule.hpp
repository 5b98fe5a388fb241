#pragma once

#include <cmath>
#include <diaulos/core/communicator.hpp>
#include <diaulos/dense/decompositions.hpp>
#include <vector>

namespace diaulos {

struct UnitGaussRule {
  std::vector<double> times;  ///< Ascending, and symmetric about 1 / 2.
  std::vector<double> weights;
};

/// Gauss's rule on [0, 1] (Golub and Welsch, 1969), the same on every rank. Collective.
inline UnitGaussRule unit_gauss_rule(const Communicator& comm, int points) {
  dense::Tridiagonal jacobi{std::vector<double>(points, 0.5), {}};
  for (int k = 1; k < points; ++k) jacobi.off_diagonal.push_back(k / std::sqrt(16.0 * k * k - 4));
  const auto pairs = dense::eigenpairs(std::move(jacobi));
  UnitGaussRule rule{pairs.values, {}};
  for (int k = 0; k < points; ++k) rule.weights.push_back(std::pow(pairs.vectors(0, k), 2));
  comm.broadcast(rule.times);
  comm.broadcast(rule.weights);
  return rule;
}

}  // namespace diaulos

// The bound is a convex, piecewise linear function of the weights of the combination. It is
// minimised over the simplex by exponentiated subgradient steps.
#include "edit/guarantee/mixture.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace diaulos {
namespace {

/// With up to a dozen bounds, this many steps come within about 0.1% of the best combination.
constexpr std::size_t subgradient_steps = 150;
/// Long lists get fewer steps, so that all together pass over about this many marginals.
constexpr std::size_t most_marginals_visited = 3'000'000;
constexpr std::size_t fewest_subgradient_steps = 10;
/// Step t changes the ratio of two weights by a factor of at most exp(first_step / √t).
constexpr double first_step = 2;

/// Each bound's value at the set for which their combination is highest. Its last member may be
/// there in part.
std::vector<double> values_at_worst_set(const std::vector<LossBound>& bounds,
                                        const std::vector<double>& weights, double capacity,
                                        const std::vector<double>& sizes) {
  std::size_t listed = 0;
  for (const LossBound& bound : bounds) listed = std::max(listed, bound.marginals.size());
  const auto size_of = [&](std::size_t edge) { return sizes.empty() ? 1 : sizes[edge]; };
  const auto density = [&](std::size_t b, std::size_t edge) {
    return edge < bounds[b].marginals.size() ? bounds[b].marginals[edge] / size_of(edge)
                                             : bounds[b].other_marginals;
  };
  // The last entry stands for all the candidates that are not listed.
  std::vector<double> mixed(listed + 1);
  for (std::size_t b = 0; b < bounds.size(); ++b) {
    for (std::size_t edge = 0; edge <= listed; ++edge) mixed[edge] += weights[b] * density(b, edge);
  }
  std::vector<std::size_t> worst;
  for (std::size_t edge = 0; edge < listed; ++edge) {
    if (mixed[edge] > mixed[listed]) worst.push_back(edge);
  }
  const auto denser = [&](std::size_t a, std::size_t b) { return mixed[a] > mixed[b]; };
  if (!sizes.empty()) {
    std::sort(worst.begin(), worst.end(), denser);
  } else if (const auto count = static_cast<std::size_t>(capacity); worst.size() > count) {
    std::nth_element(worst.data(), worst.data() + count, worst.data() + worst.size(), denser);
    worst.resize(count);
  }

  std::vector<double> values(bounds.size());
  for (std::size_t b = 0; b < bounds.size(); ++b) {
    double room = capacity;
    for (const auto edge : worst) {
      const double part = std::min(room, size_of(edge));
      values[b] += part * density(b, edge);
      room -= part;
    }
    values[b] += bounds[b].constant + room * bounds[b].other_marginals;
  }
  return values;
}

}  // namespace

double greatest_loss(const std::vector<LossBound>& bounds, double capacity,
                     const std::vector<double>& sizes) {
  double least = HUGE_VAL;
  for (const LossBound& bound : bounds)
    least = std::min(least, values_at_worst_set({bound}, {1}, capacity, sizes)[0]);

  std::vector<double> weights(bounds.size(), 1);
  const std::size_t marginals = 1 + bounds.size() * bounds.back().marginals.size();
  const auto steps =
      std::clamp(most_marginals_visited / marginals, fewest_subgradient_steps, subgradient_steps);
  for (std::size_t step = 1; step <= steps; ++step) {
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double& weight : weights) weight /= total;
    const auto values = values_at_worst_set(bounds, weights, capacity, sizes);
    const double value = std::inner_product(values.begin(), values.end(), weights.begin(), 0.0);
    least = std::min(least, value);

    // The scale of a step comes from the bounds that carry weight, so that a very loose one does
    // not slow the others down.
    double spread = 0;
    for (std::size_t b = 0; b < bounds.size(); ++b)
      spread += weights[b] * std::abs(values[b] - value);
    if (!(spread > 0)) break;
    for (std::size_t b = 0; b < bounds.size(); ++b) {
      const double slope = std::clamp((values[b] - value) / spread, -2.0, 2.0) / 4;
      weights[b] *= std::exp(-first_step * slope / std::sqrt(step));
    }
  }
  return least;
}

}  // namespace diaulos

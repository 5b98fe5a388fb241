#include "centrality/chain_series.hpp"

#include <algorithm>
#include <cmath>
#include <diaulos/dense/decompositions.hpp>

namespace diaulos {
namespace {

ChainVector normalised(const GolubKahan& chain, double beta, std::vector<double> entries,
                       const Scaled& scale) {
  const double norm = dense::norm(entries);
  if (norm > 0) {
    for (double& entry : entries) entry /= norm;
  }
  double error = 0;
  if (!chain.exhausted()) {
    error = chain.steps() == 0
                ? 1
                : std::abs(entries.back()) * std::max(1.0, beta * chain.norm_estimate());
  }
  return {std::move(entries), scale * norm * chain.start_norm(), error};
}

/// The terms of the series from j = 1, after `first` times the term j = 0.
ChainVector sum_series(const GolubKahan& chain, double beta, int p, double first) {
  constexpr int rescaling = 300;
  const auto size = static_cast<std::size_t>(chain.size());
  if (size == 0) return {};

  // Entry i + 1 is for q_i. A term has only every other entry, so one array holds two terms.
  std::vector<double> couplings(size + 1);
  for (std::size_t i = 1; i < size; ++i) couplings[i] = beta * chain.couplings()[i];
  std::vector<double> term(size + 2);
  std::vector<double> sum(size);
  term[1] = 1;
  sum[0] = first;
  std::int64_t shift = 0;
  for (std::size_t j = 1;; ++j) {
    const double factor = 1 / static_cast<double>(p + j);
    bool matters = j < size;
    double largest = 0;
    for (std::size_t i = j % 2; i < size; i += 2) {
      term[i + 1] = factor * (couplings[i] * term[i] + couplings[i + 1] * term[i + 2]);
      sum[i] += term[i + 1];
      matters = matters || term[i + 1] > 1e-19 * sum[i];
      largest = std::max(largest, sum[i]);
    }
    if (!matters) return normalised(chain, beta, std::move(sum), Scaled(1, shift));
    if (largest > std::ldexp(1.0, rescaling)) {
      for (double& value : term) value = std::ldexp(value, -rescaling);
      for (double& value : sum) value = std::ldexp(value, -rescaling);
      shift += rescaling;
    }
  }
}

}  // namespace

std::vector<double> ChainVector::on(const GolubKahan& chain, Side side) const {
  std::vector<double> part;
  for (std::size_t j = chain.side(0) == side ? 0 : 1; j < entries.size(); j += 2) {
    part.push_back(entries[j]);
  }
  return part;
}

ChainVector series_tail(const GolubKahan& chain, double beta, int p) {
  return sum_series(chain, beta, p, 0);
}

ChainVector chain_exponential(const GolubKahan& chain, double beta) {
  // Up to here the series costs less than an eigendecomposition.
  constexpr double longest_series = 2000;
  if (chain.size() == 0 || beta * chain.norm_estimate() < longest_series)
    return sum_series(chain, beta, 0, 1);

  const auto [values, vectors] = dense::eigenpairs(chain.projection(chain.size()));
  std::vector<double> entries(values.size());
  for (int k = 0; k < chain.size(); ++k) {
    const double weight = std::exp(beta * (values[k] - values.back())) * vectors(0, k);
    for (int j = 0; j < chain.size(); ++j) entries[j] += weight * vectors(j, k);
  }
  return normalised(chain, beta, std::move(entries), Scaled::from_log(beta * values.back()));
}

}  // namespace diaulos

// The first Ritz triplet converges before orthogonality is lost, so it needs no
// reorthogonalisation. Only if the vectors outgrow their memory does the restarted solver take
// over.
#include <algorithm>
#include <diaulos/krylov/golub_kahan.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "centrality/eigenvectors.hpp"
#include "core/views.hpp"
#include "dense/bidiagonal.hpp"

namespace diaulos {
namespace {

/// The steps that fit in 512 MiB, but at least 48 and at most 1,000.
int step_limit(const LinearMap& a) {
  const auto entries = (a.global_size(Side::left) + a.global_size(Side::right)) / 2 + 1;
  return static_cast<int>(std::clamp<std::int64_t>((std::int64_t{1} << 26) / entries, 48, 1000));
}

LocalVector ritz_vector(const GolubKahan& chain, Side side, const dense::RitzTriplets& ritz) {
  // The start is non-negative, and so is the vector with a positive share of it.
  const double sign = ritz.even(0, 0) < 0 ? -1 : 1;
  auto vector = allocate_vector(chain.map().local_size(side));
  chain.basis(side).combine((side == Side::right ? ritz.even : ritz.odd).column(0), vector);
  assign_scaled(vector, sign / norm(chain.map().comm(), vector), vector);
  return vector;
}

}  // namespace

LeadingPair leading_pair(const Graph& graph, double tolerance, const ConstLocalVector& start) {
  const LinearMap& a = graph.packed();
  const ConstLocalVector first =
      start.is_allocated() ? start
                           : filled("diaulos::centrality::ones", a.local_size(Side::right), 1.0);
  GolubKahan chain(a, Side::right, first, {Reorthogonalisation::none});
  LeadingPair pair;
  dense::RitzTriplets ritz;
  do {
    for (int steps = std::max(2 - chain.steps(), 1 + chain.steps() / 12); steps > 0; --steps)
      chain.advance();
    if (chain.steps() < 2) return pair;
    ritz = dense::ritz_triplets(chain.couplings(), 0, 1);
    pair.residual = a.comm().max(ritz.residuals[0] / ritz.values[0]);
  } while (pair.residual > tolerance && !chain.exhausted() && chain.steps() < step_limit(a));

  pair.value = ritz.values[0];
  pair.next_value = chain.steps() < 4 ? 0 : dense::ritz_triplets(chain.couplings(), 1, 1).values[0];
  pair.vectors = {ritz_vector(chain, Side::left, ritz), ritz_vector(chain, Side::right, ritz)};
  pair.products = chain.steps();
  if (pair.residual <= tolerance || chain.exhausted()) return pair;

  SvdOptions options;
  options.tolerance = tolerance;
  options.max_products = ScoreOptions().max_products;
  options.find_repeated = false;
  options.recompute_residuals = false;
  chain = GolubKahan(a);
  const auto triplet = leading_triplets(a, 1, options, {pair.vectors.right});
  return {triplet.values[0],
          pair.next_value,
          {triplet.vectors.left[0], triplet.vectors.right[0]},
          triplet.residuals[0],
          pair.products + triplet.report.products};
}

}  // namespace diaulos

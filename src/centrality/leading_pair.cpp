#include "centrality/leading_pair.hpp"

#include <algorithm>
#include <diaulos/centrality/scores.hpp>
#include <diaulos/krylov/local_vector.hpp>
#include <diaulos/krylov/svd.hpp>

#include "core/views.hpp"
#include "dense/bidiagonal.hpp"
#include "krylov/ritz_pace.hpp"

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
  chain.basis(side).combine((side == chain.side(0) ? ritz.even : ritz.odd).column(0), vector);
  assign_scaled(vector, sign / norm(chain.map().comm(), vector), vector);
  return vector;
}

}  // namespace

LeadingPairIteration::LeadingPairIteration(const Graph& graph, Side side,
                                           const ConstLocalVector& start)
    : chain_(graph.packed(), side, start, {Reorthogonalisation::none}) {}

LeadingPairIteration::LeadingPairIteration(const Graph& graph)
    : LeadingPairIteration(
          graph, Side::right,
          filled("diaulos::centrality::ones", graph.packed().local_size(Side::right), 1.0)) {}

LeadingPair LeadingPairIteration::refine(double tolerance) {
  const LinearMap& a = chain_.map();
  const int before = chain_.steps();
  LeadingPair pair;
  dense::RitzTriplets ritz;
  RitzPace pace(a);
  for (int steps = 2 - before;;
       steps = pace.products_until_next(chain_.steps(), pair.residual / tolerance)) {
    for (; steps > 0; --steps) chain_.advance();
    pair.products = chain_.steps() - before;
    if (chain_.steps() < 2) return pair;
    ritz = dense::ritz_triplets(chain_.couplings(), 0, 1);
    pair.residual = a.comm().max(ritz.residuals[0] / ritz.values[0]);
    if (pair.residual <= tolerance || chain_.exhausted() || chain_.steps() >= step_limit(a)) break;
  }

  pair.value = ritz.values[0];
  if (chain_.steps() >= 4)
    pair.next_value = dense::ritz_triplets(chain_.couplings(), 1, 1).values[0];
  pair.vectors = {ritz_vector(chain_, Side::left, ritz), ritz_vector(chain_, Side::right, ritz)};
  return pair.residual <= tolerance || chain_.exhausted() ? pair : with_restarts(tolerance, pair);
}

LeadingPair LeadingPairIteration::with_restarts(double tolerance, const LeadingPair& so_far) {
  SvdOptions options;
  options.tolerance = tolerance;
  options.max_products = ScoreOptions().max_products;
  options.find_repeated = false;
  options.recompute_residuals = false;
  const LinearMap& a = chain_.map();
  chain_ = GolubKahan(a, {Reorthogonalisation::none});
  const auto triplet = leading_triplets(a, 1, options, {so_far.vectors.right});
  chain_.reset(Side::right, triplet.vectors.right[0]);
  return {triplet.values[0],
          so_far.next_value,
          {triplet.vectors.left[0], triplet.vectors.right[0]},
          triplet.residuals[0],
          so_far.products + triplet.report.products};
}

}  // namespace diaulos

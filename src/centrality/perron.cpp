#include <diaulos/core/error.hpp>
#include <diaulos/graph/structure.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "centrality/eigenvectors.hpp"
#include "centrality/finish_scores.hpp"
#include "centrality/logarithms.hpp"
#include "centrality/polish.hpp"
#include "centrality/rightmost_eigenpair.hpp"
#include "graph/unpacked_map.hpp"

namespace diaulos {
namespace {

/// The Perron vectors from two starts differ by more than this only if the eigenvalue is multiple.
constexpr double distinct_vectors = 1e-6;

/// An iteration that grows by less than this share of the Perron value has found another
/// eigenvector. It is loose because a defective eigenvalue is known only to a root of the rounding
/// error.
constexpr double same_eigenvalue = 0.99;

LocalVector ones(const LinearMap& a) {
  return filled("diaulos::centrality::ones", a.local_size(Side::left), 1.0);
}

/// Turns x so that its entries sum to a positive number.
void orient(const LinearMap& a, const LocalVector& x) {
  if (dot(a.comm(), x, ones(a)) < 0) assign_scaled(x, -1, x);
}

/// Sets to zero the entries that have lost a quarter or more since `before`.
void remove_fading(const LocalVector& x, const LocalVector& before) {
  for_each_index(
      "diaulos::centrality::remove_fading", x.size(),
      KOKKOS_LAMBDA(std::int64_t i) { x(i) = x(i) < 0.75 * before(i) ? 0 : x(i); });
}

/// polish() from a constant vector. Entries whose limit is zero never settle: they fall
/// geometrically, or like a power of 1 / steps if the eigenvalue is defective. So it runs in rounds
/// that double, and takes them out in between.
template <class Step>
Polished limit_of(const Communicator& comm, const LocalVector& x, const PolishOptions& options,
                  const Step& step) {
  constexpr std::int64_t first_round = 64;
  for (std::int64_t done = 0;;) {
    const auto before = copy_of(x);
    Polished polished = polish(comm, x, {options.tolerance, 0, done + first_round}, step);
    const bool first = done == 0;
    polished.steps = done += polished.steps;
    if (polished.error <= options.tolerance || 2 * done >= options.max_steps) return polished;
    if (!first) remove_fading(x, before);
  }
}

}  // namespace

PerronVectors perron_vectors(const Graph& graph) {
  if (is_acyclic(graph)) {
    throw InvalidArgument(
        "eig needs a cycle: the graph is acyclic, so all its eigenvalues are zero and it has no "
        "Perron vector; use HITS or gTC");
  }
  const UnpackedMap a(graph);
  const auto uneven = uninitialized("diaulos::centrality::start", a.local_size(Side::left));
  fill_random(a, Side::left, 1, uneven);
  add_scaled(uneven, 1.5, ones(a));

  const auto right = rightmost_eigenpair(a, Side::left, ones(a));
  const auto again = rightmost_eigenpair(a, Side::left, uneven);
  const auto left = rightmost_eigenpair(a, Side::right, ones(a));
  for (const auto* pair : {&right, &again, &left}) orient(a, pair->vector);

  PerronVectors perron{right.value, {right.vector, left.vector}};
  perron.report.products = right.products + again.products + left.products;
  perron.error = 1e-12 + 10 * add_scaled_and_norm(a.comm(), again.vector, -1, right.vector);
  // The two vectors of a defective eigenvalue are orthogonal.
  const bool defective = dot(a.comm(), right.vector, left.vector) < distinct_vectors;
  const bool found = right.converged && again.converged && left.converged;
  perron.simple = found && perron.error < distinct_vectors && !defective;
  if (!perron.simple) {
    perron.error = 1;
    perron.report.warn(
        "the dominant eigenvalue is not simple, or too close to others to tell, so eig may not be "
        "unique; this is its limit from a constant vector");
  }
  return perron;
}

Scores eigenvector_centrality(const Graph& graph, const ScoreOptions& options) {
  const UnpackedMap a(graph);
  const auto perron = perron_vectors(graph);
  Scores scores;
  scores.report = perron.report;
  PerSide<std::vector<double>> errors;
  for (const Side side : both_sides) {
    const LocalVector x = perron.simple ? perron.vectors[side] : ones(a);
    remove_noise(a.comm(), x);
    // The shift damps the other eigenvalues of the same modulus that a periodic graph has.
    double growth = 0;
    const auto step = [&](const LocalVector& from, const LocalVector& next) {
      a.multiply(side, from, next);
      const double size = norm(a.comm(), from);
      growth = norm(a.comm(), next) / size;
      const double shift = (perron.value > 0 ? perron.value : growth) / 4;
      assign_scaled(next, size / add_scaled_and_norm(a.comm(), next, shift, from), next);
    };
    const PolishOptions limits{options.tolerance, 0, options.max_products / 2};
    auto polished =
        perron.simple ? polish(a.comm(), x, limits, step) : limit_of(a.comm(), x, limits, step);
    if (growth < same_eigenvalue * perron.value)
      Kokkos::deep_copy(polished.errors, polished.error = 1);
    (side == Side::left ? scores.log_hub : scores.log_authority) = logarithms(to_host(x));
    errors[side] = to_host(polished.errors);
    scores.report.iterations += polished.steps;
    scores.report.products += polished.steps;
    scores.report.error_estimate = std::max(scores.report.error_estimate, polished.error);
  }
  assess(graph, errors, options.tolerance, "the dominant eigenvalue is not well separated", scores);
  normalise(graph, options.scaling, scores);
  return scores;
}

}  // namespace diaulos

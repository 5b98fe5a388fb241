/// @file
/// Thick-restart Golub–Kahan (Baglama and Reichel, 2005) for the leading singular triplets. The
/// caller says when the Ritz triplets are good enough, and may resume the iteration later.
#pragma once

#include <diaulos/krylov/golub_kahan.hpp>
#include <functional>

#include "dense/bidiagonal.hpp"
#include "krylov/product_budget.hpp"

namespace diaulos {

struct SvdIterationOptions {
  int count = 1;      ///< How many triplets are wanted. A restart keeps these and some more.
  int max_basis = 0;  ///< As SvdOptions::max_basis.
  RecurrenceOptions recurrence{};
  /// Begins with neither reorthogonalisation nor restarts, which suits the first triplet: it
  /// converges before orthogonality is lost. If the basis outgrows its memory first, the usual
  /// iteration starts from the Ritz vector.
  bool plain_at_first = false;
};

/// The number of vectors on each side up to which a restarted basis may grow.
int most_svd_vectors(const LinearMap& a);

/// All calls are collective, and give the same results on every rank. The map must outlive it.
class SvdIteration {
 public:
  SvdIteration(const LinearMap& a, Side side, const ConstLocalVector& start,
               const SvdIterationOptions& options);

  /// Takes steps until `excess`, the worst residual over its target, is at most 1, or until
  /// breakdown. Returns false if the budget ran out first. The two products that give a first Ritz
  /// triplet are made in any case.
  bool converge(ProductBudget& budget, const std::function<double()>& excess);

  const GolubKahan& factorisation() const { return factorisation_; }
  bool restarted() const { return restarted_; }
  /// How many Ritz triplets there are.
  int available() const { return factorisation_.steps() / 2; }
  /// Up to `count` Ritz triplets, after the `skipped` largest.
  dense::RitzTriplets ritz_triplets(int skipped, int count) const;
  /// The unit vector on one side of the first of `ritz`, signed to have a positive inner product
  /// with the start.
  LocalVector ritz_vector(Side side, const dense::RitzTriplets& ritz) const;
  /// The largest second Ritz value so far, which approaches σ₂ from below; 0 if there is none.
  double second_value() const;

 private:
  void make_room();

  SvdIterationOptions options_;
  GolubKahan factorisation_;
  int basis_limit_;  ///< The vectors on each side at which the next restart comes.
  double earlier_second_value_ = 0;
  bool restarted_ = false;
};

}  // namespace diaulos

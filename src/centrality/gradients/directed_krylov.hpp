/// @file
/// Walks along the edges' directions, from Arnoldi's factorisations of A and Aᵀ. The results are
/// right in norm, which is enough for sums over all nodes and for the largest gradients, and takes
/// a few dozen products. All calls are collective.
#pragma once

#include <memory>
#include <optional>

#include "centrality/series/low_rank.hpp"
#include "krylov/factorisation/arnoldi.hpp"
#include "krylov/product_budget.hpp"

namespace diaulos {

/// A if `to` is left, and Aᵀ if it is right, for a square A that outlives this.
class OrientedMap : public LinearMap {
 public:
  OrientedMap(const LinearMap& a, Side to) : a_(a), to_(to) {}

  const Communicator& comm() const override { return a_.comm(); }
  std::int64_t global_size(Side side) const override { return a_.global_size(side); }
  std::size_t local_size(Side side) const override { return a_.local_size(side); }
  std::vector<std::int64_t> global_indices(Side side) const override {
    return a_.global_indices(side);
  }
  void multiply(Side to, const ConstLocalVector& x, const LocalVector& y) const override {
    a_.multiply(to == Side::left ? to_ : opposite(to_), x, y);
  }

 private:
  const LinearMap& a_;
  Side to_;
};

/// wᵀ exp(βA) b for non-negative A, w and b, and its derivative by every entry of A:
///
///     β ∫₀¹ exp(sβAᵀ) w (exp((1 − s)βA) b)ᵀ ds.
class DirectedExponential {
 public:
  /// `starts` has w on the left and b on the right. The map must outlive this.
  DirectedExponential(const LinearMap& a, double beta, const PerSide<LocalVector>& starts);

  /// Takes steps until error() is at most `error`, if a hundred or so are enough.
  void refine(double error, ProductBudget& budget);
  /// Of the two vectors, relative and in norm, estimated.
  double error() const { return std::max(runs_.left->error, runs_.right->error); }

  Scaled value() const;
  double value_error() const;
  /// The factors are in the map's local order.
  LowRank gradient() const;

 private:
  struct Run {
    Run(const LinearMap& a, Side to) : map(a, to), steps(map) {}

    OrientedMap map;
    Arnoldi steps;
    double start_norm = 0;
    std::vector<double> result{1};  ///< exp(βH) e₁, scaled to length 1.
    double log_scale = 0;
    double error = 1;
    bool ended = false;  ///< No more steps can be taken.
  };

  /// wᵀ exp(βA) b over ‖w‖ ‖exp(βA) b‖.
  double cosine() const;

  double beta_;
  PerSide<std::unique_ptr<Run>> runs_;
};

struct PerronEstimate {
  LocalVector vector;  ///< Of unit length.
  double value = 0;
  double residual = 1;  ///< Relative to the value.
};

/// Improves a guess at the Perron vector of A (`to` left) or Aᵀ, until the residual is at most
/// `residual` or a hundred or so products are made.
void refine_perron_estimate(const LinearMap& a, Side to, double residual, PerronEstimate& estimate,
                            ProductBudget& budget);

}  // namespace diaulos

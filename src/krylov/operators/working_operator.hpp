#pragma once

#include <memory>
#include <optional>

#include "krylov/operators/fused_product.hpp"

namespace diaulos {

/// The inner product xᵀMy in which an operator may be symmetric. Without M it is the plain one.
struct Metric {
  /// About the most by which a relative error in the 2-norm exceeds one in this norm. Collective.
  double spread(const Communicator& comm) const;

  const LinearMap* mass = nullptr;
  ConstLocalVector weights{};  ///< One over the roots of M's diagonal.
};

/// The caller's operator as the function solvers use it: through the fastest product that it
/// allows, with every product counted, and with vectors that are used again from solve to solve.
/// All calls that make products or vectors are collective.
class WorkingOperator : public TpetraAdapter {
 public:
  explicit WorkingOperator(const Operator& a, Metric own = {})
      : TpetraAdapter(a), metric(std::move(own)) {}

  /// From now on multiplies by a copy of these rows, if the node is a host.
  void use_copy_of(const MatrixRows& rows);
  void use_copy(FusedProduct copy) { copy_ = std::move(copy); }
  const FusedProduct& copy() const { return copy_; }
  bool has_copy() const { return copy_.matrix != nullptr; }

  void multiply(Side to, const ConstLocalVector& x, const LocalVector& y) const override;
  /// y[k] = A x[k] or Aᵀ x[k], as one block unless there is a copy.
  void multiply_together(Side to, const std::vector<ConstLocalVector>& x,
                         const std::vector<LocalVector>& y) const;
  /// Makes these products together, for the next calls of multiply() to that side, which must ask
  /// for them in this order.
  void prefetch(Side to, const std::vector<ConstLocalVector>& x);
  /// As FusedProduct::advance(). `live` are the columns that may be nonzero in each step's x.
  std::vector<double> advance(const std::vector<ThreeTermStep>& steps,
                              const std::vector<int>& live);
  std::int64_t products() const { return products_; }

  /// A vector with undefined entries, which no one else holds.
  LocalVector vector(Side side = Side::right) { return take(local_size(side)); }
  /// The same, of zeros.
  Panel panel(int width);

  Metric metric;

 private:
  LocalVector take(std::size_t length);

  FusedProduct copy_;
  mutable std::int64_t products_ = 0;
  std::vector<LocalVector> pool_;
  mutable std::vector<LocalVector> prefetched_;  ///< Last first.
  std::vector<LocalVector> work_;                ///< Of advance(), without a copy.
  int work_width_ = 0;
  Side prefetched_side_ = Side::left;
};

}  // namespace diaulos

/// @file
/// Solves with one matrix S = αM + βK. A residual says little of the error of a stiff system, so
/// the first solves are refined, and the correction shows their error. All calls are collective.
#pragma once

#include <diaulos/core/communicator.hpp>
#include <diaulos/core/types.hpp>

namespace diaulos {

class ShiftedSystem {
 public:
  virtual ~ShiftedSystem() = default;

  /// x = S⁻¹ b. Returns an estimate of the largest relative error of a column, which exceeds the
  /// tolerance if rounding forbids that.
  double solve(const MultiVector& b, MultiVector& x, double tolerance);
  /// A solve to this relative residual, for the sake of the error that a breakdown throws.
  void try_on(const MultiVector& b, MultiVector& x, double residual) {
    approximate(b, x, residual);
  }

 protected:
  /// An iterative solver stops at this relative residual, and a direct one ignores it.
  virtual void approximate(const MultiVector& b, MultiVector& x, double residual) = 0;
  /// b ← b − S x
  virtual void subtract_product(const MultiVector& x, MultiVector& b) = 0;
  virtual bool is_iterative() const = 0;
  /// Whether it is GMRES.
  virtual bool may_stall() const { return false; }

 private:
  double refined(const MultiVector& b, MultiVector& x, double tolerance);

  int measured_ = 0;
  /// The error of an unrefined solve, over its residual if it is iterative.
  double amplification_ = 0;
};

}  // namespace diaulos

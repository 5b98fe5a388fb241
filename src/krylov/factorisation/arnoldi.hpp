/// @file
/// The Arnoldi factorisation A Q = Q H + β q e_mᵀ of a square A, with H upper Hessenberg.
#pragma once

#include <diaulos/krylov/basis.hpp>
#include <vector>

namespace diaulos {

/// It grows by one product at a time. Only a coupling β of exactly zero is a breakdown: from one
/// that is mere rounding it goes on, which shows a matrix function how much that noise can grow.
class Arnoldi {
 public:
  /// A truncated run orthogonalises against this many vectors. With two, convection puts Ritz
  /// values far to the right of the spectrum, which delay convergence and spoil the estimate of the
  /// error.
  static constexpr int window = 4;

  /// The map must outlive it.
  explicit Arnoldi(const LinearMap& a) : a_(a), basis_(a.comm(), a.local_size(Side::right)) {}

  /// Begins again from b, in the same storage, and returns ‖b‖. If it `may_truncate` and H proves
  /// nearly tridiagonal, later vectors are orthogonalised against the last `window` alone. The
  /// factorisation still holds. Collective.
  double reset(const ConstLocalVector& b, bool may_truncate = false);
  /// Collective.
  void advance();
  /// Truncates from now on, and keeps only the last `window` vectors.
  void forget();
  /// Begins again from the vector that follows the first `order`.
  void restart(int order);

  int steps() const { return static_cast<int>(columns_.size()); }
  bool broke_down() const { return broke_down_; }
  bool truncates() const { return truncates_; }
  const Basis& basis() const { return basis_; }
  /// H and β after the first `order` steps.
  dense::Matrix hessenberg(int order) const;
  double coupling(int order) const { return columns_[order - 1].back(); }

 private:
  const LinearMap& a_;
  Basis basis_;
  std::vector<std::vector<double>> columns_;  ///< Of H, each down to its subdiagonal entry.
  bool may_truncate_ = false;
  bool truncates_ = false;
  bool broke_down_ = true;
};

}  // namespace diaulos

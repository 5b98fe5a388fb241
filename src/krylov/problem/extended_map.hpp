/// @file
/// An Evolution without its forcing. The scalars η_k = s^(k−1) / (k−1)! have η_k′ = η_{k−1}, so y
/// and they together solve a homogeneous equation (Al-Mohy and Higham, 2011).
#pragma once

#include "krylov/problem/request.hpp"

namespace diaulos {

/// [A, W / T; 0, J / T] + shift, where W is the forcing and J maps each η_k to η_{k−1}. Every rank
/// stores all the η_k after its own entries, divided by √ranks so that norms count them once.
class ExtendedMap : public LinearMap {
 public:
  /// `unit` is T. Collective.
  ExtendedMap(WorkingOperator& a, Evolution evolution, double unit, double shift = 0);

  const Communicator& comm() const override { return a_.comm(); }
  std::int64_t global_size(Side side) const override { return a_.global_size(side) + scalars_; }
  std::size_t local_size(Side side) const override { return a_.local_size(side) + scalars_; }
  std::vector<std::int64_t> global_indices(Side side) const override;
  void multiply(Side to, const ConstLocalVector& x, const LocalVector& y) const override;

  /// y(0) and the scalars.
  const Operand& start() const { return start_; }
  /// The entries of y.
  template <class View>
  View head(const View& x) const {
    return slice(x, 0, a_.local_size(Side::right));
  }

 private:
  WorkingOperator& a_;
  Evolution evolution_;
  double unit_;
  double shift_;
  int scalars_;
  Operand start_;
};

}  // namespace diaulos

/// @file
/// Between Tpetra's operators and vectors, and the solvers' own.
#pragma once

#include <cstdint>
#include <diaulos/core/linear_map.hpp>
#include <string_view>
#include <vector>

#include "krylov/vectors/pending_failure.hpp"

namespace diaulos {

/// A Tpetra operator as a LinearMap. The operator must outlive it.
class TpetraAdapter : public LinearMap {
 public:
  explicit TpetraAdapter(const Operator& a);

  /// From now on stands for the packed form of the operator, if it has one with at least
  /// `least_size` rows and columns. That keeps the nonzero singular triplets and nothing else.
  void prefer_packed(std::int64_t least_size = 1);

  const Operator& original() const { return *a_; }
  /// Whether it maps a space to itself, which a packed form does not. Collective.
  bool is_square() const;

  const Communicator& comm() const override { return comm_; }
  std::int64_t global_size(Side side) const override;
  std::size_t local_size(Side side) const override;
  std::vector<std::int64_t> global_indices(Side side) const override;
  void multiply(Side to, const ConstLocalVector& x, const LocalVector& y) const override;
  void multiply_pair(Side to, const ConstLocalVector& x0, const ConstLocalVector& x1,
                     const LocalVector& y0, const LocalVector& y1) const override;

  /// By the operator itself. If it throws, so does the next check_finite_product().
  void apply(Side to, const MultiVector& x, MultiVector& y) const;
  /// y[k] = A x[k] or Aᵀ x[k], by one call of the operator's apply().
  void multiply_block(Side to, const std::vector<ConstLocalVector>& x,
                      const std::vector<LocalVector>& y) const;

  /// With threads, a Tpetra::CrsMatrix sums a product with Aᵀ in another order each time. This
  /// makes it repeatable, at the price of a copy of the matrix. Returns false for any other
  /// operator, and if it has been done. Collective.
  bool store_transpose() const;

  /// These throw InvalidArgument on every rank. `what` names the needy party or the vector.
  void require_transpose(std::string_view what) const;
  void require_square(std::string_view what) const;
  void require_on(Side side, const MultiVector& x, std::string_view what) const;

  /// A copy of one column of x, which is on the operator's map of that side.
  LocalVector load(Side side, const MultiVector& x, int column) const;
  void load(Side side, const MultiVector& x, int column, const LocalVector& to) const;
  void store(Side side, const ConstLocalVector& from, MultiVector& x, int column) const;
  /// Zero vectors on the operator's map.
  Teuchos::RCP<MultiVector> make_vectors(Side side, int columns) const;
  /// The unit vector at a global index. Throws InvalidArgument if the map lacks it. Collective.
  Teuchos::RCP<Vector> unit_vector(Side side, std::int64_t index) const;

 private:
  void multiply_through_packed(const PackedOperator& a, Side to, const ConstLocalVector& x,
                               const LocalVector& y) const;
  MultiVector as_tpetra(Side side, const ConstLocalVector& x) const;

  const Operator* a_;
  PerSide<Teuchos::RCP<const Map>> maps_;
  Communicator comm_;
  const PackedOperator* packed_ = nullptr;
  mutable Teuchos::RCP<const Operator> transpose_;
  /// Work space: packed vectors for a PackedOperator, and on a device Tpetra's own for any other.
  mutable PerSide<LocalVector> parts_;
  mutable PerSide<Teuchos::RCP<MultiVector>> staged_, blocks_;
  bool has_empty_rank_ = false;
  mutable PendingFailure failure_;
};

int column_count(const MultiVector& x);
const MultiVector& as_multivector(const Vector& x);
/// x ← factor · x for one column.
void scale_column(MultiVector& x, int column, double factor);

}  // namespace diaulos

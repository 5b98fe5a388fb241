#include "krylov/vectors/tpetra_adapter.hpp"

#include <fmt/format.h>

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_RowMatrixTransposer.hpp>
#include <Tpetra_Vector.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>
#include <numeric>

#include "core/compat.hpp"
#include "core/views.hpp"

namespace diaulos {
namespace {

std::string_view map_name(Side side) {
  return side == Side::left ? "range" : "domain";
}

/// Why two maps differ, for an error message.
std::string difference(const Map& a, const Map& b) {
  if (a.getGlobalNumElements() != b.getGlobalNumElements()) {
    return fmt::format("{} entries against {}", a.getGlobalNumElements(), b.getGlobalNumElements());
  }
  return fmt::format("both have {} entries, numbered or distributed differently",
                     a.getGlobalNumElements());
}

}  // namespace

TpetraAdapter::TpetraAdapter(const Operator& a)
    : a_(&a), maps_{a.getRangeMap(), a.getDomainMap()}, comm_(MPI_COMM_SELF) {
  if (maps_.left.is_null() || maps_.right.is_null()) {
    throw InvalidArgument("the operator has no domain or range map; call fillComplete first");
  }
  comm_ = Communicator(maps_.right->getComm());
  for (const Side side : both_sides) {
    const auto mine = static_cast<std::int64_t>(compat::local_size(*maps_[side]));
    std::int64_t counts[2] = {mine, mine == 0 ? 1 : 0};
    comm_.sum(counts, 2);
    const auto [held, empty] = counts;
    has_empty_rank_ = has_empty_rank_ || empty > 0;
    if (held != global_size(side)) {
      throw InvalidArgument(
          fmt::format("the operator's {} map must give each entry to one rank, but {} entries are "
                      "held {} times",
                      map_name(side), global_size(side), held));
    }
  }
}

void TpetraAdapter::prefer_packed(std::int64_t least_size) {
  const auto* packed = dynamic_cast<const PackedOperator*>(a_);
  if (packed == nullptr) return;
  const LinearMap& small = packed->packed();
  if (std::min(small.global_size(Side::left), small.global_size(Side::right)) >= least_size) {
    packed_ = packed;
  }
}

std::int64_t TpetraAdapter::global_size(Side side) const {
  if (packed_ != nullptr) return packed_->packed().global_size(side);
  return static_cast<std::int64_t>(maps_[side]->getGlobalNumElements());
}

std::size_t TpetraAdapter::local_size(Side side) const {
  return packed_ != nullptr ? packed_->packed().local_size(side) : compat::local_size(*maps_[side]);
}

std::vector<std::int64_t> TpetraAdapter::global_indices(Side side) const {
  if (packed_ != nullptr) return packed_->packed().global_indices(side);
  std::vector<std::int64_t> indices(local_size(side));
  std::iota(indices.begin(), indices.end(), maps_[side]->getMinGlobalIndex());
  for (std::size_t i = 0; !maps_[side]->isContiguous() && i < indices.size(); ++i)
    indices[i] = maps_[side]->getGlobalElement(i);
  return indices;
}

bool TpetraAdapter::is_square() const {
  return packed_ == nullptr && maps_.left->isSameAs(*maps_.right);
}

// Tpetra tracks which side of a vector is in use by reference counts, which a borrowed view lacks.
// That matters only where the host's copy is separate memory, and there x is copied.
MultiVector TpetraAdapter::as_tpetra(Side side, const ConstLocalVector& x) const {
  using Storage = MultiVector::dual_view_type;
  if (std::is_same_v<Storage::t_dev::memory_space, Storage::t_host::memory_space>) {
    return {maps_[side], Storage::t_dev(const_cast<double*>(x.data()), x.extent(0), 1)};
  }
  if (staged_[side].is_null()) staged_[side] = make_vectors(side, 1);
  store(side, x, *staged_[side], 0);
  return *staged_[side];
}

void TpetraAdapter::multiply_through_packed(const PackedOperator& a, Side to,
                                            const ConstLocalVector& x, const LocalVector& y) const {
  for (const Side side : both_sides) {
    const std::size_t length = a.packed().local_size(side);
    if (parts_[side].extent(0) != length) parts_[side] = allocate_vector(length);
  }
  a.pack(opposite(to), x, parts_[opposite(to)]);
  a.packed().multiply(to, parts_[opposite(to)], parts_[to]);
  a.unpack(to, parts_[to], y);
}

// A failure travels as NaN to the next norm, unless some rank has no entry to carry it.
void TpetraAdapter::apply(Side to, const MultiVector& x, MultiVector& y) const {
  const auto product = [&] {
    if (to == Side::right && !transpose_.is_null()) return transpose_->apply(x, y);
    a_->apply(x, y, to == Side::left ? Teuchos::NO_TRANS : Teuchos::TRANS);
  };
  if (comm_.size() == 1) return comm_.agree(product);
  if (!failure_.attempt(comm_, product)) y.putScalar(std::numeric_limits<double>::quiet_NaN());
  if (has_empty_rank_) PendingFailure::share(comm_);
}

void TpetraAdapter::multiply_block(Side to, const std::vector<ConstLocalVector>& x,
                                   const std::vector<LocalVector>& y) const {
  const int count = static_cast<int>(x.size());
  if (count == 1 || dynamic_cast<const PackedOperator*>(a_) != nullptr) {
    for (int k = 0; k < count; ++k) TpetraAdapter::multiply(to, x[k], y[k]);
    return;
  }
  for (const Side side : both_sides) {
    if (blocks_[side].is_null() || column_count(*blocks_[side]) != count)
      blocks_[side] = make_vectors(side, count);
  }
  for (int k = 0; k < count; ++k) store(opposite(to), x[k], *blocks_[opposite(to)], k);
  apply(to, *blocks_[opposite(to)], *blocks_[to]);
  for (int k = 0; k < count; ++k) load(to, *blocks_[to], k, y[k]);
}

void TpetraAdapter::multiply(Side to, const ConstLocalVector& x, const LocalVector& y) const {
  if (packed_ != nullptr) return packed_->packed().multiply(to, x, y);
  if (const auto* packed = dynamic_cast<const PackedOperator*>(a_)) {
    return multiply_through_packed(*packed, to, x, y);
  }
  // An operator may well compute βy + …, which would keep a NaN found in fresh storage.
  fill(y, 0.0);
  const MultiVector in = as_tpetra(opposite(to), x);
  MultiVector out = as_tpetra(to, y);
  apply(to, in, out);
  const auto result = out.getLocalViewDevice(Tpetra::Access::ReadOnly);
  if (result.data() != y.data()) Kokkos::deep_copy(y, Kokkos::subview(result, Kokkos::ALL, 0));
}

void TpetraAdapter::multiply_pair(Side to, const ConstLocalVector& x0, const ConstLocalVector& x1,
                                  const LocalVector& y0, const LocalVector& y1) const {
  if (packed_ != nullptr) return packed_->packed().multiply_pair(to, x0, x1, y0, y1);
  LinearMap::multiply_pair(to, x0, x1, y0, y1);
}

bool TpetraAdapter::store_transpose() const {
  const auto* matrix = dynamic_cast<const Tpetra::CrsMatrix<double>*>(a_);
  if (matrix == nullptr || !transpose_.is_null()) return false;
  transpose_ = Tpetra::RowMatrixTransposer<double>(Teuchos::rcpFromRef(*matrix)).createTranspose();
  return true;
}

void TpetraAdapter::require_transpose(std::string_view what) const {
  if (a_->hasTransposeApply()) return;
  throw InvalidArgument(fmt::format(
      "{} needs products with the transpose, but the operator's hasTransposeApply() is false",
      what));
}

void TpetraAdapter::require_square(std::string_view what) const {
  if (maps_.left->isSameAs(*maps_.right)) return;
  throw InvalidArgument(
      fmt::format("{} needs a square operator, but its range and domain maps differ: {}", what,
                  difference(*maps_.left, *maps_.right)));
}

void TpetraAdapter::require_on(Side side, const MultiVector& x, std::string_view what) const {
  if (comm_.any(x.getMap().is_null())) throw InvalidArgument(fmt::format("{} has no map", what));
  if (comm_.all(maps_[side]->isSameAs(*x.getMap()))) return;
  throw InvalidArgument(fmt::format("{} is not on the operator's {} map: {}", what, map_name(side),
                                    difference(*x.getMap(), *maps_[side])));
}

LocalVector TpetraAdapter::load(Side side, const MultiVector& x, int column) const {
  LocalVector to = allocate_vector(local_size(side));
  load(side, x, column, to);
  return to;
}

void TpetraAdapter::load(Side side, const MultiVector& x, int column, const LocalVector& to) const {
  const auto vector = x.getVector(column);
  const ConstLocalVector from =
      Kokkos::subview(vector->getLocalViewDevice(Tpetra::Access::ReadOnly), Kokkos::ALL, 0);
  if (packed_ != nullptr) {
    packed_->pack(side, from, to);
  } else {
    Kokkos::deep_copy(to, from);
  }
}

void TpetraAdapter::store(Side side, const ConstLocalVector& from, MultiVector& x,
                          int column) const {
  const auto vector = x.getVectorNonConst(column);
  const LocalVector to =
      Kokkos::subview(vector->getLocalViewDevice(Tpetra::Access::ReadWrite), Kokkos::ALL, 0);
  if (packed_ != nullptr) {
    packed_->unpack(side, from, to);
  } else {
    Kokkos::deep_copy(to, from);
  }
}

Teuchos::RCP<MultiVector> TpetraAdapter::make_vectors(Side side, int columns) const {
  const auto vectors = Teuchos::rcp(new MultiVector(maps_[side], columns, /*zeroOut=*/false));
  const auto entries = vectors->getLocalViewDevice(Tpetra::Access::OverwriteAll);
  if (runs_on_host) prefer_huge_pages(entries.data(), entries.span() * sizeof(double));
  fill(LocalVector(entries.data(), entries.span()), 0.0);
  return vectors;
}

Teuchos::RCP<Vector> TpetraAdapter::unit_vector(Side side, std::int64_t index) const {
  const auto global = static_cast<Map::global_ordinal_type>(index);
  const bool mine = global == index && maps_[side]->isNodeGlobalElement(global);
  if (!comm_.any(mine)) {
    throw InvalidArgument(
        fmt::format("the operator's {} map has no index {}", map_name(side), index));
  }
  auto unit = Teuchos::rcp(new Vector(maps_[side]));
  if (mine) unit->replaceGlobalValue(global, 1);
  return unit;
}

int column_count(const MultiVector& x) {
  return static_cast<int>(x.getNumVectors());
}

const MultiVector& as_multivector(const Vector& x) {
  return x;
}

void scale_column(MultiVector& x, int column, double factor) {
  if (factor != 1) x.getVectorNonConst(column)->scale(factor);
}

}  // namespace diaulos

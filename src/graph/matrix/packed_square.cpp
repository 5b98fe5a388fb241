#include "graph/matrix/packed_square.hpp"

namespace diaulos {
namespace {

Side shorter_side(const LinearMap& packed) {
  const auto excess = static_cast<std::int64_t>(packed.local_size(Side::left)) -
                      static_cast<std::int64_t>(packed.local_size(Side::right));
  return packed.comm().sum(excess) <= 0 ? Side::left : Side::right;
}

Array<std::uint32_t> places_in_output(const SparseMatrix& matrix, Side to) {
  const char* const label = "diaulos::graph::places";
  const auto output = uninitialized(label, matrix.packed().local_size(to));
  const auto input = uninitialized(label, matrix.packed().local_size(opposite(to)));
  const auto whole =
      uninitialized(label, matrix.layout().local_count(matrix.comm().rank(), matrix.rows()));
  for_each_index(
      label, output.size(),
      KOKKOS_LAMBDA(std::int64_t k) { output(k) = static_cast<double>(k + 1); });
  matrix.unpack(to, output, whole);
  matrix.pack(opposite(to), whole, input);
  auto places = uninitialized<std::uint32_t>(label, input.size());
  for_each_index(
      label, input.size(),
      KOKKOS_LAMBDA(std::int64_t k) { places(k) = static_cast<std::uint32_t>(input(k)); });
  return places;
}

void reorder(const Array<std::uint32_t>& places, const ConstLocalVector& output,
             const LocalVector& input) {
  const std::uint32_t* const place = places.data();
  const double* const from = output.data();
  double* const into = input.data();
  for_each_index(
      "diaulos::graph::reorder", input.size(),
      KOKKOS_LAMBDA(std::int64_t k) { into[k] = place[k] == 0 ? 0 : from[place[k] - 1]; });
}

}  // namespace

PackedSquare::PackedSquare(const SparseMatrix& matrix, Side to)
    : packed_(matrix.packed()),
      to_(to),
      side_(shorter_side(packed_)),
      other_(uninitialized("diaulos::graph::packed", packed_.local_size(opposite(side_)))),
      places_(places_in_output(matrix, to)) {}

void PackedSquare::multiply(const ConstLocalVector& x, const LocalVector& y) const {
  if (side_ == to_) {
    reorder(places_, x, other_);
    packed_.multiply(to_, other_, y);
  } else {
    packed_.multiply(to_, x, other_);
    reorder(places_, other_, y);
  }
}

}  // namespace diaulos

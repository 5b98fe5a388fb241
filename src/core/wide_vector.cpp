#include "core/wide_vector.hpp"

#include <algorithm>

namespace diaulos {

WideVector widened(const ConstLocalVector& x) {
  auto wide = uninitialized<Wide>("diaulos::core::wide", x.size());
  for_each_index(
      "diaulos::core::widen", x.size(),
      KOKKOS_LAMBDA(std::int64_t i) { wide(i) = Wide::of(x(i)); });
  return wide;
}

int top_exponent(const Communicator& comm, const WideVector& x, int limit) {
  int top = 0;
  parallel::reduce_indices(
      "diaulos::core::top_exponent", x.size(),
      KOKKOS_LAMBDA(std::int64_t i, int& most) {
        if (x(i).exponent <= limit && x(i).exponent > most) most = x(i).exponent;
      },
      Kokkos::Max<int>(top));
  return static_cast<int>(comm.max<std::int64_t>(std::max(top, Wide::exponent_of_zero)));
}

void extract_band(const WideVector& x, int low, int high, int shift, const LocalVector& band) {
  for_each_index(
      "diaulos::core::extract_band", x.size(), KOKKOS_LAMBDA(std::int64_t i) {
        band(i) = x(i).exponent >= low && x(i).exponent <= high ? x(i).over(shift) : 0;
      });
}

int multiply_wide(const LinearMap& a, Side to, const WideVector& x, const WideVector& y) {
  // A band spans 2^±400, which leaves room for weights from 10⁻¹⁸⁰ to 10¹⁸⁰.
  constexpr int half_band = 400;
  const auto band = uninitialized("diaulos::core::band", x.size());
  const auto product = uninitialized("diaulos::core::band_product", y.size());
  Kokkos::deep_copy(y, Wide{});
  int bands = 0;
  for (int top = top_exponent(a.comm(), x); top != Wide::exponent_of_zero; ++bands) {
    const int middle = top - half_band;
    extract_band(x, middle - half_band, top, middle, band);
    a.multiply(to, band, product);
    for_each_index(
        "diaulos::core::add_band", y.size(), KOKKOS_LAMBDA(std::int64_t i) {
          if (product(i) > 0) y(i) = y(i) + Wide::of(product(i), middle);
        });
    top = top_exponent(a.comm(), x, middle - half_band - 1);
  }
  return bands;
}

}  // namespace diaulos

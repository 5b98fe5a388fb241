#pragma once

#include <array>

namespace diaulos {

/// The two spaces of a matrix A. `left` belongs to its rows: the range, the left singular vectors
/// and the hubs. `right` belongs to its columns: the domain, the right vectors and the authorities.
enum class Side { left, right };

inline constexpr std::array<Side, 2> both_sides{Side::left, Side::right};

constexpr Side opposite(Side side) {
  return side == Side::left ? Side::right : Side::left;
}

/// One value for each side.
template <class T>
struct PerSide {
  T left{};
  T right{};

  T& operator[](Side side) { return side == Side::left ? left : right; }
  const T& operator[](Side side) const { return side == Side::left ? left : right; }
};

}  // namespace diaulos

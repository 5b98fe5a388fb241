#pragma once

#include <cstdint>

namespace diaulos {

/// The least prime from `least` on. Index mod p colours a mesh well for a prime p, which is
/// unlikely to divide the strides between neighbours.
inline std::int64_t prime_from(std::int64_t least) {
  for (std::int64_t p = least < 2 ? 2 : least;; ++p) {
    std::int64_t divisor = 2;
    while (divisor * divisor <= p && p % divisor != 0) ++divisor;
    if (divisor * divisor > p) return p;
  }
}

/// The colour of a global index, from 0 up to `colours`.
inline std::int64_t colour_of(std::int64_t index, std::int64_t colours) {
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(index) % colours);
}

}  // namespace diaulos

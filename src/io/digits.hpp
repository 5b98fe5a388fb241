#pragma once

#include <cstdint>
#include <cstring>

#include "io/text.hpp"

namespace diaulos::io {

/// How many bytes take_digits() may look at.
inline constexpr int digits_lookahead = 24;

/// Reads up to 18 digits, which cannot overflow, and returns how many there were.
///
/// The first eight are taken as one word, with no branch on their number: the lengths of the
/// indices in a file vary at random, and a mispredicted branch costs more than all the arithmetic.
inline int take_digits(const char*& next, std::int64_t& value) {
  constexpr int most_digits = 18;
  int count = 0;
  value = 0;
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
  constexpr std::uint64_t each_byte = 0x0101010101010101U;
  std::uint64_t word = 0;
  std::memcpy(&word, next, sizeof word);
  word ^= each_byte * '0';
  const auto above_nine = ((word + each_byte * (0x80 - 10)) | word) & (each_byte * 0x80);
  count = above_nine == 0 ? 8 : __builtin_ctzll(above_nine) / 8;
  if (count == 0) return 0;
  word <<= 8 * (8 - count);
  word = (word * 10 + (word >> 8U)) & 0x00FF00FF00FF00FFU;
  word = (word * 100 + (word >> 16U)) & 0x0000FFFF0000FFFFU;
  value = static_cast<std::int64_t>((word * 10000 + (word >> 32U)) & 0xFFFFFFFFU);
#endif
  while (count < most_digits && is_digit(next[count])) value = 10 * value + (next[count++] - '0');
  next += count;
  return count;
}

}  // namespace diaulos::io

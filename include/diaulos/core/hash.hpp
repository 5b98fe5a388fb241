#pragma once

#include <cstdint>

namespace diaulos {

/// A bijection of 64-bit words whose output looks random: the finaliser of SplitMix64 (Steele, Lea
/// and Flood, 2014). Hashing a global index gives random numbers that no rank count can change.
constexpr std::uint64_t mix(std::uint64_t word) {
  word += 0x9e3779b97f4a7c15U;
  word = (word ^ (word >> 30U)) * 0xbf58476d1ce4e5b9U;
  word = (word ^ (word >> 27U)) * 0x94d049bb133111ebU;
  return word ^ (word >> 31U);
}

constexpr std::uint64_t mix(std::uint64_t seed, std::uint64_t word) {
  return mix(mix(seed) ^ word);
}

/// A hash as a number in [0, 1).
constexpr double unit_interval(std::uint64_t hash) {
  return static_cast<double>(hash >> 11U) * 0x1p-53;
}

}  // namespace diaulos

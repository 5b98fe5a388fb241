#include "core/counting.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <diaulos/core/hash.hpp>
#include <numeric>
#include <vector>

namespace diaulos {
namespace {

TEST(Counting, TallyAndDealMakeAStableSortOfAnyLength) {
  constexpr std::size_t buckets = 3;
  const auto key = [](std::size_t k) { return mix(k) % buckets; };
  for (std::size_t count = 0; count <= 40; ++count) {
    std::vector<std::size_t> expected(count);
    std::iota(expected.begin(), expected.end(), 0);
    std::stable_sort(expected.begin(), expected.end(),
                     [&](std::size_t a, std::size_t b) { return key(a) < key(b); });

    std::vector<int> next(buckets);
    tally(count, key, next.data());
    std::exclusive_scan(next.begin(), next.end(), next.begin(), 0);
    std::vector<std::size_t> sorted(count);
    deal(count, key, next.data(), [&](std::size_t k, int at) { sorted.at(at) = k; });
    EXPECT_EQ(sorted, expected);
  }
}

}  // namespace
}  // namespace diaulos

#include "core/large_vectors.hpp"

#include <gtest/gtest.h>

#include <numeric>

namespace diaulos {
namespace {

TEST(LargeVectors, GivingBackMemorySparesWhatIsStillNeeded) {
  constexpr std::int64_t size = 1'300'001;
  auto items = large_vector<std::int64_t>(size);
  std::iota(items.begin(), items.end(), 1);
  append(items, {size + 1});

  Consumer read(items);
  std::int64_t sum = 0;
  for (std::size_t k = 0; k < items.size(); ++k) {
    sum += items[k];
    read.done_with(k + 1);
  }
  EXPECT_EQ(sum, (size + 1) * (size + 2) / 2);
}

}  // namespace
}  // namespace diaulos

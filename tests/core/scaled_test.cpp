#include <gtest/gtest.h>

#include <cmath>
#include <diaulos/core/scaled.hpp>

namespace diaulos {
namespace {

TEST(Scaled, AgreesWithDoublesInTheirRange) {
  EXPECT_EQ((Scaled(3) + 4).value(), 7);
  EXPECT_EQ((Scaled(3) - 4).value(), -1);
  EXPECT_EQ((Scaled(3) * 4 / 8).value(), 1.5);
  EXPECT_EQ(Scaled(1).log(), 0);
  EXPECT_TRUE(Scaled(-5) < Scaled(0.1));
}

TEST(Scaled, KeepsItsPrecisionPastOverflow) {
  const auto huge = Scaled::from_log(5000);
  EXPECT_TRUE(std::isinf(huge.value()));
  EXPECT_NEAR((huge * huge).log(), 10000, 1e-11);
  EXPECT_NEAR(((huge + huge) / huge).value(), 2, 1e-15);
  EXPECT_EQ(huge + 1, huge);
}

TEST(Scaled, ZeroHasTheLogarithmMinusInfinity) {
  EXPECT_EQ(Scaled().log(), -INFINITY);
  EXPECT_EQ(Scaled::from_log(-INFINITY), Scaled());
}

TEST(Scaled, PrintsInFull) {
  const double ten = std::log(10.0);
  EXPECT_EQ(Scaled::from_log(std::log(3.1) + 412 * ten).to_string(6), "3.1e+412");
  EXPECT_EQ((-Scaled::from_log(std::log(2.5) - 999 * ten)).to_string(6), "-2.5e-999");
  EXPECT_EQ(Scaled::from_log(500 * ten - 1e-10).to_string(6), "1e+500");
  EXPECT_EQ(Scaled(1.25).to_string(), "1.25");
}

}  // namespace
}  // namespace diaulos

#include <gtest/gtest.h>

#include <diaulos/core/hash.hpp>
#include <diaulos/krylov/laplacian.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "krylov/operators/working_operator.hpp"
#include "krylov/problem/problem.hpp"
#include "krylov/problems.hpp"

namespace diaulos::test {
namespace {

void expect_tpetras_products(const Operator& a) {
  FunctionProblem problem(a, FunctionKind::standard);
  problem.entries();
  WorkingOperator& fast = problem.a();
  ASSERT_EQ(fast.has_copy(), runs_on_host);
  const LocalVector x = fast.vector(), y = fast.vector(), expected = fast.vector();
  const auto expect_equal = [&] {
    EXPECT_LT(add_scaled_and_norm(fast.comm(), y, -1, expected),
              1e-14 * norm(fast.comm(), expected));
  };
  fill_random(fast, Side::right, 1, x);
  fast.multiply(Side::left, x, y);
  TpetraAdapter(a).multiply(Side::left, x, expected);
  expect_equal();

  // Three steps of a recurrence, on the last column of a panel: A³x + 2Ax.
  TpetraAdapter(a).multiply(Side::left, expected, y);
  add_scaled(y, 2, x);
  TpetraAdapter(a).multiply(Side::left, y, expected);
  for (const int width : {1, 2, 4, 16}) {
    const Panel even = fast.panel(width), odd = fast.panel(width);
    even.set_column(width - 1, 1, x);
    const ThreeTermStep from_even{width, 1, 0, 1, even.entries.data(), odd.entries.data()};
    const ThreeTermStep from_odd{width, 1, 0, 1, odd.entries.data(), even.entries.data()};
    fast.advance({from_even, from_odd, from_even}, {width - 1});
    odd.get_column(width - 1, y);
    expect_equal();
  }
}

TEST(FusedProduct, GivesTpetrasProductsForEveryKindOfSlice) {
  const std::vector<std::vector<int>> patterns{{0}, {-1, 0, 1}, {-300, -1, 0, 7, 257}, {2, 3}};
  for (const int order : {1280, 1301}) {
    for (const std::vector<int>& offsets : patterns) {
      // Equal rows, then shifted ones, and then rows of several lengths.
      expect_tpetras_products(*banded(order, offsets, [](int i, int offset) {
        const double random = unit_interval(mix(i, offset));
        return i < 500 ? 1.5 + offset : (i < 900 || random < 0.7 ? random : 0);
      }));
    }
  }
  expect_tpetras_products(
      *banded(70'000, {-40'000, 0, 1}, [](int i, int offset) { return (i + offset) % 3; }));
  // Far columns with few values, and with many, in rows of several lengths.
  for (const double kinds : {5.0, 1e9}) {
    expect_tpetras_products(*banded(200'000, {-35'000, -2, 0, 1, 35'001}, [&](int i, int offset) {
      return std::max(std::floor(kinds * (unit_interval(mix(i, offset)) - 0.2)), 0.0);
    }));
  }
  expect_tpetras_products(*distributed(random_matrix(70, 70, 1)));
}

TEST(KnownLimits, FollowFromTheEntries) {
  const auto limits_of = [](const Operator& a) {
    return KnownLimits(FunctionProblem(a, FunctionKind::standard).limits());
  };
  const auto gap_of = [](const Operator& a) {
    return FunctionProblem(a, FunctionKind::standard).gap();
  };
  const KnownLimits drift = limits_of(*tridiagonal(50, 3, -5, 1));
  EXPECT_NEAR(drift.field.lower, -9, 1e-13);
  EXPECT_NEAR(drift.field.upper, -1, 1e-13);
  EXPECT_EQ(gap_of(*tridiagonal(50, 3, -5, 1)), 0);
  const KnownLimits damped = limits_of(*tridiagonal(50, -7, -0.5, 7));
  EXPECT_EQ(damped.field.lower, -0.5);
  EXPECT_EQ(damped.field.upper, -0.5);
  const auto looped_path = tridiagonal(50, 2, 9, 2);
  const KnownLimits path = limits_of(*graph_laplacian(*looped_path));
  EXPECT_NEAR(path.field.lower, 0, 1e-13);
  EXPECT_NEAR(path.field.upper, 8, 1e-13);
  EXPECT_GT(gap_of(*graph_laplacian(*looped_path)), 0);
  EXPECT_LT(gap_of(*graph_laplacian(*looped_path)), 8 * std::pow(std::sin(M_PI / 100), 2));
  EXPECT_TRUE(std::isinf(limits_of(*matrix_free(looped_path)).field.upper));
}

}  // namespace
}  // namespace diaulos::test

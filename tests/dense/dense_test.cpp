#include <gtest/gtest.h>

#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/dense/decompositions.hpp>
#include <diaulos/dense/scalar_function.hpp>

namespace diaulos::dense {
namespace {

const double pi = std::acos(-1.0);

double value(const ScalarFunction& f, double x) {
  return f(x).value_or(std::nan("")).value();
}

TEST(Decompositions, FindTheSpectrumOfAPath) {
  constexpr int n = 12;
  const Tridiagonal t{std::vector<double>(n), std::vector<double>(n - 1, 1)};
  Matrix a(n, n);
  for (int i = 1; i < n; ++i) a(i, i - 1) = a(i - 1, i) = 1;
  const auto expect_from = [&](const Eigenpairs& pairs, int first, std::size_t count) {
    ASSERT_EQ(pairs.values.size(), count);
    for (int k = 0; k < pairs.vectors.columns(); ++k) {
      const double angle = (first + k + 1) * pi / (n + 1);
      EXPECT_NEAR(pairs.values[k], -2 * std::cos(angle), 1e-14);
      EXPECT_NEAR(std::abs(pairs.vectors(0, k)), std::sqrt(2.0 / (n + 1)) * std::sin(angle), 1e-14);
    }
  };
  expect_from(eigenpairs(t), 0, n);
  expect_from(symmetric_eigenpairs(a), 0, n);
  expect_from(eigenpairs(t, 8, 3), 8, 3);
}

TEST(Decompositions, FactorAndSolve) {
  Matrix a(2, 3);
  a(0, 0) = 3;
  a(1, 0) = 4;
  a(1, 1) = 5;
  const Svd factors = svd(a);
  EXPECT_NEAR(factors.values[0], std::sqrt(45), 1e-14);
  EXPECT_NEAR(factors.values[1], std::sqrt(5), 1e-14);
  EXPECT_NEAR((factors.left.transposed() * a * factors.right)(1, 1), std::sqrt(5), 1e-14);
  EXPECT_NEAR(solve(a.resized(2, 2), Matrix::from_column({3, 14}))(1, 0), 2, 1e-15);
  EXPECT_THROW(solve(a.resized(3, 3), Matrix(3, 1)), NumericalError);
}

TEST(ScalarFunction, PhiIsAccurateNearZeroAndFarFromIt) {
  for (const double x : {-800.0, -30.0, -1.01, -0.99, -1e-9, 1e-13, 0.5, 2.5, 600.0}) {
    EXPECT_NEAR(value(ScalarFunction::phi(1), x) * x / std::expm1(x), 1, 1e-14) << x;
  }
  EXPECT_DOUBLE_EQ(value(ScalarFunction::phi(4), 0), 1.0 / 24);
  EXPECT_NEAR(value(ScalarFunction::phi(2), -3), (std::exp(-3) + 2) / 9, 1e-16);
}

TEST(ScalarFunction, GoesPastOverflow) {
  EXPECT_NEAR(ScalarFunction::cosh()(-2000).value_or(0).log(), 2000 - std::log(2), 1e-12);
  EXPECT_LT(ScalarFunction::sinh()(-2000).value_or(0).mantissa(), 0);
  EXPECT_NEAR(ScalarFunction::phi(2)(1000).value_or(0).log(), 1000 - 2 * std::log(1000), 1e-12);
  EXPECT_NEAR(ScalarFunction::exp()(-5000).value_or(0).log(), -5000, 1e-12);
}

TEST(ScalarFunction, KnowsWhereItIsUndefined) {
  EXPECT_FALSE(ScalarFunction::log()(0));
  EXPECT_FALSE(ScalarFunction::sqrt()(-1));
  EXPECT_FALSE(ScalarFunction::resolvent()(1));
  EXPECT_FALSE(ScalarFunction::cosh().of_square_root()(-1));
  Matrix nilpotent(2, 2);
  nilpotent(1, 0) = 1;
  EXPECT_FALSE(ScalarFunction::sqrt().first_column(nilpotent));
}

TEST(ScalarFunction, IsFoundByName) {
  EXPECT_EQ(ScalarFunction::named("InvSqrt").name(), "invsqrt");
  EXPECT_EQ(ScalarFunction::named("phi2").name(), "phi2");
  EXPECT_THROW(ScalarFunction::named("tan"), InvalidArgument);
  EXPECT_THROW(ScalarFunction::phi(-1), InvalidArgument);
}

// A Jordan block has no eigenvector basis, and its function holds the derivative.
TEST(ScalarFunction, OfAJordanBlockHoldsTheDerivative) {
  for (const double x : {1e-3, 0.4, 7.0}) {
    Matrix block = x * Matrix::identity(2);
    block(1, 0) = 1e-3;
    const std::pair<const char*, double> derivatives[] = {
        {"exp", std::exp(x)},
        {"sinh", std::cosh(x)},
        {"cosh", std::sinh(x)},
        {"phi1", (std::exp(x) - std::expm1(x) / x) / x},
        {"sqrt", 0.5 / std::sqrt(x)},
        {"invsqrt", -0.5 / std::pow(x, 1.5)},
        {"log", 1 / x},
        {"resolvent", 1 / ((1 - x) * (1 - x))}};
    for (const auto& [name, derivative] : derivatives) {
      const ScalarFunction f = ScalarFunction::named(name);
      const auto [column, scale] = f.first_column(block).value_or(ScaledVector{{0, 0}});
      EXPECT_NEAR((scale * column[0]).value() / value(f, x), 1, 1e-13) << name << x;
      EXPECT_NEAR((scale * column[1]).value() / (1e-3 * derivative), 1, 1e-11) << name << x;
    }
  }
}

}  // namespace
}  // namespace diaulos::dense

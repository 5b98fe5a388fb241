#include <gmock/gmock.h>

#include <diaulos/core/error.hpp>

#include "krylov/problems.hpp"

namespace diaulos::test {
namespace {

constexpr int points = 1100;  // Enough for the banded product on four ranks.

Matrix column_of(const Matrix& a, int j) {
  return Matrix::from_column(a.column(j));
}

long double phi_formula(int k, long double x) {
  return k == 0 ? std::exp(x) : (phi_formula(k - 1, x) - 1 / std::tgamma(k)) / x;
}

TEST(PhiSum, MatchesTheSineTransformAtTimesOfEitherSign) {
  const auto a = tridiagonal(points, 100, -201, 100);
  const Matrix b = random_matrix(points, 4, 1);
  FunctionOptions options;
  options.times = {2, -0.01, 0.5};
  for (const auto& form : {Teuchos::RCP<const Operator>(a), matrix_free(a)}) {
    const FunctionResult result = phi_sum(*form, *on(a->getDomainMap(), b), options);
    EXPECT_TRUE(result.report.converged());
    for (int i = 0; i < 3; ++i) {
      const double t = options.times[i];
      Matrix expected(points, 1);
      for (int k = 0; k < 4; ++k) {
        const auto phi = [&](long double w) { return phi_formula(k, -t * (1 + 100 * w)); };
        expected.add(std::pow(t, k), of_line_laplacian(phi, column_of(b, k)));
      }
      EXPECT_LT(relative_distance(gathered(*result.values[i]), expected), 1e-8) << t;
    }
  }
}

TEST(PhiSum, HasABestEstimateUnderACap) {
  const auto a = tridiagonal(points, 1, -2, 1);
  const auto b = on(a->getDomainMap(), random_matrix(points, 2, 1));
  FunctionOptions options;
  options.max_iterations = 8;
  const FunctionResult capped = phi_sum(*a, *b, options);
  EXPECT_EQ(capped.report.stop, Stop::iteration_limit);
  EXPECT_LE(capped.report.iterations, 8);
  EXPECT_LT(relative_distance(gathered(*capped.values[0]), gathered(*phi_sum(*a, *b).values[0])),
            0.1);
}

TEST(ImaginaryExp, MatchesTheSineTransformForRealAndComplexVectors) {
  const auto a = tridiagonal(points, -1, 2, -1);
  const Matrix b = random_matrix(points, 2, 1);
  FunctionOptions options;
  options.times = {-150};
  const auto wave = [&](int turn, int j) {
    return of_line_laplacian(
        [&](long double w) { return turn == 0 ? std::cos(150 * w) : -std::sin(150 * w); },
        column_of(b, j));
  };
  for (const int parts : {1, 2}) {
    const FunctionResult result =
        imaginary_exp(*a, *on(a->getDomainMap(), b.resized(points, parts)), options);
    const Matrix y = gathered(*result.values[0]);
    EXPECT_TRUE(result.report.converged() && result.report.error_is_bound);
    EXPECT_LT(relative_distance(column_of(y, 0), wave(0, 0).add(1 - parts, wave(1, 1))), 1e-8);
    EXPECT_LT(relative_distance(column_of(y, 1), wave(1, 0).add(parts - 1, wave(0, 1))), 1e-8);
    EXPECT_LT(result.report.products, 2 * 400);  // The spectrum's half width times t is 300.
  }
  options.method = "faber";
  EXPECT_LT(imaginary_exp(*matrix_free(a), *on(a->getDomainMap(), column_of(b, 0)), options)
                .report.products,
            600);
  EXPECT_THROW(imaginary_exp(*a, *on(a->getDomainMap(), Matrix(points, 3))), InvalidArgument);
}

TEST(Exponential, OfABadlyScaledMatrixIsRightToRounding) {
  Matrix hump(2, 2);
  hump(0, 0) = -1;
  hump(0, 1) = 1e8;
  hump(1, 1) = -2;
  const auto a = distributed(hump);
  const FunctionResult result = apply_function(*a, ScalarFunction::exp(),
                                               *on(a->getDomainMap(), Matrix::from_column({1, 1})));
  EXPECT_TRUE(result.report.converged());
  const Matrix expected =
      Matrix::from_column({std::exp(-1) + 1e8 * (std::exp(-1) - std::exp(-2)), std::exp(-2)});
  EXPECT_LT(relative_distance(gathered(*result.values[0]), expected), 1e-13);
}

TEST(Exponential, OfAStiffMatrixTakesAboutTheRootOfItsNormInProducts) {
  const auto a = tridiagonal(points, 1e4, -2e4, 1e4);
  const Matrix b = random_matrix(points, 1, 1);
  const FunctionResult result =
      apply_function(*a, ScalarFunction::exp(), *on(a->getDomainMap(), b));
  const double error =
      relative_distance(gathered(*result.values[0]),
                        of_line_laplacian([](long double w) { return std::exp(-1e4 * w); }, b));
  EXPECT_TRUE(result.report.converged() && result.report.error_is_bound);
  EXPECT_LE(error, result.report.error_estimate);
  EXPECT_LT(result.report.products, 6 * 200);
}

TEST(FunctionSolver, KeepsWhatItHasLearntUntilTheOperatorChanges) {
  const auto a = tridiagonal(points, 200, -400, 200);
  const Matrix b = random_matrix(points, 1, 1);
  for (const bool hidden : {true, false}) {
    const Teuchos::RCP<const Operator> form =
        hidden ? matrix_free(a) : Teuchos::RCP<const Operator>(a);
    FunctionSolver solver(*form);
    const auto products_at = [&](double stiffness) {
      const FunctionResult result = solver.apply(ScalarFunction::exp(), *on(a->getDomainMap(), b));
      const Matrix expected =
          of_line_laplacian([&](long double w) { return std::exp(-stiffness * w); }, b);
      EXPECT_TRUE(result.report.converged());
      EXPECT_LT(relative_distance(gathered(*result.values[0]), expected), 1e-8);
      return result.report.products;
    };
    const std::int64_t first = products_at(200);
    const int probe = hidden ? 35 : 0;  // At least; its length depends on the ranks.
    EXPECT_LE(products_at(200), first - probe);
    scale_entries(*a, 2);
    products_at(400);
    scale_entries(*a, 0.5);
  }
}

}  // namespace
}  // namespace diaulos::test

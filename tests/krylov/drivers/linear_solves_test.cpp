#include <gmock/gmock.h>

#include <diaulos/core/error.hpp>
#include <diaulos/krylov/resolvent.hpp>
#include <diaulos/krylov/shift_invert.hpp>

#include "krylov/problems.hpp"

namespace diaulos::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

Matrix shifted_inverse(const Matrix& a, double alpha) {
  const Matrix identity = Matrix::identity(a.rows());
  return dense::solve(Matrix(identity).add(-alpha, a), identity);
}

TEST(Resolvent, MatchesLapackWithAndWithoutTheTranspose) {
  for (const Matrix& a : {random_matrix(40, 40, 1), Matrix(3, 3), Matrix::identity(1)}) {
    const auto op = distributed(a);
    const Matrix b = random_matrix(a.rows(), 2, 2).resized(a.rows(), 3);  // The last is zero.
    ResolventOptions options;
    options.max_basis = 8;
    for (const bool transpose : {false, true}) {
      options.transpose = transpose;
      const ResolventResult x = resolvent(*op, 0.1, *on(op->getDomainMap(), b), options);
      EXPECT_TRUE(x.report.converged());
      EXPECT_LE(x.report.error_estimate, 1e-8);
      const Matrix expected = shifted_inverse(transpose ? a.transposed() : a, 0.1) * b;
      EXPECT_LT(relative_distance(gathered(*x.values), expected), 1e-8);
    }
  }
}

TEST(Resolvent, UsesTheCallersPreconditioner) {
  const Matrix a = with_eigenvalues(evenly_spaced(0, 100, 50));
  const auto op = distributed(a);
  const Matrix b = random_matrix(50, 1, 1);
  for (const bool positive_definite : {false, true}) {
    ResolventOptions options;
    options.positive_definite = positive_definite;
    const ResolventResult plain = resolvent(*op, -1, *on(uneven_map(50), b), options);
    options.preconditioner = distributed(shifted_inverse(a, -0.9));
    const ResolventResult helped = resolvent(*op, -1, *on(uneven_map(50), b), options);
    EXPECT_LT(relative_distance(gathered(*helped.values), shifted_inverse(a, -1) * b), 1e-7);
    EXPECT_LT(3 * helped.report.iterations, plain.report.iterations);
  }
}

TEST(Resolvent, MarksWhatItCouldNotSolve) {
  const Matrix a = random_matrix(40, 40, 1);
  const Matrix b = random_matrix(40, 1, 2);
  ResolventOptions options;
  options.max_iterations = 4;
  const ResolventResult capped = resolvent(*distributed(a), 0.1, *on(uneven_map(40), b), options);
  EXPECT_EQ(capped.report.stop, Stop::iteration_limit);
  const Matrix product = Matrix::identity(40).add(-0.1, a) * gathered(*capped.values);
  EXPECT_NEAR(capped.report.error_estimate, relative_distance(product, b), 1e-12);
  EXPECT_LT(capped.report.error_estimate, 0.1);
}

TEST(Resolvent, RefusesMisuseOnEveryRank) {
  const auto a = distributed(random_matrix(8, 8, 1));
  const auto b = on(uneven_map(8), random_matrix(8, 1, 1));
  EXPECT_THAT([&] { resolvent(*giving_nan(a, 2), 0.1, *b); },
              ThrowsMessage<NumericalError>(HasSubstr("NaN")));
  EXPECT_THAT([&] { resolvent(*distributed(Matrix::identity(8)), 1, *b); },
              ThrowsMessage<NumericalError>(HasSubstr("singular")));
  EXPECT_THROW(resolvent(*distributed(Matrix(9, 9)), 1, *b), InvalidArgument);
  ResolventOptions options;
  options.preconditioner = distributed(Matrix::identity(9));
  EXPECT_THROW(resolvent(*a, 0.1, *b, options), InvalidArgument);
}

TEST(ShiftInvert, MatchesTheDenseExponentialOfAStiffMatrix) {
  std::vector<Complex> values(15);
  for (int i = 0; i < 15; ++i) values[i] = Complex(std::pow(2.3, i), i % 2);
  const Matrix l = nonsymmetric(values);
  const Matrix b = random_matrix(l.rows(), 1, 1);
  ShiftInvertOptions options;
  options.times = {0.1, 1};
  options.preconditioner = distributed(shifted_inverse(l, -1.1 * default_shift(options.times)));
  const FunctionResult result =
      shift_invert_exp(*distributed(l), *on(uneven_map(l.rows()), b), options);
  EXPECT_TRUE(result.report.converged());
  for (int i = 0; i < 2; ++i) {
    const Matrix f =
        nonsymmetric(values, [&](Complex z) { return std::exp(-options.times[i] * z); });
    EXPECT_LT(relative_distance(gathered(*result.values[i]), f * b), 1e-8);
  }

  options.preconditioner = Teuchos::null;
  options.max_solve_iterations = 2;
  options.max_iterations = 6;
  const Report starved =
      shift_invert_exp(*matrix_free(distributed(l)), *on(uneven_map(l.rows()), b), options).report;
  EXPECT_FALSE(starved.converged());
  EXPECT_THAT(starved.warnings, testing::Contains(HasSubstr("preconditioner")));
}

/// exp(−tL) 1 on the square, which is the outer product of the solution on a line with itself.
Matrix cooled_square(int side, double t) {
  Matrix line(side, side);
  for (int i = 0; i < side; ++i) {
    line(i, i) = 2;
    if (i > 0) line(i, i - 1) = line(i - 1, i) = -1;
  }
  const Matrix u = dense_function(
                       line, FunctionKind::standard, [](Complex z) { return std::exp(z); },
                       -t * (side + 1) * (side + 1)) *
                   Matrix::from_column(std::vector<double>(side, 1));
  const Matrix square = u * u.transposed();
  return Matrix::from_column({square.data(), square.data() + side * side});
}

TEST(ShiftInvert, WorksWithItsDefaultsOnAStiffLine) {
  constexpr int n = 1000;
  constexpr double stiffness = (n + 1) * (n + 1);
  const auto l = tridiagonal(n, -stiffness, 2 * stiffness, -stiffness);
  const Matrix b = random_matrix(n, 1, 1);
  const FunctionResult result = shift_invert_exp(*l, *on(l->getDomainMap(), b));
  EXPECT_TRUE(result.report.converged());
  const Matrix expected =
      of_line_laplacian([](long double w) { return std::exp(-stiffness * w); }, b);
  EXPECT_LT(relative_distance(gathered(*result.values[0]), expected), 1e-8);
}

TEST(ShiftInvert, StepsDoNotGrowAsTheMeshIsRefined) {
  ShiftInvertOptions options;
  options.times = {0.05};
  options.positive_definite = true;
  std::vector<std::int64_t> steps;
  for (const int side : {20, 40, 80}) {
    const auto l = laplacian(side);
    const Matrix ones = Matrix::from_column(std::vector<double>(side * side, 1));
    const FunctionResult result = shift_invert_exp(*l, *on(l->getDomainMap(), ones), options);
    EXPECT_TRUE(result.report.converged());
    EXPECT_LT(relative_distance(gathered(*result.values[0]), cooled_square(side, 0.05)), 1e-8);
    steps.push_back(result.report.iterations);
  }
  EXPECT_NEAR(steps[1], steps[0], 2);
  EXPECT_NEAR(steps[2], steps[0], 2);
}

}  // namespace
}  // namespace diaulos::test

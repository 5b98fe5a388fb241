// Problems on which the approximations settle long before they are right.
#include <gmock/gmock.h>

#include <diaulos/core/error.hpp>
#include <diaulos/krylov/forms.hpp>
#include <diaulos/krylov/laplacian.hpp>

#include "krylov/problems.hpp"

namespace diaulos::test {
namespace {

constexpr int line = 100;

/// The sine mode of the line, and a share of all the others.
Matrix disturbed_mode(double mode, double disturbance) {
  Matrix b(line, 1);
  for (int i = 0; i < line; ++i) {
    b(i, 0) = std::sin(mode * M_PI * (i + 1) / (line + 1)) + disturbance * std::sin(1.0 + i * i);
  }
  return b;
}

FunctionResult act(const Operator& a, const ScalarFunction& f, const Matrix& b,
                   const FunctionOptions& options = {}) {
  return apply_function(a, f, *on(a.getDomainMap(), b), options);
}

void expect_close(const FunctionResult& result, const Matrix& expected, double tolerance = 1e-8) {
  EXPECT_TRUE(result.report.converged()) << result.report.error_estimate;
  EXPECT_LE(relative_distance(gathered(*result.values[0]), expected), tolerance);
}

/// With its entries, and without.
std::vector<Teuchos::RCP<const Operator>> both_forms(const Teuchos::RCP<const Operator>& a) {
  return {a, matrix_free(a)};
}

TEST(Trust, FunctionsThatAreFlatOnTheFirstRitzValues) {
  const std::vector<std::function<long double(long double)>> formulas{
      [](long double x) { return x > 0.05 ? 1 : -1; },
      [](long double x) { return 1 / (1 + std::exp((0.02 - x) / 0.001)); },
      [](long double x) { return -std::expm1(-1000 * x); },
      [](long double x) { return 1 + std::exp(-std::pow((x - 1.9689) / 1e-4, 2)); }};
  const Matrix b = disturbed_mode(0, 1);
  FunctionOptions options;
  for (const auto& a : both_forms(tridiagonal(line, -1, 2, -1))) {
    for (const auto& formula : formulas) {
      const ScalarFunction f("own", [&](double x) { return static_cast<double>(formula(x)); });
      for (const int basis : {0, 8}) {
        options.max_basis = basis;
        const FunctionResult result = act(*a, f, b, options);
        expect_close(result, of_line_laplacian(formula, b));
      }
    }
  }
}

TEST(Trust, AVectorNearAnEigenvector) {
  const auto decay = [](long double x) { return std::exp(-2550 * x); };
  FunctionOptions options;
  options.times = {-2550};
  options.tolerance = 1e-4;
  for (const auto& a : both_forms(tridiagonal(line, -1, 2, -1))) {
    const Matrix b = disturbed_mode(3, 1e-5);
    const Matrix expected = of_line_laplacian(decay, b);
    expect_close(act(*a, ScalarFunction::exp(), b, options), expected, 1e-4);

    FormOptions for_form;
    for_form.time = -2550;
    const FormResult form = quadratic_form(*a, FunctionKind::standard, ScalarFunction::exp(),
                                           *vector_on(a->getDomainMap(), b), for_form);
    EXPECT_TRUE(form.report.converged());
    EXPECT_NEAR(form.value.value() / (b.transposed() * expected)(0, 0), 1, 1e-8);

    // The result is what rounding has left of the slower modes.
    options.times = {-25500};
    EXPECT_EQ(act(*a, ScalarFunction::exp(), disturbed_mode(3, 0), options).report.stop,
              Stop::precision_limit);
    options.times = {-2550};
  }
}

TEST(Trust, AFormConvergesOnlyWhenItsBoundsAgree) {
  const auto a = tridiagonal(line, -1, 2, -1);
  const auto b = vector_on(a->getDomainMap(), disturbed_mode(3, 1e-5));
  FormOptions options;
  options.time = -2550;
  options.spectrum_min = 0;
  options.spectrum_max = 4;
  for (const int steps : {2, 5, 20, 60, 200}) {
    options.max_iterations = steps;
    const FormResult form =
        quadratic_form(*a, FunctionKind::standard, ScalarFunction::exp(), *b, options);
    const double width = ((form.upper.value_or(1) - form.lower.value_or(0)) / form.value).value();
    EXPECT_TRUE(form.report.converged() ? width <= 2e-8 : steps < 200) << steps << " " << width;
  }
}

TEST(Trust, EigenvaluesThatAreSetToZeroCount) {
  const auto stiff =
      banded(line, {0}, [](int i, int /*offset*/) { return i == 0 ? 1e14 : 0.5 + 0.005 * i; });
  const Matrix ones = Matrix::from_column(std::vector<double>(line, 1));
  EXPECT_EQ(act(*stiff, ScalarFunction::sqrt(), ones).report.stop, Stop::precision_limit);

  const Matrix singular = with_eigenvalues({0, 0, 0, 1, 2, 2, 3});
  const Matrix b = random_matrix(7, 1, 11);
  FunctionOptions options;
  options.tolerance = 1e-7;
  const auto root = [](Complex z) { return std::sqrt(z); };
  expect_close(act(*distributed(singular), ScalarFunction::sqrt(), b, options),
               dense_function(singular, FunctionKind::standard, root) * b);
  options.tolerance = 1e-10;
  EXPECT_EQ(act(*distributed(singular), ScalarFunction::sqrt(), b, options).report.stop,
            Stop::precision_limit);
}

// The cosines are the eigenvectors of a path's Laplacian.
TEST(Trust, TheZerosOfALaplacianAreExact) {
  const auto path = tridiagonal(line, 1, 0, 1);
  const auto l = graph_laplacian(*path);
  const auto mixture = [](double constant, double p) {
    Matrix b(line, 1);
    for (int i = 0; i < line; ++i) {
      b(i, 0) = constant;
      for (const int k : {1, 40})
        b(i, 0) += std::pow(2 * std::sin(M_PI * k / (2 * line)), 2 * p) *
                   std::cos(M_PI * k * (i + 0.5) / line);
    }
    return b;
  };
  expect_close(act(*l, ScalarFunction::power(0.25), mixture(5, 0)), mixture(0, 0.25));
  expect_close(act(*l, ScalarFunction::inverse_sqrt(), mixture(0, 0)), mixture(0, -0.5));
  EXPECT_THROW(act(*l, ScalarFunction::inverse_sqrt(), mixture(1e-3, 0)), NumericalError);
}

TEST(Trust, AResultThatUnderflowsSaysSo) {
  const auto a = tridiagonal(line, 1, -900, 1);
  const Matrix b = disturbed_mode(1, 0);
  EXPECT_EQ(act(*a, ScalarFunction::exp(), b).report.stop, Stop::precision_limit);
  FunctionOptions options;
  options.absolute_tolerance = 1e-20;
  EXPECT_TRUE(act(*a, ScalarFunction::exp(), b, options).report.converged());
  options = {};
  options.allow_scaling = true;
  const FunctionResult result = act(*a, ScalarFunction::exp(), b, options);
  EXPECT_TRUE(result.report.converged());
  EXPECT_NEAR((result.scales[0] * gathered(*result.values[0])(50, 0) / b(50, 0)).log(),
              -900 + 2 * std::cos(M_PI / (line + 1)), 1e-8);
}

TEST(Trust, SaysWhetherTheErrorIsABound) {
  const auto a = tridiagonal(4 * line, -1, 2.5, -1);
  const Matrix b = random_matrix(4 * line, 1, 1);
  FunctionOptions limited;
  limited.spectrum_min = 0.5;
  limited.spectrum_max = 4.5;
  for (const ScalarFunction& f : {ScalarFunction::exp(), ScalarFunction::log()}) {
    EXPECT_TRUE(act(*a, f, b).report.error_is_bound) << f.name();
    EXPECT_FALSE(act(*matrix_free(a), f, b).report.error_is_bound) << f.name();
    EXPECT_TRUE(act(*matrix_free(a), f, b, limited).report.error_is_bound) << f.name();
  }
  limited.spectrum_max = 3;
  for (const ScalarFunction& f : {ScalarFunction::exp(), ScalarFunction::log()}) {
    EXPECT_THROW(act(*matrix_free(a), f, b, limited), InvalidArgument) << f.name();
  }
}

TEST(Trust, TakesTheCallersComplexFunctionForANonsymmetricMatrix) {
  std::vector<Complex> values(40);
  for (int i = 0; i < 40; ++i) values[i] = {0.5 + 0.05 * i, std::abs(std::sin(i))};
  const auto formula = [](Complex z) { return std::cos(z) / (4.0 + z); };
  const Matrix expected = nonsymmetric(values, formula);
  const Matrix b = random_matrix(expected.rows(), 1, 1);
  FunctionOptions options;
  for (const int basis : {0, 8}) {
    options.max_basis = basis;
    expect_close(act(*distributed(nonsymmetric(values)), ScalarFunction::analytic("own", formula),
                     b, options),
                 expected * b);
  }

  // A Jordan block has no eigenvectors to go by. Its function holds Taylor's coefficients.
  Matrix last(12, 1);
  last(11, 0) = 1;
  Matrix coefficients(12, 1);
  for (int k = 0; k < 12; ++k)
    coefficients(11 - k, 0) = std::cos(1 + k * M_PI / 2) / std::tgamma(k + 1);
  expect_close(act(*tridiagonal(12, 0, 1, 1),
                   ScalarFunction::analytic("cos", [](Complex z) { return std::cos(z); }), last),
               coefficients);
}

}  // namespace
}  // namespace diaulos::test

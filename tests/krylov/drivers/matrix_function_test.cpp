#include <gmock/gmock.h>

#include <diaulos/core/error.hpp>
#include <diaulos/krylov/matrix_function.hpp>
#include <diaulos/krylov/svd.hpp>

#include "krylov/problems.hpp"
#include "support/graphs.hpp"

namespace diaulos::test {
namespace {

using Kind = FunctionKind;
using testing::HasSubstr;
using testing::ThrowsMessage;

const auto exponential = [](Complex z) { return std::exp(z); };

FunctionOptions at_time(double t) {
  FunctionOptions options;
  options.times = {t};
  return options;
}

FunctionResult apply(const Operator& a, Kind kind, const ScalarFunction& f, const Matrix& b,
                     const FunctionOptions& options = {}) {
  const bool left = kind == Kind::left_gram || kind == Kind::generalized_transpose;
  return apply_function(a, kind, f, *on(left ? a.getRangeMap() : a.getDomainMap(), b), options);
}

/// Applies f to a random vector, and checks the result and its error estimate against `expected`.
Report expect_action(const Operator& a, Kind kind, const ScalarFunction& f, const Matrix& expected,
                     const FunctionOptions& options) {
  SCOPED_TRACE(testing::Message() << f.name() << ", kind " << static_cast<int>(kind) << ", "
                                  << expected.rows() << " by " << expected.columns());
  const Matrix b = random_matrix(expected.columns(), 1, 11);
  const FunctionResult result = apply(a, kind, f, b, options);
  const double error = relative_distance(gathered(*result.values[0]), expected * b);
  EXPECT_TRUE(result.report.converged()) << result.report.error_estimate;
  EXPECT_LE(error, options.tolerance);
  EXPECT_LE(error, result.report.error_estimate + 1e-10);
  return result.report;
}

/// Every built-in function that is defined on the spectrum. The resolvent's pole lies beyond it.
void expect_all(const Matrix& a, Kind kind, bool singular, bool indefinite = false) {
  const auto op = distributed(a);
  for (const KnownFunction& known : known_functions()) {
    if ((singular && !known.defined_at_zero) || (indefinite && !known.defined_below_zero)) continue;
    const double t = known.f.name() == "resolvent" ? 0.1 : 1.5;
    expect_action(*op, kind, known.f, dense_function(a, kind, known.formula, t), at_time(t));
  }
}

std::vector<Complex> spiral(int count) {
  std::vector<Complex> values{0.5, 3};
  for (int i = 0; i < count; ++i)
    values.emplace_back(1 + 2.0 * i / count, 0.1 + std::abs(std::sin(i)));
  return values;
}

TEST(MatrixFunction, MatchesLapackOnSymmetricMatrices) {
  expect_all(with_eigenvalues(evenly_spaced(0.2, 4, 70)), Kind::standard, false);
  expect_all(with_eigenvalues(evenly_spaced(-4, 3, 70)), Kind::standard, false, true);
  // The root of a singular matrix has a test of its own, as rounding limits it.
  expect_all(with_eigenvalues({0, 0, 0, 1, 2, 2, 3}), Kind::standard, true, true);
}

TEST(MatrixFunction, MatchesTheEigendecompositionOfNonsymmetricMatrices) {
  for (const auto& values : {spiral(30), std::vector<Complex>{0, 0, 1, {2, 1}, 3}}) {
    const auto a = without_transpose(distributed(nonsymmetric(values)));
    for (const KnownFunction& known : known_functions()) {
      if (values[0] == 0.0 && !known.defined_at_zero) continue;
      const double t = known.f.name() == "resolvent" ? 0.1 : 1.5;
      const Matrix expected = nonsymmetric(values, [&](Complex z) { return known.formula(t * z); });
      expect_action(*a, Kind::standard, known.f, expected, at_time(t));
    }
  }
}

TEST(MatrixFunction, MatchesLapackOnRectangularAndRankDeficientMatrices) {
  const Matrix tall = with_singular_values(50, 30, evenly_spaced(0.7, 2, 30));
  const Matrix deficient = with_singular_values(25, 35, evenly_spaced(0.7, 2, 9));
  for (const Matrix& a : {tall, deficient}) {
    expect_all(a, Kind::generalized, false);
    expect_all(a, Kind::generalized_transpose, false);
    expect_all(a, Kind::left_gram, true);
    expect_all(a, Kind::right_gram, a.rows() < a.columns());
  }
}

TEST(MatrixFunction, CopesWithZeroIdentityAndOneByOne) {
  for (const Kind kind : {Kind::standard, Kind::generalized, Kind::left_gram}) {
    expect_all(Matrix(5, 5), kind, kind != Kind::generalized);
    expect_all(Matrix::identity(5), kind, false);
    expect_all(2 * Matrix::identity(1), kind, false);
  }
}

TEST(MatrixFunction, ServesSeveralVectorsAndTimesFromOneBasisEach) {
  const Matrix a = with_eigenvalues(evenly_spaced(-5, 1, 60));
  Matrix b = random_matrix(60, 2, 1).resized(60, 3);  // The last column is zero.
  for (const Symmetry symmetry : {Symmetry::symmetric, Symmetry::general}) {
    FunctionOptions options = at_time(2);
    options.symmetry = symmetry;
    const auto one = apply(*distributed(a), Kind::standard, ScalarFunction::exp(), b, options);
    options.times = {0, 1, 0.5, 2};
    const auto forward = apply(*distributed(a), Kind::standard, ScalarFunction::exp(), b, options);
    EXPECT_EQ(forward.report.products, one.report.products);
    options.times = {0, -0.1, 0.5, 2};
    const auto all = apply(*distributed(a), Kind::standard, ScalarFunction::exp(), b, options);
    for (int i = 0; i < 4; ++i) {
      const Matrix expected = dense_function(a, Kind::standard, exponential, options.times[i]) * b;
      EXPECT_LT(relative_distance(gathered(*all.values[i]), expected), 1e-8);
    }
  }
}

TEST(MatrixFunction, AZeroVectorNeedsNoIteration) {
  const auto a = distributed(random_matrix(6, 6, 1));
  for (const Kind kind : {Kind::standard, Kind::generalized, Kind::right_gram}) {
    const FunctionResult result = apply(*a, kind, ScalarFunction::log(), Matrix(6, 1));
    EXPECT_EQ(result.report.stop, Stop::exact);
    EXPECT_EQ(result.report.iterations, 0);
    EXPECT_EQ(distance(gathered(*result.values[0]), Matrix(6, 1)), 0);
  }
}

TEST(MatrixFunction, KeepsAMemoryCap) {
  FunctionOptions options;
  options.max_basis = 6;
  const Matrix a = with_eigenvalues(evenly_spaced(0.1, 3, 80));
  const auto root = [](Complex z) { return std::sqrt(z); };
  for (const Kind kind : {Kind::standard, Kind::generalized, Kind::left_gram}) {
    const Matrix expected = dense_function(a, kind, root);
    const Report capped =
        expect_action(*distributed(a), kind, ScalarFunction::sqrt(), expected, options);
    const Report free = expect_action(*distributed(a), kind, ScalarFunction::sqrt(), expected, {});
    EXPECT_GT(capped.products, free.products * 3 / 2);
  }
  for (const KnownFunction& known : known_functions()) {
    if (known.f.name() == "resolvent") continue;
    const Report report = expect_action(*distributed(nonsymmetric(spiral(30))), Kind::standard,
                                        known.f, nonsymmetric(spiral(30), known.formula), options);
    EXPECT_GT(report.iterations, options.max_basis);
  }
}

TEST(MatrixFunction, ASecondPassNeedsRepeatableProducts) {
  FunctionOptions options;
  options.max_basis = 6;
  const Matrix a = with_eigenvalues(evenly_spaced(0.1, 3, 80));
  const auto solve = [&](const Operator& op, Kind kind) {
    const Matrix expected = dense_function(a, kind, [](Complex z) { return std::sqrt(z); });
    expect_action(op, kind, ScalarFunction::sqrt(), expected, options);
  };
  const auto matrix = with_jittery_transpose(a);
  for (const Kind kind : {Kind::generalized, Kind::left_gram}) solve(*matrix, kind);
  const auto opaque = faulty(matrix, 0, {});
  expect_action(*opaque, Kind::left_gram, ScalarFunction::exp(),
                dense_function(a, Kind::left_gram, exponential), options);
  EXPECT_THAT([&] { solve(*opaque, Kind::generalized); },
              ThrowsMessage<NumericalError>(HasSubstr("raise max_basis")));
}

TEST(MatrixFunction, EstimatesCoverTheTrueErrorWhenConvergenceIsSlow) {
  std::vector<double> values = evenly_spaced(0.02, 1, 200);
  for (double& value : values) value *= value;
  const Matrix a = with_eigenvalues(values);
  const auto op = distributed(a);
  const Matrix expected = dense_function(a, Kind::standard, [](Complex z) { return std::log(z); });
  for (const double tolerance : {1e-2, 1e-4, 1e-7}) {
    FunctionOptions options;
    options.tolerance = tolerance;
    expect_action(*op, Kind::standard, ScalarFunction::log(), expected, options);
  }
}

TEST(MatrixFunction, ACapGivesTheBestEstimate) {
  const Matrix a = with_eigenvalues(evenly_spaced(-8, 0, 60));
  const Matrix b = random_matrix(60, 1, 1);
  for (const Symmetry symmetry : {Symmetry::symmetric, Symmetry::general}) {
    FunctionOptions options;
    options.symmetry = symmetry;
    options.max_iterations = 9;
    double last_seen = 0;
    options.progress = [&](const Progress& progress) { last_seen = progress.error_estimate; };
    const auto result = apply(*distributed(a), Kind::standard, ScalarFunction::exp(), b, options);
    const double error = relative_distance(gathered(*result.values[0]),
                                           dense_function(a, Kind::standard, exponential) * b);
    EXPECT_EQ(result.report.stop, Stop::iteration_limit);
    EXPECT_EQ(result.report.iterations, 9);
    EXPECT_EQ(result.report.products, symmetry == Symmetry::symmetric ? 9 : 17);  // With a probe.
    EXPECT_NEAR(result.report.error_estimate, last_seen, 1e-12);
    EXPECT_LT(error, std::min(1e-2, result.report.error_estimate));
  }
}

TEST(MatrixFunction, TakesTheCallersFunctionWhereTheProjectionIsSymmetric) {
  const ScalarFunction cosine("cos", [](double x) { return std::cos(x); });
  const Matrix a = with_eigenvalues(evenly_spaced(-3, 4, 40));
  for (const Kind kind : {Kind::standard, Kind::generalized, Kind::right_gram}) {
    expect_action(*distributed(a), kind, cosine,
                  dense_function(a, kind, [](Complex z) { return std::cos(z); }), {});
  }
  EXPECT_THAT(
      [&] { apply(*distributed(random_matrix(4, 4, 1)), Kind::standard, cosine, Matrix(4, 1)); },
      ThrowsMessage<InvalidArgument>(HasSubstr("symmetric")));
}

// Arrigo and Benzi report negative entries (3, 1) and (4, 4). By their own definition, a sum over
// the nonzero singular values, both are zero. They become −1/2 if the sum takes in e⁰ u₄v₄ᵀ for the
// zero singular value too, whose sign is arbitrary.
TEST(MatrixFunction, ThePapersNegativeEntriesComeFromTheZeroSingularValue) {
  const Graph graph = paper_example().distributed();
  Matrix f = gathered(
      *apply(graph, Kind::generalized, ScalarFunction::exp(), Matrix::identity(4)).values[0]);
  Matrix expected(4, 4);
  expected(0, 2) = std::exp(1);
  expected(1, 0) = expected(1, 3) = expected(2, 1) = expected(3, 1) =
      std::exp(std::sqrt(2)) / std::sqrt(2);
  EXPECT_LT(distance(f, expected), 1e-13);

  const Triplets svd = leading_triplets(graph, 4);
  const Matrix u = Matrix::from_column(gathered(*svd.left).column(3));
  const Matrix v = Matrix::from_column(gathered(*svd.right).column(3));
  EXPECT_EQ(svd.values[3], 0);
  f.add(u(2, 0) * v(0, 0) < 0 ? 1 : -1, u * v.transposed());
  EXPECT_NEAR(f(2, 0), -0.5, 1e-13);
  EXPECT_NEAR(f(3, 3), -0.5, 1e-13);
}

TEST(MatrixFunction, CarriesAScalePastOverflow) {
  const Graph graph = clique(10, 100).distributed();  // A 1 = 900 · 1
  const Matrix ones = Matrix::from_column(std::vector<double>(10, 1));
  FunctionOptions options;
  EXPECT_THAT([&] { apply(graph, Kind::standard, ScalarFunction::exp(), ones, options); },
              ThrowsMessage<NumericalError>(HasSubstr("allow_scaling")));
  options.allow_scaling = true;
  options.symmetry = Symmetry::general;
  for (const Kind kind : {Kind::standard, Kind::generalized}) {
    const FunctionResult result = apply(graph, kind, ScalarFunction::sinh(), ones, options);
    EXPECT_NEAR((result.scales[0] * gathered(*result.values[0])(3, 0)).log(), 900 - std::log(2),
                1e-10);
  }
}

TEST(MatrixFunction, DoesNotSettleBeforeReachingADistantCore) {
  const PlainGraph plain = core_with_tail(6, 40, 22);
  Matrix b(plain.nodes, 1);
  b(plain.nodes - 1, 0) = 1;
  // The series has no negative term, so it is accurate.
  Matrix a(plain.nodes, plain.nodes);
  for (const auto& [edge, weight] : plain.edges) a(edge.source, edge.target) = weight;
  Matrix expected = b;
  Matrix term = b;
  for (int k = 1; k < 600; ++k) expected.add(1, term = (1.0 / k) * (a * term));
  for (const Symmetry symmetry : {Symmetry::symmetric, Symmetry::general}) {
    FunctionOptions options;
    options.symmetry = symmetry;
    const auto result =
        apply(plain.distributed(), Kind::standard, ScalarFunction::exp(), b, options);
    EXPECT_TRUE(result.report.converged());
    EXPECT_LT(relative_distance(gathered(*result.values[0]), expected), 1e-8);
  }
}

TEST(MatrixFunction, SaysWhenRoundingDecidesTheResult) {
  const Matrix a = with_eigenvalues({1e-12, 0.5, 1, 2});
  const auto result = apply(*distributed(a), Kind::standard, ScalarFunction::inverse_sqrt(),
                            random_matrix(4, 1, 1));
  EXPECT_EQ(result.report.stop, Stop::precision_limit);
}

TEST(MatrixFunction, RefusesAFunctionUndefinedOnTheSpectrum) {
  const auto expect_undefined = [](const Matrix& a, const ScalarFunction& f) {
    EXPECT_THAT([&] { apply(*distributed(a), Kind::standard, f, random_matrix(a.rows(), 1, 1)); },
                ThrowsMessage<NumericalError>(HasSubstr(f.name() + " is undefined")));
  };
  expect_undefined(with_eigenvalues(evenly_spaced(-1, 3, 50)), ScalarFunction::sqrt());
  expect_undefined(with_eigenvalues(evenly_spaced(0, 3, 20)), ScalarFunction::log());
  expect_undefined(with_eigenvalues({0.2, 1, 3}), ScalarFunction::resolvent());
  expect_undefined(Matrix(3, 3), ScalarFunction::inverse_sqrt());
  expect_undefined(nonsymmetric({-1, 2, {1, 1}}), ScalarFunction::log());
  expect_undefined(nonsymmetric({1, 2, {1, 1}}), ScalarFunction::resolvent());
}

TEST(MatrixFunction, RefusesMisuseOnEveryRank) {
  const auto exp = ScalarFunction::exp();
  const auto wide = distributed(random_matrix(8, 12, 1));
  const auto square = distributed(random_matrix(8, 8, 1));
  const Matrix b = random_matrix(8, 1, 1);
  EXPECT_THAT([&] { apply(*wide, Kind::standard, exp, Matrix(12, 1)); },
              ThrowsMessage<InvalidArgument>(HasSubstr("square")));
  EXPECT_THAT([&] { apply_function(*wide, Kind::generalized, exp, *on(uneven_map(8), b)); },
              ThrowsMessage<InvalidArgument>(HasSubstr("8 entries against 12")));
  EXPECT_THROW(apply(*without_transpose(square), Kind::left_gram, exp, b), InvalidArgument);
  EXPECT_THROW(apply(*square, Kind::standard, exp, b, at_time(HUGE_VAL)), InvalidArgument);
  EXPECT_THROW(apply(*square, Kind::standard, exp, HUGE_VAL * b), InvalidArgument);
  for (const Kind kind : {Kind::standard, Kind::generalized}) {
    for (const int good_products : {0, 4}) {
      EXPECT_THAT([&] { apply(*giving_nan(square, good_products), kind, exp, b); },
                  ThrowsMessage<NumericalError>(HasSubstr("NaN")));
    }
  }
}

}  // namespace
}  // namespace diaulos::test

#include <gmock/gmock.h>

#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/laplacian.hpp>
#include <diaulos/krylov/trace.hpp>

#include "krylov/problems.hpp"
#include "support/graphs.hpp"

namespace diaulos::test {
namespace {

double trace_of(const Matrix& a) {
  double sum = 0;
  for (int i = 0; i < a.rows(); ++i) sum += a(i, i);
  return sum;
}

/// Of tridiag(beside, on, beside).
double tridiagonal_trace(int order, double beside, double on, double (*f)(double)) {
  double sum = 0;
  for (int k = 1; k <= order; ++k) sum += f(on + 2 * beside * std::cos(k * M_PI / (order + 1)));
  return sum;
}

/// Twice the 95% interval is missed about once in ten thousand times.
void expect_estimate(const TraceResult& trace, const Scaled& expected, double tolerance) {
  EXPECT_TRUE(trace.report.converged());
  EXPECT_LE(trace.report.error_estimate, tolerance);
  EXPECT_NEAR((trace.value / expected).value(), 1, 2 * trace.report.error_estimate + 1e-12);
}

TEST(Trace, SumsTheDiagonalOfASmallOperatorForEveryKind) {
  const Matrix symmetric = with_eigenvalues(evenly_spaced(0.3, 3, 12));
  const Matrix general = with_singular_values(12, 12, evenly_spaced(0.7, 2, 12));
  for (const FunctionKind kind :
       {FunctionKind::standard, FunctionKind::generalized, FunctionKind::right_gram}) {
    const Matrix& a = kind == FunctionKind::standard ? symmetric : general;
    const auto op = distributed(a);
    for (const KnownFunction& known : known_functions()) {
      SCOPED_TRACE(testing::Message() << known.f.name() << ", kind " << static_cast<int>(kind));
      TraceOptions options;
      options.time = known.f.name() == "resolvent" ? 0.1 : 1.5;
      const double expected = trace_of(dense_function(a, kind, known.formula, options.time));
      const TraceResult trace = function_trace(*op, kind, known.f, options);
      EXPECT_TRUE(trace.report.converged());
      EXPECT_EQ(trace.probes, 0);
      EXPECT_NEAR(trace.value.value(), expected, 1e-8 * std::abs(expected));
    }
  }
}

TEST(Trace, GivesALogDeterminantWithFewProbesOnAMesh) {
  TraceOptions options;
  options.tolerance = 1e-4;
  const auto a = tridiagonal(3000, -1, 3, -1);
  const double expected = tridiagonal_trace(3000, -1, 3, std::log);
  const TraceResult trace = function_trace(*a, ScalarFunction::log(), options);
  expect_estimate(trace, expected, 1e-4);
  // Whole probes would number about 45,000.
  EXPECT_THAT(trace.probes, testing::AllOf(testing::Gt(0), testing::Lt(500)));
  expect_estimate(function_trace(*matrix_free(a), ScalarFunction::log()), expected, 1e-2);
}

TEST(Trace, DeflatesADominantEigenvaluePastOverflow) {
  const Graph graph = clique(11, 100).beside(path(400, true)).distributed();
  TraceOptions options;
  options.tolerance = 1e-6;
  const TraceResult trace = function_trace(graph, ScalarFunction::exp(), options);
  expect_estimate(trace, Scaled::from_log(1000), 1e-6);
  EXPECT_EQ(trace.deflated, 1);
}

TEST(Trace, DoesNotDependOnTheNumberOfRanks) {
  const PlainGraph plain = random_graph(400, 1200, 3);
  EdgeList whole{plain.nodes, plain.nodes, false, {}, {}};
  for (const auto& entry : plain.edges) whole.edges.push_back(entry.first);
  const auto estimate = [&](const Graph& graph, std::uint64_t seed) {
    TraceOptions options;
    options.seed = seed;
    options.time = 0.05;
    return function_trace(graph, FunctionKind::left_gram, ScalarFunction::exp(), options);
  };
  const TraceResult shared = estimate(plain.distributed(), 1);
  const TraceResult alone = estimate(Graph(MPI_COMM_SELF, whole), 1);
  EXPECT_GT(shared.probes, 0);
  EXPECT_EQ(shared.probes, alone.probes);
  EXPECT_NEAR((shared.value / alone.value).value(), 1, 1e-9);
  EXPECT_FALSE(estimate(plain.distributed(), 2).value == shared.value);
}

TEST(Trace, TakesANonsymmetricOperator) {
  // It is similar to tridiag(0.6, 1, 0.6).
  const auto a = tridiagonal(600, 0.9, 1, 0.4);
  const TraceResult trace = function_trace(*a, ScalarFunction::exp());
  expect_estimate(trace, tridiagonal_trace(600, 0.6, 1, std::exp), 1e-2);
  const ScalarFunction real_only("cube", [](double x) { return x * x * x; });
  EXPECT_THROW(function_trace(*a, real_only), InvalidArgument);
}

TEST(Trace, RefusesOneEigenvalueOutsideTheDomain) {
  const auto with_first = [](double first) {
    return banded(3000, {0}, [=](int row, int) { return row == 7 ? first : 0.01 + row / 300.0; });
  };
  TraceOptions loose;
  loose.tolerance = 0.3;
  EXPECT_THROW(function_trace(*with_first(0), ScalarFunction::log(), loose), NumericalError);
  EXPECT_THROW(function_trace(*with_first(-1e-4), ScalarFunction::sqrt(), loose), NumericalError);
  EXPECT_TRUE(function_trace(*with_first(0), ScalarFunction::sqrt(), loose).report.converged());
  const Graph graph = path(300, true).distributed();
  EXPECT_THROW(function_trace(*graph_laplacian(graph), ScalarFunction::log()), NumericalError);
  const auto tall = distributed(random_matrix(9, 4, 1));
  EXPECT_THROW(function_trace(*tall, FunctionKind::left_gram, ScalarFunction::log()),
               NumericalError);
  EXPECT_THROW(function_trace(*tall, FunctionKind::generalized, ScalarFunction::exp()),
               InvalidArgument);
}

TEST(Trace, SaysWhenItFallsShort) {
  const auto a = tridiagonal(20'000, 1, 0, 1);
  TraceOptions options;
  options.max_products = 100;
  const TraceResult capped = function_trace(*a, ScalarFunction::sinh(), options);
  EXPECT_EQ(capped.report.stop, Stop::iteration_limit);
  EXPECT_THAT(capped.report.warnings, testing::Contains(testing::HasSubstr("cap of 100")));

  options = {};
  options.absolute_tolerance = 100;
  const TraceResult zero = function_trace(*a, ScalarFunction::sinh(), options);
  EXPECT_TRUE(zero.report.converged());
  EXPECT_NEAR(zero.value.value(), 0, 2 * zero.half_width.value());
}

TEST(Diagonal, MatchesLapackWithinItsBounds) {
  const Matrix a = with_eigenvalues(evenly_spaced(-3, 4, 30));
  const auto exp = [](Complex x) { return std::exp(x); };
  const Matrix f = dense_function(a, FunctionKind::standard, exp);
  const std::vector<std::int64_t> indices{29, 0, 7, 7};
  const auto op = distributed(a);
  const DiagonalResult diagonal =
      function_diagonal(*op, FunctionKind::standard, ScalarFunction::exp(), indices);
  EXPECT_TRUE(diagonal.report.converged());
  ASSERT_EQ(diagonal.entries.size(), indices.size());
  for (std::size_t k = 0; k < indices.size(); ++k) {
    const auto i = static_cast<int>(indices[k]);
    const FormResult& entry = diagonal.entries[k];
    EXPECT_NEAR(entry.value.value(), f(i, i), 1e-8 * f(i, i));
    EXPECT_LE(entry.lower.value_or(HUGE_VAL).value(), f(i, i));
    EXPECT_GE(entry.upper.value_or(0).value(), f(i, i));
  }
  EXPECT_THROW(function_diagonal(*op, FunctionKind::standard, ScalarFunction::exp(), {30}),
               InvalidArgument);
}

TEST(Diagonal, TakesANonsymmetricOperator) {
  const std::vector<Complex> eigenvalues{{1, 2}, {-1, 0.5}, 0.3, 2};
  const Matrix f = nonsymmetric(eigenvalues, [](Complex x) { return std::exp(x); });
  const DiagonalResult diagonal =
      function_diagonal(*distributed(nonsymmetric(eigenvalues)), FunctionKind::standard,
                        ScalarFunction::exp(), {0, 3});
  EXPECT_NEAR(diagonal.entries[0].value.value(), f(0, 0), 1e-8 * std::abs(f(0, 0)));
  EXPECT_NEAR(diagonal.entries[1].value.value(), f(3, 3), 1e-8 * std::abs(f(3, 3)));
}

}  // namespace
}  // namespace diaulos::test

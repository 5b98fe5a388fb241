#include <gmock/gmock.h>

#include <diaulos/core/error.hpp>
#include <diaulos/krylov/forms.hpp>

#include "krylov/problems.hpp"
#include "support/graphs.hpp"

namespace diaulos::test {
namespace {

using Kind = FunctionKind;

double form_of(const Matrix& u, const Matrix& f, const Matrix& v) {
  return (u.transposed() * f * v)(0, 0);
}

void expect_value(const FormResult& form, double expected) {
  EXPECT_TRUE(form.report.converged()) << form.report.error_estimate;
  EXPECT_NEAR(form.value.value(), expected, 1e-8 * std::abs(expected));
}

void expect_bracket(const FormResult& form, double expected) {
  ASSERT_TRUE(form.lower && form.upper);
  EXPECT_LE(form.lower.value_or(0).value(), expected);
  EXPECT_GE(form.upper.value_or(0).value(), expected);
}

TEST(Forms, MatchLapackForEveryKindAndFunction) {
  const Matrix symmetric = with_eigenvalues(evenly_spaced(0.3, 3, 40));
  const Matrix general = with_singular_values(40, 40, evenly_spaced(0.7, 2, 40));
  const Matrix u = random_matrix(40, 1, 1);
  const Matrix v = 100 * random_matrix(40, 1, 2);
  const auto x = vector_on(uneven_map(40), u);
  const auto y = vector_on(uneven_map(40), v);
  for (const Kind kind : {Kind::standard, Kind::generalized_transpose, Kind::left_gram}) {
    const Matrix& a = kind == Kind::standard ? symmetric : general;
    const auto op = distributed(a);
    for (const KnownFunction& known : known_functions()) {
      SCOPED_TRACE(testing::Message() << known.f.name() << ", kind " << static_cast<int>(kind));
      FormOptions options;
      options.time = known.f.name() == "resolvent" ? 0.1 : 1.5;
      const Matrix f = dense_function(a, kind, known.formula, options.time);
      expect_value(quadratic_form(*op, kind, known.f, *x, options), form_of(u, f, u));
      expect_value(bilinear_form(*op, kind, known.f, *x, *y, options), form_of(u, f, v));
    }
  }
}

TEST(Forms, GiveSingleEntries) {
  const auto exp = [](Complex z) { return std::exp(z); };
  const std::vector<Complex> values{-1, 2, {0, 1}, {1, 3}, 0.5};
  const Matrix symmetric = with_eigenvalues(evenly_spaced(-2, 2, 30));
  const Matrix wide = random_matrix(6, 9, 1);
  const auto entry = [](const Matrix& a, Kind kind, int row, int column) {
    return function_entry(*distributed(a), kind, ScalarFunction::exp(), row, column);
  };
  const Matrix f = dense_function(symmetric, Kind::standard, exp);
  expect_value(entry(symmetric, Kind::standard, 4, 4), f(4, 4));
  expect_value(entry(symmetric, Kind::standard, 4, 29), f(4, 29));
  expect_value(entry(nonsymmetric(values), Kind::standard, 1, 5), nonsymmetric(values, exp)(1, 5));
  expect_value(entry(wide, Kind::generalized, 2, 8),
               dense_function(wide, Kind::generalized, exp)(2, 8));
  const FormResult zero = entry(Matrix::identity(4), Kind::standard, 0, 3);
  EXPECT_TRUE(zero.report.converged());
  EXPECT_NEAR(zero.value.value(), 0, 1e-15);
  EXPECT_THROW(entry(wide, Kind::generalized, 8, 2), InvalidArgument);
}

TEST(Forms, BoundsBracketAtEveryStepAndClose) {
  const Matrix a = with_eigenvalues(evenly_spaced(0.05, 6, 60));
  const Matrix u = random_matrix(60, 1, 1);
  const Matrix v = random_matrix(60, 1, 2);
  const auto op = distributed(a);
  const auto x = vector_on(uneven_map(60), u);
  const auto y = vector_on(uneven_map(60), v);
  FormOptions options;
  options.spectrum_min = 0.05;
  options.spectrum_max = 6;
  std::vector<std::pair<KnownFunction, double>> cases{{known_functions().front(), -2}};
  for (const KnownFunction& known : known_functions()) {
    cases.emplace_back(known, known.f.name() == "resolvent" ? 0.16 : 1);
  }
  for (const auto& [known, t] : cases) {
    const Matrix f = dense_function(a, Kind::standard, known.formula, t);
    options.time = t;
    for (const int steps : {1, 2, 5, 200}) {
      SCOPED_TRACE(testing::Message() << known.f.name() << " after " << steps);
      options.max_iterations = steps;
      const FormResult form = quadratic_form(*op, Kind::standard, known.f, *x, options);
      expect_bracket(form, form_of(u, f, u));
      expect_bracket(bilinear_form(*op, Kind::standard, known.f, *x, *y, options),
                     form_of(u, f, v));
      EXPECT_EQ(form.report.converged(), steps == 200);
      if (steps < 200) continue;
      EXPECT_NEAR((form.upper.value_or(0) / form.lower.value_or(1)).value(), 1, 1e-6);
    }
  }
}

TEST(Forms, GiveNoBoundThatTheTheoryLacks) {
  const auto a = distributed(with_eigenvalues(evenly_spaced(-2, 2, 30)));
  const auto b = vector_on(uneven_map(30), random_matrix(30, 1, 1));
  FormOptions options;
  const FormResult exp = quadratic_form(*a, Kind::standard, ScalarFunction::exp(), *b, options);
  EXPECT_TRUE(exp.lower && !exp.upper);
  options.spectrum_min = -2;
  options.spectrum_max = 2;
  const FormResult sinh = quadratic_form(*a, Kind::standard, ScalarFunction::sinh(), *b, options);
  EXPECT_TRUE(!sinh.lower && !sinh.upper);
  options.spectrum_max = 1;
  EXPECT_THROW(quadratic_form(*a, Kind::standard, ScalarFunction::exp(), *b, options),
               InvalidArgument);
}

FormResult total(const PlainGraph& plain, Kind kind, const FormOptions& options = {}) {
  const Graph graph = plain.distributed();
  const Matrix ones = Matrix::from_column(std::vector<double>(plain.nodes, 1));
  return quadratic_form(graph, kind, ScalarFunction::cosh().of_square_root(),
                        *vector_on(graph.getDomainMap(), ones), options);
}

TEST(Forms, GiveTheTotalCommunicabilities) {
  // A star with 9 leaves has the one singular value 3, with the centre as its left vector.
  expect_value(total(star(9), Kind::left_gram), std::cosh(3) + 9);
  expect_value(total(star(9), Kind::right_gram), 9 * std::cosh(3) + 1);
  EXPECT_NEAR(total(clique(10, 100), Kind::left_gram).value.log(), 900 + std::log(5), 1e-10);

  const PlainGraph graph = random_graph(50, 300, 1);
  FormOptions options;
  options.spectrum_max = 300;  // The squared Frobenius norm is no more.
  options.max_iterations = 3;
  expect_bracket(total(graph, Kind::left_gram, options),
                 total(graph, Kind::left_gram).value.value());
}

TEST(Forms, OfAZeroVectorAreZero) {
  const FormResult form =
      quadratic_form(*distributed(Matrix::identity(3)), Kind::standard, ScalarFunction::exp(),
                     *vector_on(uneven_map(3), Matrix(3, 1)));
  EXPECT_EQ(form.report.stop, Stop::exact);
  EXPECT_EQ(form.value.value(), 0);
  expect_bracket(form, 0);
}

}  // namespace
}  // namespace diaulos::test

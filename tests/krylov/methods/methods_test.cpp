#include <gmock/gmock.h>

#include <Tpetra_CrsMatrix.hpp>
#include <diaulos/krylov.hpp>

#include "krylov/problems.hpp"

namespace diaulos::test {
namespace {

FunctionOptions by_method(const std::string& method) {
  FunctionOptions options;
  options.method = method;
  return options;
}

/// Counts the calls of apply(), and their columns.
class Counting : public Operator {
 public:
  explicit Counting(Teuchos::RCP<const Operator> a) : a_(std::move(a)) {}
  Teuchos::RCP<const Map> getDomainMap() const override { return a_->getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return a_->getRangeMap(); }
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    if (calls++ == fails_at) throw std::runtime_error("the element has turned inside out");
    products += static_cast<int>(x.getNumVectors());
    a_->apply(x, y, mode, alpha, beta);
  }

  int fails_at = -1;
  mutable int calls = 0;
  mutable int products = 0;

 private:
  Teuchos::RCP<const Operator> a_;
};

TEST(Methods, EachCanBeNamedAndGivesTheSineTransform) {
  const auto a = tridiagonal(120, -1, 2, -1);
  const Matrix b = random_matrix(120, 3, 1);
  for (const std::string& method : function_method_names()) {
    if (method == "chebyshev") continue;  // It is for the wave functions.
    for (const int k : {0, 1}) {
      FunctionOptions options = by_method(method);
      options.times = {-7, 0, -0.5};
      const FunctionResult result =
          apply_function(*a, ScalarFunction::phi(k), *on(a->getDomainMap(), b), options);
      EXPECT_TRUE(result.report.converged()) << method;
      EXPECT_THAT(result.report.method, testing::StartsWith(method == "auto" ? "" : method));
      for (int i = 0; i < 3; ++i) {
        const auto f = [&](long double w) {
          const long double x = options.times[i] * w;
          return k == 0 || x == 0 ? std::exp(x) : std::expm1(x) / x;
        };
        for (int j = 0; j < 3; ++j) {
          EXPECT_LT(relative_distance(Matrix::from_column(gathered(*result.values[i]).column(j)),
                                      of_line_laplacian(f, Matrix::from_column(b.column(j)))),
                    1e-8)
              << method;
        }
      }
    }
  }
}

TEST(Methods, OneThatDoesNotApplySaysWhatItNeeds) {
  const auto a = tridiagonal(50, -1, 2, 3);
  const auto b = on(a->getDomainMap(), random_matrix(50, 1, 1));
  for (const auto& [method, need] : {std::pair("lanczos", "symmetric"),
                                     {"positive_series", "negative entry"},
                                     {"pade", "choose from auto, dense"}}) {
    const FunctionOptions options = by_method(method);
    EXPECT_THAT([&] { apply_function(*a, ScalarFunction::exp(), *b, options); },
                testing::ThrowsMessage<InvalidArgument>(testing::HasSubstr(need)));
  }
}

TEST(Methods, ALooseToleranceAndTrustInTheSpectrumSaveProducts) {
  for (const double drift : {0, 5}) {
    const auto a = tridiagonal(5000, 50 + drift, -100, 50 - drift);
    const auto b = on(a->getDomainMap(), random_matrix(5000, 1, 1));
    const auto report = [&](const Operator& form, double tolerance, Assurance assurance) {
      FunctionOptions options;
      options.tolerance = tolerance;
      options.assurance = assurance;
      return apply_function(form, ScalarFunction::exp(), *b, options).report;
    };
    EXPECT_LT(report(*a, 1e-4, Assurance::strict).products,
              report(*a, 1e-8, Assurance::strict).products - 10);
    EXPECT_FALSE(report(*a, 1e-8, Assurance::residual).error_is_bound);
    const auto hidden = matrix_free(a);
    EXPECT_LT(report(*hidden, 1e-8, Assurance::residual).products,
              report(*hidden, 1e-8, Assurance::strict).products - 10);
  }
}

TEST(Methods, ManyColumnsGoThroughApplyAsOneBlock) {
  for (const char* method : {"lanczos", "arnoldi", "faber"}) {
    const Counting a(tridiagonal(2000, 5, -10, 5));
    const auto b = on(a.getDomainMap(), random_matrix(2000, 12, 1));
    const Report report = apply_function(a, ScalarFunction::exp(), *b, by_method(method)).report;
    EXPECT_EQ(report.products, a.products);
    EXPECT_LT(4 * a.calls, a.products) << method;
  }
}

TEST(Methods, TheStatedNoiseLimitsTheAccuracyThatIsClaimed) {
  const auto a = tridiagonal(300, 1, -2, 1);
  FunctionOptions options;
  options.noise = 1e-6;
  const auto stop = [&] {
    return apply_function(*a, ScalarFunction::exp(),
                          *on(a->getDomainMap(), random_matrix(300, 1, 1)), options)
        .report.stop;
  };
  EXPECT_EQ(stop(), Stop::precision_limit);
  options.tolerance = 1e-3;
  EXPECT_EQ(stop(), Stop::tolerance_met);
}

// It ends the job, so it runs alone: see tests/CMakeLists.txt.
TEST(Methods, DISABLED_AFailureBeforeTheOperatorsOwnExchange) {
  Counting a(tridiagonal(2000, 5, -10, 5));
  a.fails_at = a.getDomainMap()->getComm()->getRank() == 1 ? 5 : -1;
  apply_function(a, ScalarFunction::exp(), *on(a.getDomainMap(), random_matrix(2000, 1, 1)));
  FAIL() << "the failure was lost";
}

TEST(FunctionSolver, NoticesAChangeBesidePenaltyRows) {
  constexpr int order = 200;
  for (const double penalty : {1e18, 1e20}) {
    for (const bool hidden : {false, true}) {
      const auto a = banded(order, {-1, 0, 1}, [&](int i, int offset) {
        return offset != 0 ? 1 : (i == 0 || i == order - 1 ? -penalty : -2);
      });
      Matrix inside = random_matrix(order - 2, 1, 1), b(order, 1);
      std::copy_n(inside.data(), order - 2, &b(1, 0));
      const Teuchos::RCP<const Operator> form =
          hidden ? matrix_free(a) : Teuchos::RCP<const Operator>(a);
      FunctionSolver solver(*form);
      auto& matrix = dynamic_cast<Tpetra::CrsMatrix<double>&>(*a);
      for (const double shift : {0, 1}) {
        matrix.resumeFill();
        for (auto i = a->getRangeMap()->getMinGlobalIndex();
             i <= a->getRangeMap()->getMaxGlobalIndex(); ++i)
          matrix.sumIntoGlobalValues(i, 1, &shift, &i);
        matrix.fillComplete();
        const FunctionResult result =
            solver.apply(ScalarFunction::exp(), *on(a->getDomainMap(), b));
        Matrix expected(order, 1);
        std::copy_n(
            of_line_laplacian([&](long double w) { return std::exp(shift - w); }, inside).data(),
            order - 2, &expected(1, 0));
        EXPECT_TRUE(result.report.converged());
        EXPECT_LT(relative_distance(gathered(*result.values[0]), expected), 1e-8);
      }
      solver.operator_changed();
      EXPECT_TRUE(
          solver.apply(ScalarFunction::exp(), *on(a->getDomainMap(), b)).report.converged());
    }
  }
}

}  // namespace
}  // namespace diaulos::test

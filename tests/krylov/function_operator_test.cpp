#include <gmock/gmock.h>

#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <Tpetra_Vector.hpp>
#include <diaulos/krylov.hpp>
#include <sstream>

#ifdef DIAULOS_HAS_THYRA
#include <Thyra_DefaultScaledAdjointLinearOp.hpp>
#include <diaulos/thyra.hpp>
#endif

#include "krylov/problems.hpp"
#include "linear/belos.hpp"

namespace diaulos::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;
using Teuchos::ParameterList;

Matrix product_with(const Operator& f, const Matrix& x, Teuchos::ETransp mode = Teuchos::NO_TRANS) {
  const bool plain = mode == Teuchos::NO_TRANS;
  MultiVector y(plain ? f.getRangeMap() : f.getDomainMap(), x.columns());
  y.putScalar(std::nan(""));
  f.apply(*on(plain ? f.getDomainMap() : f.getRangeMap(), x), y, mode);
  return gathered(y);
}

FunctionOptions options_with(double tolerance, const std::vector<double>& times) {
  FunctionOptions options;
  options.tolerance = tolerance;
  options.times = times;
  return options;
}

Complex complex_exp(Complex z) {
  return std::exp(z);
}

TEST(FunctionOperator, IsTheMatrixOfItsKindAndHasItsTranspose) {
  const Matrix a = random_matrix(7, 4, 1);
  for (const auto kind : {FunctionKind::generalized, FunctionKind::generalized_transpose,
                          FunctionKind::left_gram, FunctionKind::right_gram}) {
    const FunctionOperator f(distributed(a), ScalarFunction::sin(), {}, kind);
    const Matrix whole = dense_function(a, kind, [](Complex z) { return std::sin(z); });
    EXPECT_LT(relative_distance(product_with(f, Matrix::identity(whole.columns())), whole), 1e-7);
    EXPECT_LT(relative_distance(product_with(f, Matrix::identity(whole.rows()), Teuchos::TRANS),
                                whole.transposed()),
              1e-7);
  }
  const std::vector<Complex> eigenvalues{{-1, 2}, 0.5, -3};
  const Matrix whole = nonsymmetric(eigenvalues, complex_exp),
               identity = Matrix::identity(whole.rows());
  const auto square = distributed(nonsymmetric(eigenvalues));
  const FunctionOperator f(square, ScalarFunction::exp());
  EXPECT_LT(relative_distance(product_with(f, identity), whole), 1e-7);
  EXPECT_LT(relative_distance(product_with(f, identity, Teuchos::TRANS), whole.transposed()), 1e-7);
  EXPECT_TRUE(f.report().converged());

  const FunctionOperator one_way(without_transpose(square), ScalarFunction::exp());
  EXPECT_FALSE(one_way.hasTransposeApply());
  EXPECT_THROW(product_with(one_way, identity, Teuchos::TRANS), InvalidArgument);
}

TEST(FunctionOperator, ScalesAndAddsInPlace) {
  const FunctionOperator f(distributed(with_eigenvalues({4, 4, 4})), ScalarFunction::sqrt());
  Vector x(f.getDomainMap());
  x.putScalar(1);
  f.apply(x, x, Teuchos::NO_TRANS, 3, -1);
  EXPECT_NEAR(x.meanValue(), 5, 1e-12);
}

TEST(FunctionOperator, ServesBelos) {
  const auto a = tridiagonal(40, -1, 3, -1);
  const FunctionOperator root(a, ScalarFunction::sqrt(), options_with(1e-12, {1}));
  const auto b = vector_on(a->getDomainMap(), random_matrix(40, 1, 2));
  Vector x(b->getMap());
  run_belos(root, *b, x, 1e-10, {{}, true, 100});
  const auto expected = apply_function(a, ScalarFunction::inverse_sqrt(), b).values[0];
  EXPECT_LT(relative_distance(gathered(x), gathered(*expected)), 1e-7);
}

TEST(FunctionOperator, TakesXmlAndDescribesItself) {
  const auto list = Teuchos::getParametersFromXmlString(R"xml(<ParameterList>
    <Parameter name="Function" type="string" value="phi1"/>
    <Parameter name="Times" type="Array(double)" value="{-2}"/>
    <ParameterList name="Solver"><Parameter name="Shift" type="double" value="0.5"/></ParameterList>
  </ParameterList>)xml");
  FunctionOperator f(tridiagonal(9, -1, 2, -1), *list);
  list->validateParameters(*f.getValidParameters());
  f.setParameterList(Teuchos::parameterList(ParameterList().set("Tolerance", 1e-3)));
  EXPECT_EQ(f.options().solver.shift, 0.5);
  EXPECT_THAT(f.description(), AllOf(HasSubstr("phi1(-2 A), 9 x 9"), HasSubstr("0.001")));

  std::ostringstream text;
  f.describe(*Teuchos::fancyOStream(Teuchos::rcpFromRef(text)), Teuchos::VERB_HIGH);
  EXPECT_EQ(text.str().find("products: 0") != std::string::npos,
            f.getDomainMap()->getComm()->getRank() == 0);

  EXPECT_THAT(
      [&] { f.setParameterList(Teuchos::parameterList(ParameterList().set("Function", "tan"))); },
      ThrowsMessage<InvalidArgument>(HasSubstr("tan")));
  EXPECT_THROW(
      FunctionOperator(tridiagonal(9, 1, 1, 1), ScalarFunction::exp(), options_with(1e-8, {1, 2})),
      InvalidArgument);
  EXPECT_THROW(FunctionOperator(Teuchos::null, ScalarFunction::exp()), InvalidArgument);
}

TEST(Parameters, ThatAreValidGiveTheDefaultsEvenThroughXml) {
  std::ostringstream xml;
  Teuchos::writeParameterListToXmlOStream(*valid_function_parameters(), xml);
  const FunctionOptions options = function_options(*Teuchos::getParametersFromXmlString(xml.str()));
  EXPECT_EQ(options.max_memory, FunctionOptions().max_memory);
  EXPECT_EQ(options.times, FunctionOptions().times);
  EXPECT_FALSE(options.spectrum_min || options.spectrum_max);
  EXPECT_TRUE(options.mass.is_null());
}

TEST(Parameters, ReachTheMassAndTheSolver) {
  const auto mass = tridiagonal(3, 1, 4, 1);
  ParameterList list;
  list.set("Mass", mass)
      .sublist("Solver")
      .set("Kind", "direct")
      .sublist("Parameters")
      .set("max levels", 3);
  const FunctionOptions options = function_options(list);
  EXPECT_EQ(options.mass.get(), mass.get());
  EXPECT_EQ(options.solver.kind, ShiftedSolves::Kind::direct);
  EXPECT_EQ(options.solver.parameters->get<int>("max levels"), 3);
  EXPECT_EQ(form_options(list).solver.kind, ShiftedSolves::Kind::direct);
  list.sublist("Solver").set("Shfit", 1);
  EXPECT_THAT([&] { function_options(list); }, ThrowsMessage<InvalidArgument>(HasSubstr("Shfit")));
}

TEST(CallersVectors, TakeEachTimeInTurnAndMayBeTheInput) {
  const auto a = tridiagonal(12, 1, -2, 1);
  const auto b = on(a->getDomainMap(), random_matrix(12, 2, 3));
  const auto f = ScalarFunction::exp();
  const FunctionOptions two_times = options_with(1e-10, {1, 2});
  const Matrix later = gathered(*apply_function(a, f, b, two_times).values[1]);
  MultiVector y(b->getMap(), 4), elsewhere(uneven_map(13), 4);
  EXPECT_TRUE(apply_function(*a, f, *b, y, two_times).converged());
  EXPECT_EQ(distance(gathered(*y.subView(Teuchos::Range1D(2, 3))), later), 0);
  EXPECT_THROW(apply_function(a, f, b, y), InvalidArgument);
  EXPECT_THROW(apply_function(a, f, b, elsewhere, two_times), InvalidArgument);
  EXPECT_THROW(apply_function(Teuchos::RCP<Operator>(), f, b), InvalidArgument);

  const auto first = y.getVectorNonConst(0);
  phi_sum(a, b, first);
  EXPECT_EQ(distance(gathered(*first), gathered(*phi_sum(a, b).values[0])), 0);

  FunctionSolver solver(tridiagonal(12, 1, -2, 1));
  for (int step = 0; step < 2; ++step) solver.apply(f, b, b);
  EXPECT_LT(relative_distance(gathered(*b), later), 1e-7);
}

#ifdef DIAULOS_HAS_THYRA
TEST(Thyra, OperatorsAndVectorsServeBothWays) {
  const Teuchos::RCP<const Operator> a = tridiagonal(10, 1, -2, 0.5);
  const auto wrapped = to_thyra(a);
  EXPECT_EQ(from_thyra(wrapped).get(), a.get());

  const auto b = Thyra::createMember(wrapped->domain()), y = Thyra::createMember(wrapped->domain());
  b->assign(1.0);
  const auto f = ScalarFunction::exp();
  const Matrix expected =
      gathered(*apply_function(a, f, view_of_thyra(*b), options_with(1e-10, {2})).values[0]);
  EXPECT_TRUE(apply_function(*Thyra::scale(2.0, wrapped), f, *b, y.ptr()).converged());
  EXPECT_LT(relative_distance(gathered(*view_of_thyra(*y)), expected), 1e-7);

  y->assign(0.0);
  to_thyra(Teuchos::rcp(new FunctionOperator(a, f, options_with(1e-8, {2}))))
      ->apply(Thyra::NOTRANS, *b, y.ptr(), 1, 0);
  EXPECT_LT(relative_distance(gathered(*view_of_thyra(*y)), expected), 1e-7);
}
#endif

}  // namespace
}  // namespace diaulos::test

// Time steps of the heat equation u' = −Lu on the unit interval, with both ends held at zero.
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>
#include <diaulos/diaulos.hpp>
#include <iostream>

namespace {

using Index = diaulos::Map::global_ordinal_type;

Teuchos::RCP<Tpetra::CrsMatrix<double>> laplacian(Index points) {
  const auto map = Teuchos::rcp(new diaulos::Map(points, 0, Tpetra::getDefaultComm()));
  auto matrix = Teuchos::rcp(new Tpetra::CrsMatrix<double>(map, 3));
  for (Index i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
    for (Index j = std::max<Index>(i - 1, 0); j <= std::min(i + 1, points - 1); ++j) {
      const double value = (i == j ? 2 : -1) * std::pow(points + 1, 2);
      matrix->insertGlobalValues(i, 1, &value, &j);
    }
  }
  matrix->fillComplete();
  return matrix;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto l = laplacian(49);
  diaulos::Vector start(l->getDomainMap());
  start.putScalar(1);

  // Ten steps u ← exp(−0.01 L) u.
  diaulos::FunctionOptions step;
  step.times = {-0.01};
  step.symmetry = diaulos::Symmetry::symmetric;
  Teuchos::RCP<diaulos::MultiVector> u = Teuchos::rcpFromRef(start);
  for (int i = 0; i < 10; ++i) {
    const auto result = diaulos::apply_function(*l, diaulos::ScalarFunction::exp(), *u, step);
    if (!result.report.converged()) return 1;
    u = result.values[0];
  }

  // The same in one leap, with the half-way state from the same basis.
  diaulos::ShiftInvertOptions leap;
  leap.times = {0.05, 0.1};
  leap.positive_definite = true;
  const diaulos::FunctionResult states = diaulos::shift_invert_exp(*l, start, leap);

  const double stepped = u->getVector(0)->normInf();
  const double leapt = states.values[1]->getVector(0)->normInf();
  if (l->getComm()->getRank() == 0) {
    std::cout << "peak at t = 0.1: " << stepped << " by steps, " << leapt << " in one leap\n";
  }
  return states.report.converged() ? 0 : 1;
}

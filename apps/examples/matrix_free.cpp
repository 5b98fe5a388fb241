// Singular values and a quadratic form of an operator that stores no matrix. The ranks split into
// two groups, and each solves a problem of its own.
#include <Teuchos_ParameterList.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_Vector.hpp>
#include <diaulos/diaulos.hpp>
#include <iostream>
#include <sstream>

namespace {

/// A = I + w 1ᵀ, where every entry of w is the same.
class RankOneUpdate : public diaulos::Operator {
 public:
  RankOneUpdate(const Teuchos::RCP<const diaulos::Map>& map, double w) : ones_(map), w_(w) {
    ones_.putScalar(1);
  }

  Teuchos::RCP<const diaulos::Map> getDomainMap() const override { return ones_.getMap(); }
  Teuchos::RCP<const diaulos::Map> getRangeMap() const override { return ones_.getMap(); }
  bool hasTransposeApply() const override { return true; }

  // A is symmetric, so the mode makes no difference.
  void apply(const diaulos::MultiVector& x, diaulos::MultiVector& y, Teuchos::ETransp /*mode*/,
             double alpha, double beta) const override {
    for (std::size_t j = 0; j < x.getNumVectors(); ++j) {
      const auto column = x.getVector(j);
      y.getVectorNonConst(j)->update(alpha, *column, alpha * w_ * ones_.dot(*column), ones_, beta);
    }
  }

 private:
  diaulos::Vector ones_;
  double w_;
};

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto world = Tpetra::getDefaultComm();
  const int group = world->getRank() % 2;
  const auto comm = world->split(group, world->getRank());
  const RankOneUpdate a(Teuchos::rcp(new diaulos::Map(1000, 0, comm)), 0.001 * (group + 1));

  Teuchos::ParameterList parameters;
  parameters.set("Tolerance", 1e-10);
  const diaulos::Triplets svd = diaulos::leading_triplets(a, 3, diaulos::svd_options(parameters));

  const diaulos::ScalarFunction cosine("cos", [](double x) { return std::cos(x); });
  const diaulos::FormResult entry =
      diaulos::function_entry(a, diaulos::FunctionKind::standard, cosine, 0, 0);

  if (comm->getRank() == 0) {
    std::ostringstream line;
    line << "group " << group << ": singular values " << svd.values[0] << ' ' << svd.values[1]
         << ' ' << svd.values[2] << ", cos(A)(0, 0) = " << entry.value.to_string(6) << '\n';
    std::cout << line.str();
  }
  return svd.report.converged() && entry.report.converged() ? 0 : 1;
}

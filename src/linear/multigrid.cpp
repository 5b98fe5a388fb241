#include "linear/multigrid.hpp"

#include <Tpetra_CrsMatrix.hpp>

namespace diaulos {
namespace {

class Jacobi : public Operator {
 public:
  explicit Jacobi(const Tpetra::CrsMatrix<double>& s) : inverse_(s.getRowMap()) {
    s.getLocalDiagCopy(inverse_);
    inverse_.reciprocal(inverse_);
  }
  Teuchos::RCP<const Map> getDomainMap() const override { return inverse_.getMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return inverse_.getMap(); }
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp /*mode*/, double alpha,
             double beta) const override {
    y.elementWiseMultiply(alpha, inverse_, x, beta);
  }

 private:
  Vector inverse_;
};

}  // namespace

Preconditioner make_preconditioner(const Teuchos::RCP<Tpetra::CrsMatrix<double>>& s, bool symmetric,
                                   const Teuchos::ParameterList* /*parameters*/) {
  return {Teuchos::rcp(new Jacobi(*s)), symmetric ? "MueLu" : "Ifpack2"};
}

}  // namespace diaulos

// Debian's Tpetra has no complex scalars, so there stand-ins with the same calls take their place.
#include <gtest/gtest.h>

#include <diaulos/krylov/complex_adapter.hpp>

#include "core/compat.hpp"
#include "krylov/problems.hpp"

namespace diaulos::test {
namespace {

#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
using ComplexVectors = Tpetra::MultiVector<Complex>;
#else
class ComplexVectors {
 public:
  ComplexVectors(const Teuchos::RCP<const Map>& map, std::size_t count)
      : map_(map), columns_(count, std::vector<Complex>(compat::local_size(*map))) {}

  Teuchos::RCP<const Map> getMap() const { return map_; }                     // NOLINT
  std::size_t getNumVectors() const { return columns_.size(); }               // NOLINT
  const Complex* getData(std::size_t j) const { return columns_[j].data(); }  // NOLINT
  Complex* getDataNonConst(std::size_t j) { return columns_[j].data(); }      // NOLINT

 private:
  Teuchos::RCP<const Map> map_;
  std::vector<std::vector<Complex> > columns_;
};
#endif

/// A real matrix times a complex factor.
struct ComplexMultiple {
  struct Values {
    Complex operator()(std::size_t k) const { return whole.factor * local.values(k); }
    const ComplexMultiple& whole;
    Tpetra::CrsMatrix<double>::local_matrix_host_type local;
  };
  struct Local {
    Values values;
  };

  // NOLINTBEGIN(readability-identifier-naming)
  bool isFillComplete() const { return real.isFillComplete(); }
  auto getCrsGraph() const { return real.getCrsGraph(); }
  auto getDomainMap() const { return real.getDomainMap(); }
  auto getRangeMap() const { return real.getRangeMap(); }
  Local getLocalMatrixHost() const { return {{*this, real.getLocalMatrixHost()}}; }
  // NOLINTEND(readability-identifier-naming)
  void apply(const ComplexVectors& x, ComplexVectors& y) const {
    MultiVector pairs = to_pairs(y);
    real.apply(to_pairs(x), pairs);
    from_pairs(pairs, y);
    for (std::size_t j = 0; j < y.getNumVectors(); ++j) {
      for (std::size_t i = 0; i < pairs.getLocalLength(); ++i) y.getDataNonConst(j)[i] *= factor;
    }
  }

  const Tpetra::CrsMatrix<double>& real;
  Complex factor;
};

TEST(ComplexAdapter, AMatrixAndAnOperatorGiveTheSineTransform) {
  const auto line = tridiagonal(90, -1, 2, -1);
  const ComplexMultiple a{dynamic_cast<const Tpetra::CrsMatrix<double>&>(*line), {-0.5, 3}};
  const Matrix b = random_matrix(90, 1, 1);
  const auto part = [&](auto which) {
    return of_line_laplacian(
        [&](long double w) { return which(std::exp(a.factor * static_cast<double>(w))); }, b);
  };
  ComplexVectors z(line->getDomainMap(), 1);
  from_pairs(*on(line->getDomainMap(), b.resized(90, 2)), z);
  for (const ComplexAdapter& adapter :
       {ComplexAdapter::of_matrix(a), ComplexAdapter::of_operator<ComplexVectors>(a)}) {
    const FunctionResult result =
        apply_function(adapter.get(), ScalarFunction::exp(), to_pairs(z), {1});
    EXPECT_TRUE(result.report.converged());
    const Matrix y = gathered(*result.values[0]);
    EXPECT_LT(relative_distance(Matrix::from_column(y.column(0)),
                                part([](Complex x) { return x.real(); })),
              2e-8);
    EXPECT_LT(relative_distance(Matrix::from_column(y.column(1)),
                                part([](Complex x) { return x.imag(); })),
              2e-8);
  }
  EXPECT_THROW(from_pairs(*on(line->getDomainMap(), b), z), InvalidArgument);
}

}  // namespace
}  // namespace diaulos::test

#include "linear/multigrid.hpp"

#include <gmock/gmock.h>

#include <Tpetra_CrsMatrix.hpp>
#include <diaulos/core/error.hpp>

#include "krylov/problems.hpp"
#include "linear/belos.hpp"

namespace diaulos::test {
namespace {

Teuchos::RCP<Tpetra::CrsMatrix<double>> with_entries(const Teuchos::RCP<const Operator>& a) {
  return Teuchos::rcp_dynamic_cast<Tpetra::CrsMatrix<double>>(Teuchos::rcp_const_cast<Operator>(a),
                                                              true);
}

TEST(Multigrid, NeedsFewIterations) {
  // On several ranks the small matrices leave the first without a row.
  for (const auto& [a, symmetric] :
       {std::pair{laplacian(60), true},
        {distributed(with_eigenvalues({1, 2, 3})), true},
        {banded(300, {0}, [](int i, int) { return 1.0 + i; }), true},
        {banded(2001, {-1, 0, 1},
                [](int i, int j) { return j != 0          ? -1
                                          : i % 2000 == 0 ? 1 + 1e-5
                                                          : 2; }),
         true},
        {tridiagonal(3000, -1.5, 2.001, -0.5), false},
        {distributed(nonsymmetric({{3, 1}, 2})), false}}) {
    const Preconditioner made = make_preconditioner(with_entries(a), symmetric, nullptr);
#ifdef DIAULOS_HAS_MUELU
    EXPECT_EQ(made.lack, "");
#endif
    Vector b(a->getDomainMap()), x(b.getMap());
    b.putScalar(1);
    const int iterations = run_belos(*a, b, x, 1e-6, {made.inverse, symmetric, 500});
    if (made.lack.empty()) {
      EXPECT_LT(iterations, 30) << b.getGlobalLength();
    }
  }
}

#ifdef DIAULOS_HAS_MUELU
TEST(Multigrid, RefusesAnUnknownParameterByName) {
  Teuchos::ParameterList list;
  list.set("coarse: most size", 10);
  EXPECT_THAT([&] { make_preconditioner(with_entries(laplacian(5)), true, &list); },
              testing::ThrowsMessage<InvalidArgument>(testing::HasSubstr("coarse: most size")));
}
#endif

}  // namespace
}  // namespace diaulos::test

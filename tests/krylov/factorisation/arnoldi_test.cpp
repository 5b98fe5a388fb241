#include "krylov/factorisation/arnoldi.hpp"

#include <gmock/gmock.h>

#include <diaulos/krylov/local_vector.hpp>

#include "core/views.hpp"
#include "dense/hessenberg/schur.hpp"
#include "krylov/problems.hpp"
#include "krylov/vectors/tpetra_adapter.hpp"

namespace diaulos::test {
namespace {

// Convection and diffusion on a grid with uneven masses. No disc of Gershgorin's passes zero. With
// a window of two vectors, the rightmost Ritz value is near 9.
TEST(Arnoldi, KeepsItsRitzValuesNearTheSpectrumWhenItTruncates) {
  constexpr int side = 50;
  const auto matrix = banded(side * side, {-side, -1, 0, 1, side}, [](int row, int offset) {
    const double stencil = offset == 0 ? -44 : 10;
    return (1 + std::sin(row * row) / 2) * (stencil + (offset == -1 ? 4 : 0));
  });
  const TpetraAdapter a(*matrix);
  Arnoldi run(a);
  run.reset(filled("ones", a.local_size(Side::right), 1.0), true);
  while (run.steps() < 60) run.advance();
  EXPECT_TRUE(run.truncates());
  for (const Complex value : dense::eigenvalues(run.hessenberg(run.steps())))
    EXPECT_LT(value.real(), 0.5);
}

}  // namespace
}  // namespace diaulos::test

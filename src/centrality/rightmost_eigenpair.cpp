#include "centrality/rightmost_eigenpair.hpp"

#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziBlockKrylovSchurSolMgr.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <Tpetra_Vector.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "core/views.hpp"

namespace diaulos {
namespace {

constexpr int basis_size = 24;

/// Anasazi needs a Krylov space larger than its basis, and goes astray if the space becomes
/// invariant, as it soon does on a small or regular graph. So the first rank appends this many
/// diagonal entries, all different and negative, which the start vector includes.
constexpr std::size_t padding = basis_size + 8;

template <class View>
auto head_of(const View& view, std::size_t size) {
  return Kokkos::subview(view, std::make_pair(std::size_t{0}, size), 0);
}

class PaddedOperator : public Operator {
 public:
  /// `scale` is about the size of A's eigenvalues.
  PaddedOperator(const LinearMap& a, Side to, double scale)
      : a_(a),
        to_(to),
        scale_(scale),
        map_(new Map(a.global_size(to) + padding,
                     a.local_size(to) + (a.comm().rank() == 0 ? padding : 0), 0,
                     a.comm().teuchos())) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return map_; }
  Teuchos::RCP<const Map> getRangeMap() const override { return map_; }

  /// Anasazi asks for y = A x alone.
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp /*mode*/, double /*alpha*/,
             double /*beta*/) const override {
    for (std::size_t v = 0; v < x.getNumVectors(); ++v, ++products) {
      const auto from = x.getVector(v)->getLocalViewDevice(Tpetra::Access::ReadOnly);
      const auto into = y.getVectorNonConst(v)->getLocalViewDevice(Tpetra::Access::ReadWrite);
      const std::size_t size = a_.local_size(to_);
      a_.multiply(to_, head_of(from, size), head_of(into, size));
      const double step = -scale_ / padding;
      for_each_index(
          "diaulos::centrality::padding", into.extent(0) - size, KOKKOS_LAMBDA(std::int64_t k) {
            into(size + k, 0) = step * static_cast<double>(k + 1) * from(size + k, 0);
          });
    }
  }

  mutable std::int64_t products = 0;

 private:
  const LinearMap& a_;
  Side to_;
  double scale_;
  Teuchos::RCP<const Map> map_;
};

}  // namespace

Eigenpair rightmost_eigenpair(const LinearMap& a, Side to, const ConstLocalVector& start) {
  const double length = norm(a.comm(), start);
  Eigenpair pair{0, allocate_vector(start.size())};
  a.multiply(to, start, pair.vector);
  const auto padded = Teuchos::rcp(new PaddedOperator(a, to, norm(a.comm(), pair.vector) / length));
  const auto first = Teuchos::rcp(new MultiVector(padded->getDomainMap(), 1));
  first->putScalar(length / padding);
  Kokkos::deep_copy(head_of(first->getLocalViewDevice(Tpetra::Access::ReadWrite), start.size()),
                    start);

  const auto problem =
      Teuchos::rcp(new Anasazi::BasicEigenproblem<double, MultiVector, Operator>(padded, first));
  problem->setNEV(1);
  problem->setProblem();
  Teuchos::ParameterList parameters;
  parameters.set("Which", "LR")
      .set("Block Size", 1)
      .set("Num Blocks", basis_size)
      .set("Extra NEV Blocks", basis_size / 4)
      .set("Dynamic Extra NEV", true)  // Without this Anasazi leaves no room for the extra blocks.
      .set("Maximum Restarts", 300)
      .set("Convergence Tolerance", 1e-13)
      .set("Orthogonalization", "DGKS")
      .set("Verbosity", static_cast<int>(Anasazi::Errors));
  Anasazi::BlockKrylovSchurSolMgr<double, MultiVector, Operator> solver(problem, parameters);
  solver.solve();

  const auto& solution = problem->getSolution();
  if (solution.numVecs > 0) {
    pair.value = solution.Evals[0].realpart;
    const auto vector = solution.Evecs->getVector(0)->getLocalViewDevice(Tpetra::Access::ReadOnly);
    Kokkos::deep_copy(pair.vector, head_of(vector, start.size()));
    pair.converged = solution.Evals[0].imagpart == 0 && pair.value > 0;
  }
  pair.products = padded->products + 1;
  assign_scaled(pair.vector, 1 / norm(a.comm(), pair.vector), pair.vector);
  return pair;
}

}  // namespace diaulos

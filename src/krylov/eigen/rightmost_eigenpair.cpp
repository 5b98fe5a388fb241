#include "krylov/eigen/rightmost_eigenpair.hpp"
#include "dense/blas_buffer.hpp"

#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziBlockKrylovSchurSolMgr.hpp>
#include <AnasaziStatusTestResNorm.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <Teuchos_oblackholestream.hpp>
#include <Tpetra_Vector.hpp>
#include <diaulos/krylov/local_vector.hpp>
#include <limits>

#include "core/views.hpp"

namespace diaulos {
namespace {

/// The vectors at which Krylov–Schur restarts. Each step is orthogonalised against all of them.
constexpr int schur_basis = 24;

/// The residual over the eigenvalue: near rounding, since the error of the vector is this over the
/// relative gap.
constexpr double schur_residual = 1e-13;

/// About 300 restarts. A problem that needs more has no gap to speak of.
constexpr std::int64_t most_schur_products = 5000;

/// Anasazi needs a Krylov space larger than its basis, and goes astray if the space becomes
/// invariant, as it soon does on a small or regular graph. So the first rank appends this many
/// diagonal entries, all different and negative, which the start vector includes.
constexpr std::size_t padding = schur_basis + 8;

template <class View>
auto head_of(const View& view, std::size_t size) {
  return Kokkos::subview(view, std::make_pair(std::size_t{0}, size), 0);
}

class PaddedOperator : public Operator {
 public:
  /// `scale` is about the size of A's eigenvalues.
  PaddedOperator(const LinearMap& a, Side to, double scale, ProductBudget& budget)
      : a_(a),
        budget_(budget),
        to_(to),
        scale_(scale),
        map_(new Map(a.global_size(to) + padding,
                     a.local_size(to) + (a.comm().rank() == 0 ? padding : 0), 0,
                     Communicator(a.comm().duplicate()).teuchos())) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return map_; }
  Teuchos::RCP<const Map> getRangeMap() const override { return map_; }

  /// Anasazi asks for y = A x alone.
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp /*mode*/, double /*alpha*/,
             double /*beta*/) const override {
    for (std::size_t v = 0; v < x.getNumVectors(); ++v) {
      budget_.charge();
      const auto from = x.getVector(v)->getLocalViewDevice(Tpetra::Access::ReadOnly);
      const auto into = y.getVectorNonConst(v)->getLocalViewDevice(Tpetra::Access::ReadWrite);
      const std::size_t size = a_.local_size(to_);
      a_.multiply(to_, head_of(from, size), head_of(into, size));
      const double step = -scale_ / padding;
      for_each_index(
          "diaulos::krylov::padding", into.extent(0) - size, KOKKOS_LAMBDA(std::int64_t k) {
            into(size + k, 0) = step * static_cast<double>(k + 1) * from(size + k, 0);
          });
    }
  }

 private:
  const LinearMap& a_;
  ProductBudget& budget_;
  Side to_;
  double scale_;
  Teuchos::RCP<const Map> map_;
};

/// Anasazi's test of the residual, which passes in any case once the budget is spent. Anasazi
/// returns no vector unless its test has passed.
class ResidualOrBudget : public Anasazi::StatusTestResNorm<double, MultiVector, Operator> {
 public:
  explicit ResidualOrBudget(const ProductBudget& budget)
      : StatusTestResNorm(schur_residual, 1, Anasazi::RITZRES_2NORM), budget_(budget) {}

  Anasazi::TestStatus checkStatus(
      Anasazi::Eigensolver<double, MultiVector, Operator>* solver) override {
    if (budget_.spent() && !waived_) {
      dynamic_cast<Anasazi::BlockKrylovSchur<double, MultiVector, Operator>&>(*solver)
          .computeSchurForm(true);
      waived_ = true;
      setTolerance(std::numeric_limits<double>::max());
    }
    return StatusTestResNorm::checkStatus(solver);
  }

  bool waived() const { return waived_; }

 private:
  const ProductBudget& budget_;
  bool waived_ = false;
};

Teuchos::ParameterList schur_parameters() {
  Teuchos::ParameterList parameters;
  parameters.set("Which", "LR")
      .set("Block Size", 1)
      .set("Num Blocks", schur_basis)
      .set("Extra NEV Blocks", schur_basis / 4)
      .set("Dynamic Extra NEV", true)  // Without this Anasazi leaves no room for the extra blocks.
      .set("Maximum Restarts", static_cast<int>(most_schur_products))
      .set("Orthogonalization", "DGKS")
      // No verbosity is low enough to keep Anasazi from printing its errors.
      .set("Output Stream", Teuchos::getFancyOStream(Teuchos::rcp(new Teuchos::oblackholestream)));
  return parameters;
}

}  // namespace

Eigenpair rightmost_eigenpair(const LinearMap& a, Side to, const ConstLocalVector& start,
                              ProductBudget& budget) {
  const Communicator& comm = a.comm();
  comm.agree(dense::reserve_blas_buffer);
  ProductBudget share(budget, most_schur_products);
  const double length = norm(comm, start);
  Eigenpair pair{0, allocate_vector(start.size())};
  if (share.left() < fewest_schur_products) {
    assign_scaled(pair.vector, 1 / length, start);
    return pair;
  }
  a.multiply(to, start, pair.vector);
  share.charge();
  const auto padded =
      Teuchos::rcp(new PaddedOperator(a, to, norm(comm, pair.vector) / length, share));
  const auto first = Teuchos::rcp(new MultiVector(padded->getDomainMap(), 1));
  first->putScalar(length / padding);
  Kokkos::deep_copy(head_of(first->getLocalViewDevice(Tpetra::Access::ReadWrite), start.size()),
                    start);

  const auto problem =
      Teuchos::rcp(new Anasazi::BasicEigenproblem<double, MultiVector, Operator>(padded, first));
  problem->setNEV(1);
  problem->setProblem();
  auto parameters = schur_parameters();
  Anasazi::BlockKrylovSchurSolMgr<double, MultiVector, Operator> solver(problem, parameters);
  const auto test = Teuchos::rcp(new ResidualOrBudget(share));
  solver.setGlobalStatusTest(test);
  const bool passed = solver.solve() == Anasazi::Converged;

  const auto& solution = problem->getSolution();
  if (comm.all(solution.numVecs > 0)) {
    auto value = solution.Evals[0];
    comm.broadcast(value.realpart);
    pair.value = value.realpart;
    pair.real = comm.all(value.imagpart == 0);
    pair.converged = comm.all(passed && !test->waived());
    const auto vector = solution.Evecs->getVector(0)->getLocalViewDevice(Tpetra::Access::ReadOnly);
    Kokkos::deep_copy(pair.vector, head_of(vector, start.size()));
  }
  if (const double size = norm(comm, pair.vector); size > 0) {
    assign_scaled(pair.vector, 1 / size, pair.vector);
  } else {
    assign_scaled(pair.vector, 1 / length, start);
  }
  return pair;
}

}  // namespace diaulos

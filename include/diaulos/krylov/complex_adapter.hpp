/// @file
/// Tpetra's own complex matrices, operators and vectors, for a Trilinos that was built with complex
/// scalars. These are templates, so the library itself needs no such build. All calls are
/// collective.
#pragma once

#include <Tpetra_CrsMatrix.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/complex.hpp>

namespace diaulos {

/// The real and the imaginary part of each column of a complex multivector, in turn.
template <class ComplexVectors>
MultiVector to_pairs(const ComplexVectors& z) {
  MultiVector pairs(z.getMap(), 2 * z.getNumVectors());
  for (std::size_t j = 0; j < z.getNumVectors(); ++j) {
    const auto from = z.getData(j);
    const auto real = pairs.getDataNonConst(2 * j), imaginary = pairs.getDataNonConst(2 * j + 1);
    for (std::ptrdiff_t i = 0; i < real.size(); ++i) {
      real[i] = from[i].real();
      imaginary[i] = from[i].imag();
    }
  }
  return pairs;
}

/// Sets the complex multivector z to such pairs of columns.
template <class ComplexVectors>
void from_pairs(const MultiVector& pairs, ComplexVectors& z) {
  if (pairs.getNumVectors() != 2 * z.getNumVectors() || !pairs.getMap()->isSameAs(*z.getMap()))
    throw InvalidArgument("the complex vectors need the pairs' map, and half as many columns");
  for (std::size_t j = 0; j < z.getNumVectors(); ++j) {
    const auto real = pairs.getData(2 * j), imaginary = pairs.getData(2 * j + 1);
    auto&& to = z.getDataNonConst(j);
    for (std::ptrdiff_t i = 0; i < real.size(); ++i) to[i] = {real[i], imaginary[i]};
  }
}

/// Keeps what a ComplexOperator refers to.
class ComplexAdapter {
 public:
  /// Copies the values of a fill-complete `Tpetra::CrsMatrix<std::complex<double>>`.
  template <class ComplexMatrix>
  static ComplexAdapter of_matrix(const ComplexMatrix& a) {
    if (!a.isFillComplete()) throw InvalidArgument("the complex matrix is not fill-complete");
    const auto part = [&](bool imaginary) {
      const auto matrix = Teuchos::rcp(new Tpetra::CrsMatrix<double>(a.getCrsGraph()));
      {
        const auto from = a.getLocalMatrixHost().values;
        const auto to = matrix->getLocalMatrixHost().values;
        for (std::size_t k = 0; k < to.size(); ++k)
          to(k) = imaginary ? from(k).imag() : from(k).real();
      }
      matrix->fillComplete(a.getDomainMap(), a.getRangeMap());
      return matrix;
    };
    return {part(false), part(true)};
  }

  /// Calls a `Tpetra::Operator<std::complex<double>>`, which must outlive the adapter.
  /// `ComplexVectors` is the type of multivector that it takes.
  template <class ComplexVectors, class Products>
  static ComplexAdapter of_operator(const Products& a) {
    return {Teuchos::rcp(new OnPairs<ComplexVectors, Products>(a)), Teuchos::null};
  }

  ComplexOperator get() const {
    return second_.is_null() ? ComplexOperator::on_pairs(*first_)
                             : ComplexOperator(*first_, *second_);
  }

 private:
  template <class ComplexVectors, class Products>
  class OnPairs : public Operator {
   public:
    explicit OnPairs(const Products& a) : a_(a) {}

    Teuchos::RCP<const Map> getDomainMap() const override { return a_.getDomainMap(); }
    Teuchos::RCP<const Map> getRangeMap() const override { return a_.getRangeMap(); }
    void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp /*mode*/, double alpha,
               double beta) const override {
      ComplexVectors z(getDomainMap(), x.getNumVectors() / 2);
      ComplexVectors image(getRangeMap(), x.getNumVectors() / 2);
      from_pairs(x, z);
      a_.apply(z, image);
      if (beta == 0) y.putScalar(0);
      y.update(alpha, to_pairs(image), beta);
    }

   private:
    const Products& a_;
  };

  ComplexAdapter(Teuchos::RCP<const Operator> first, Teuchos::RCP<const Operator> second)
      : first_(std::move(first)), second_(std::move(second)) {}

  Teuchos::RCP<const Operator> first_;
  Teuchos::RCP<const Operator> second_;
};

}  // namespace diaulos

/// @file
/// Thyra's operators and vectors, over Tpetra's vector spaces. Only a program that includes this
/// header needs Thyra, and it links Trilinos' ThyraTpetraAdapters itself.
#pragma once

#include <diaulos/krylov/matrix_function.hpp>

#if __has_include(<Thyra_TpetraThyraWrappers.hpp>)
#include <Thyra_TpetraThyraWrappers.hpp>

namespace diaulos {
namespace detail {

using ThyraExtraction =
    Thyra::TpetraOperatorVectorExtraction<double, Map::local_ordinal_type, Map::global_ordinal_type,
                                          Map::node_type>;
using ThyraSpace = Teuchos::RCP<const Thyra::VectorSpaceBase<double>>;

inline Teuchos::RCP<const Map> map_of(const ThyraSpace& space) {
  using Space = Thyra::TpetraVectorSpace<double, Map::local_ordinal_type, Map::global_ordinal_type,
                                         Map::node_type>;
  const auto* own = dynamic_cast<const Space*>(space.get());
  if (own == nullptr) throw InvalidArgument("a Thyra vector space is not one of Tpetra's");
  return own->getTpetraMap();
}

class ThyraOperator : public Operator {
 public:
  explicit ThyraOperator(const Teuchos::RCP<const Thyra::LinearOpBase<double>>& a)
      : a_(a), domain_(map_of(a->domain())), range_(map_of(a->range())) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return domain_; }
  Teuchos::RCP<const Map> getRangeMap() const override { return range_; }
  bool hasTransposeApply() const override { return a_->opSupported(Thyra::TRANS); }
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    const bool plain = mode == Teuchos::NO_TRANS;
    const auto from =
        Thyra::createConstMultiVector(Teuchos::rcpFromRef(x), plain ? a_->domain() : a_->range());
    const auto to =
        Thyra::createMultiVector(Teuchos::rcpFromRef(y), plain ? a_->range() : a_->domain());
    if (beta == 0) y.putScalar(0);
    a_->apply(plain ? Thyra::NOTRANS : Thyra::TRANS, *from, to.ptr(), alpha, beta);
  }

 private:
  Teuchos::RCP<const Thyra::LinearOpBase<double>> a_;
  Teuchos::RCP<const Map> domain_;
  Teuchos::RCP<const Map> range_;
};

}  // namespace detail

/// The Tpetra operator inside `a`, whose entries then serve, or else one that calls `a`: a sum, a
/// product or an inverse, say. Throws InvalidArgument for other spaces than Tpetra's.
inline Teuchos::RCP<const Operator> from_thyra(
    const Teuchos::RCP<const Thyra::LinearOpBase<double>>& a) {
  using Wrapper = Thyra::TpetraLinearOp<double, Map::local_ordinal_type, Map::global_ordinal_type,
                                        Map::node_type>;
  if (a.is_null()) throw InvalidArgument("the operator is a null RCP");
  if (const auto* wrapper = dynamic_cast<const Wrapper*>(a.get()))
    return wrapper->getConstTpetraOperator();
  return Teuchos::rcp(new detail::ThyraOperator(a));
}

/// A view of a Thyra vector or multivector, which must outlive it.
inline Teuchos::RCP<const MultiVector> view_of_thyra(const Thyra::MultiVectorBase<double>& x) {
  detail::map_of(x.range());
  return detail::ThyraExtraction::getConstTpetraMultiVector(Teuchos::rcpFromRef(x));
}
inline Teuchos::RCP<MultiVector> view_of_thyra(Thyra::MultiVectorBase<double>& x) {
  detail::map_of(x.range());
  return detail::ThyraExtraction::getTpetraMultiVector(Teuchos::rcpFromRef(x));
}

/// An operator, such as a FunctionOperator, as one of Thyra's.
inline Teuchos::RCP<const Thyra::LinearOpBase<double>> to_thyra(
    const Teuchos::RCP<const Operator>& a) {
  return Thyra::createConstLinearOp(a);
}

/// y = f(tA) b, with b's columns for each t in turn. Collective.
inline Report apply_function(const Thyra::LinearOpBase<double>& a, const ScalarFunction& f,
                             const Thyra::MultiVectorBase<double>& b,
                             const Teuchos::Ptr<Thyra::MultiVectorBase<double>>& y,
                             const FunctionOptions& options = {}) {
  return apply_function(from_thyra(Teuchos::rcpFromRef(a)), f, view_of_thyra(b), view_of_thyra(*y),
                        options);
}

}  // namespace diaulos
#endif

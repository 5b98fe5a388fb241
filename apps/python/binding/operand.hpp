#pragma once

#include <diaulos/core/types.hpp>
#include <diaulos/dense/scalar_function.hpp>
#include <diaulos/krylov/complex.hpp>

#include "call.hpp"

namespace diaulos::python {

/// The operator of one call, and the call.
class Operand {
 public:
  /// `a` is a StoredMatrix; the three arrays of compressed rows; or a tuple of rows, columns,
  /// X ↦ AX, and X ↦ AᵀX or None. Takes the options `imaginary_part` and `mass` in the same forms,
  /// and `on_pairs`, `laplacian`, `normalized` and `transpose`.
  Operand(nb::handle a, nb::handle progress, Keywords& keywords);

  const Operator& get() const { return *operator_; }
  ComplexOperator complex() const;
  Teuchos::RCP<const Operator> mass() const { return Teuchos::rcp(mass_, false); }
  /// Takes the options `solver`, `preconditioner` and `shift`.
  ShiftedSolves solver(Keywords& keywords);
  Teuchos::RCP<const Map> map(bool rows) const {
    return rows ? get().getRangeMap() : get().getDomainMap();
  }

  /// `f` is a function's name, or a callable that outlives the result.
  ScalarFunction function(nb::handle f, bool analytic);

  Call call;

 private:
  const Operator* take(nb::handle a);
  const Operator* kept(Teuchos::RCP<const Operator> a);

  /// Keeps alive the Python objects that the operators refer to.
  nb::list objects_;
  std::vector<Teuchos::RCP<const Operator>> owned_;
  const Operator* operator_;
  const Operator* imaginary_;
  const Operator* mass_;
  bool on_pairs_;
};

}  // namespace diaulos::python

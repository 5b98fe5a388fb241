#pragma once

#include <diaulos/core/types.hpp>
#include <diaulos/dense/scalar_function.hpp>

#include "call.hpp"

namespace diaulos::python {

/// The operator of one call, and the call.
class Operand {
 public:
  /// `a` is a StoredMatrix; the three arrays of compressed rows; or a tuple of rows, columns,
  /// X ↦ AX, and X ↦ AᵀX or None. Takes the options `laplacian` and `transpose`.
  Operand(nb::handle a, nb::handle progress, Keywords& keywords);

  const Operator& get() const { return *operator_; }
  Teuchos::RCP<const Map> map(bool rows) const {
    return rows ? get().getRangeMap() : get().getDomainMap();
  }

  /// `f` is a function's name, or a callable that outlives this. Takes the option `analytic`.
  ScalarFunction function(nb::handle f, Keywords& keywords);

  Call call;

 private:
  const Operator* take(nb::handle a);
  const Operator* kept(Teuchos::RCP<const Operator> a);

  std::vector<Teuchos::RCP<const Operator>> owned_;
  const Operator* operator_;
};

}  // namespace diaulos::python

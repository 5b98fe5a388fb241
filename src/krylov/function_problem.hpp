#pragma once

#include <diaulos/krylov/matrix_function.hpp>
#include <memory>

#include "krylov/krylov_space.hpp"
#include "krylov/operator_map.hpp"
#include "krylov/scout.hpp"

namespace diaulos {

/// An operator, checked for a kind of matrix function, with the process that suits it.
class FunctionProblem {
 public:
  /// Collective.
  FunctionProblem(const Operator& a, FunctionKind kind, const ScalarFunction& f, Symmetry symmetry);

  const OperatorMap& map() const { return map_; }
  /// The function to take of the projected matrix.
  const ScalarFunction& function() const { return function_; }
  bool needs_arnoldi() const { return needs_arnoldi_; }
  /// Those of the test for symmetry.
  std::int64_t products() const { return products_; }

  std::unique_ptr<KrylovSpace> make_space(int max_basis, double tolerance) const;
  Scout make_scout() const;

 private:
  bool is_symmetric();

  OperatorMap map_;
  FunctionKind kind_;
  ScalarFunction function_;
  bool needs_arnoldi_ = false;
  std::int64_t products_ = 0;
};

}  // namespace diaulos

/// @file
/// Between the caller's multivectors and the solvers' operands and solutions. All calls are
/// collective.
#pragma once

#include "krylov/problem/request.hpp"
#include "krylov/problem/task.hpp"

namespace diaulos {

/// A column of b, scaled by a power of two.
Operand load_operand(FunctionProblem& problem, const MultiVector& b, int column);

/// Gathers the solutions of several solves. A column that gets none is exactly zero.
class ResultColumns {
 public:
  ResultColumns(Task& task, const Goal& goal, std::size_t times, int columns);

  /// `is_spent` tells whether the solve used all its steps.
  void add(const Solution& solution, std::size_t time, int column, bool is_spent);
  /// Throws NumericalError if a result overflows and must not be scaled.
  FunctionResult finish(bool allow_scaling) &&;

 private:
  Scaled apply_norms(std::size_t time, bool allow_scaling);

  Task& task_;
  const Goal& goal_;
  FunctionResult result_;
  std::vector<std::vector<Scaled>> norms_;  ///< The columns are stored with a norm of 1.
};

}  // namespace diaulos

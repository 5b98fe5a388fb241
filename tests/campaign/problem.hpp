#pragma once

#include <diaulos/krylov/matrix_function.hpp>

#include "campaign/functions.hpp"

namespace diaulos::campaign {

enum class Call { apply, phi_sum, imaginary, shift_invert, form, complex };

/// All that the library is asked, and the right answer.
struct Problem {
  Call call;
  FunctionKind kind;
  TestFunction function;
  FunctionOptions options;
  std::vector<Column> b;
  bool hides_entries;

  /// For each time: the columns of the result one after the other, or the one number of a form.
  std::vector<Column> expected{};
  /// How much, relatively, the results change with an error of one rounding in A and b.
  Real sensitivity = 0;
  std::optional<Dense> mass{};
  /// For a complex call: A's imaginary part, and the phase of the time.
  std::optional<Dense> imaginary{};
  std::complex<double> direction = 1;
  bool may_give_up = false;  ///< However low that is.

  std::string description() const;
};

/// One that suits the matrix.
Problem draw_problem(Random& random, const TestMatrix& matrix);

}  // namespace diaulos::campaign

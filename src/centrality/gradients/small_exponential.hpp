#pragma once

#include <diaulos/dense/matrix.hpp>

namespace diaulos {

/// e^log_scale · matrix, where the matrix has a 1-norm of 1, or is zero.
struct RescaledMatrix {
  dense::Matrix matrix;
  double log_scale = 0;
};

/// The square, `times` times over, which neither overflows nor underflows as a whole.
RescaledMatrix repeated_square(dense::Matrix a, int times);

/// exp(A) of any size, by scaling and squaring. Nothing cancels if A is non-negative.
RescaledMatrix rescaled_exponential(dense::Matrix a);

}  // namespace diaulos

#include "centrality/gradients/small_exponential.hpp"

#include <algorithm>
#include <cmath>

namespace diaulos {

RescaledMatrix repeated_square(dense::Matrix a, int times) {
  RescaledMatrix power{std::move(a)};
  for (;; --times) {
    const double size = power.matrix.one_norm();
    power.log_scale += std::log(size);
    if (size == 0) return power;
    power.matrix *= 1 / size;
    if (times == 0) return power;
    power = {power.matrix * power.matrix, 2 * power.log_scale};
  }
}

RescaledMatrix rescaled_exponential(dense::Matrix a) {
  // At a norm of 1/4, the first term that is left out is below 3 · 10⁻¹⁸.
  constexpr int degree = 12;
  const int squarings = std::max(0, std::ilogb(std::max(a.one_norm(), 1e-3)) + 3);
  a *= std::ldexp(1, -squarings);
  auto sum = dense::Matrix::identity(a.rows());
  for (int k = degree; k > 0; --k) {
    sum = (1.0 / k) * (a * sum);
    for (int i = 0; i < a.rows(); ++i) sum(i, i) += 1;
  }
  return repeated_square(std::move(sum), squarings);
}

}  // namespace diaulos

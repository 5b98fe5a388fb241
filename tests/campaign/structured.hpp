/// @file
/// Sparse problems of orders up to 10⁵ with closed forms. A = A₁ ⊕ A₂ ⊕ A₃ is a Kronecker sum, so
/// exp(tA) (b₁ ⊗ b₂ ⊗ b₃) is the product of the factors' own solutions.
#pragma once

#include "campaign/problem.hpp"

namespace diaulos::campaign {

struct StructuredProblem {
  std::string family;
  std::vector<Dense> factors;
  Problem problem;
};

StructuredProblem draw_structured(Random& random);

/// Small problems in the same form: with a mass matrix, and with complex numbers.
StructuredProblem draw_pencil(Random& random);
StructuredProblem draw_complex(Random& random);

}  // namespace diaulos::campaign

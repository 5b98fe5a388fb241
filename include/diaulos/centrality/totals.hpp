#pragma once

#include <diaulos/core/scaled.hpp>

namespace diaulos {

/// The total hub and authority communicabilities of a graph.
struct Totals {
  Scaled hub;        ///< T_hC = 1ᵀ cosh(√(AAᵀ)) 1
  Scaled authority;  ///< T_aC = 1ᵀ cosh(√(AᵀA)) 1

  Scaled sum() const { return hub + authority; }
};

}  // namespace diaulos

/// @file
/// The diagonal of f(H) where walks stay local, as on road maps and meshes. Entry i is Σ c_k μ_k
/// for the Chebyshev moments μ_k = e_iᵀ T_k(H) e_i, and those up to 2m follow from T_m(H) e_i,
/// which lies within m steps of node i. No |μ_k| exceeds 1, so the terms that are left out bound
/// the error.
#pragma once

#include <diaulos/krylov/forms.hpp>

namespace diaulos {

struct DiagonalEntry {
  Scaled value = 0;
  double error = HUGE_VAL;  ///< Relative. It is infinite for an entry that has not been computed.
};

/// For this rank's entries in the order of the map. It leaves out those whose neighbourhoods are
/// too large, or whose values are too small beside the largest of f; and all, unless A is square
/// and shows its entries, F is symmetric, and f is smooth on Gershgorin's interval. Collective.
std::vector<DiagonalEntry> local_diagonal(const Operator& a, FunctionKind kind,
                                          const ScalarFunction& f, const FormOptions& options);

}  // namespace diaulos

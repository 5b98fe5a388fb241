#pragma once

#include <diaulos/dense/decompositions.hpp>
#include <limits>
#include <vector>

namespace diaulos::dense {

/// The error of a projected matrix in relation to its norm, and of an eigenvector's entries.
inline constexpr double rounding_ratio = 4 * std::numeric_limits<double>::epsilon();

/// The eigenpairs of a tridiagonal projection. The first entry of each vector is the start
/// vector's share of that Ritz vector.
struct Spectrum : Eigenpairs {
  std::vector<double> share_errors;
};

/// A tiny share may be rounding, or may be real because the start lies far from the eigenvector,
/// where a huge f can still make it matter. If `graded` says the latter, tiny shares are computed
/// to full relative accuracy.
Spectrum spectrum(const Tridiagonal& t, bool graded = false);

}  // namespace diaulos::dense

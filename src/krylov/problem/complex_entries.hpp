/// @file
/// What the entries of a complex matrix give: limits on its field of values, and a copy.
#pragma once

#include "krylov/problem/known_limits.hpp"

namespace diaulos {

struct ComplexEntries {
  /// Nothing if either part hides its entries, or is not worth a copy. Collective.
  static std::optional<ComplexEntries> of(WorkingOperator& real, WorkingOperator& imaginary);

  KnownLimits limits;
  double count = 0;
  /// The matrix is `unit` times the copy, which is real if a part is zero. Null on a device.
  std::shared_ptr<const SlicedMatrix> copy{};
  std::complex<double> unit = 1;
};

/// The box around the image of `box` under the turn, and around that of its mirror image.
dense::Box turned_box(const dense::Box& box, const Turn& turn);

/// Of R + iS, whose field of values lies in that of R plus i times that of S.
KnownLimits limits_of_sum(const KnownLimits& real, const KnownLimits& imaginary);

}  // namespace diaulos

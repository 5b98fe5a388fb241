/// @file
/// Puts a problem to the library.
#pragma once

#include "campaign/problem.hpp"

namespace diaulos::campaign {

/// The reference's own error is below this share of the problem's sensitivity.
inline constexpr double reference_share = 0.01;

struct Answer {
  Report report;
  std::vector<Column> values{};
  bool brackets = true;  ///< False if a form's bounds are wrong.
};

/// The Kronecker sum of the factors, which for one factor is that matrix.
Teuchos::RCP<const Operator> distributed(const std::vector<Dense>& factors);

/// A NumericalError becomes an answer that gives up. Nothing if the method does not apply.
std::optional<Answer> answer_to(const Operator& a, const Problem& p);

}  // namespace diaulos::campaign

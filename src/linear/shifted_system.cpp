#include "linear/shifted_system.hpp"

#include <Tpetra_MultiVector.hpp>
#include <algorithm>

namespace diaulos {
namespace {

constexpr double rounding = std::numeric_limits<double>::epsilon();
constexpr int measured_solves = 2;
/// Later solves are taken to be this much worse than those.
constexpr double unmeasured_margin = 2;
/// A correction needs few digits, and refinement ends once one gains less than this.
constexpr double correction_residual = 1e-2;
constexpr double least_gain = 4;

double largest_ratio(const MultiVector& part, const MultiVector& whole) {
  Teuchos::Array<double> parts(part.getNumVectors()), wholes(parts.size());
  part.norm2(parts);
  whole.norm2(wholes);
  double largest = 0;
  for (int j = 0; j < parts.size(); ++j) {
    if (!(parts[j] <= largest * wholes[j])) largest = parts[j] / wholes[j];
  }
  return largest;
}

}  // namespace

// GMRES may report a residual that it has not reached, and a correction then has the same fault.
double ShiftedSystem::solve(const MultiVector& b, MultiVector& x, double tolerance) {
  const double error = refined(b, x, tolerance);
  if (!may_stall()) return error;
  MultiVector defect(b, Teuchos::Copy);
  subtract_product(x, defect);
  return std::max(error, largest_ratio(defect, b));
}

double ShiftedSystem::refined(const MultiVector& b, MultiVector& x, double tolerance) {
  const double residual =
      is_iterative()
          ? std::max(tolerance / (unmeasured_margin * std::max(amplification_, 1.0)), rounding)
          : 1;
  approximate(b, x, residual);
  const double expected = unmeasured_margin * amplification_ * residual;
  if (measured_ >= measured_solves && expected <= tolerance * (1 + 4 * rounding)) return expected;

  MultiVector defect(b.getMap(), b.getNumVectors(), false),
      correction(b.getMap(), b.getNumVectors());
  ++measured_;
  for (double before = HUGE_VAL;;) {
    defect.assign(b);
    subtract_product(x, defect);
    approximate(defect, correction, correction_residual);
    const double error = largest_ratio(correction, x);
    x.update(1, correction, 1);
    if (std::isinf(before)) amplification_ = std::max(amplification_, error / residual);
    if (error <= tolerance || !(error * least_gain < before)) return error;
    before = error;
  }
}

}  // namespace diaulos

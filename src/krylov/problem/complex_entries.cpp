#include "krylov/problem/complex_entries.hpp"

#include <algorithm>

#include "core/large_vectors.hpp"

namespace diaulos {
namespace {

/// x · factor, where 0 · ∞ = 0.
double times(double factor, double x) {
  return factor == 0 ? 0 : factor * x;
}

/// At least |a + ib|, but for rounding.
double modulus(double a, double b) {
  constexpr double least_square = 1e-300;
  const double square = a * a + b * b;
  return square > least_square ? std::sqrt(square) : std::abs(a) + std::abs(b);
}

/// An interval that holds the spectrum of the Hermitian matrix whose real parts are the rows'
/// values. It has the discs of the real matrix with its diagonal and the moduli of its other
/// entries.
dense::Box hermitian_limits(const Communicator& comm, MatrixRows rows) {
  std::vector<double> moduli = large_vector<double>(rows.starts.back());
  for (int i = 0; i < rows.rows(); ++i) {
    for (auto k = rows.starts[i]; k < rows.starts[i + 1]; ++k) {
      const double size = modulus(rows.values[k], rows.imaginary[k]);
      moduli[k] = rows.columns[k] == i ? rows.values[k] : size;
    }
  }
  rows.values = moduli.data();
  return symmetric_limits(comm, rows);
}

bool is_skew(const EntrySummary& part) {
  return part.skew_off_diagonal() && part.least_diagonal == 0 && part.greatest_diagonal == 0;
}

}  // namespace

dense::Box turned_box(const dense::Box& box, const Turn& turn) {
  const double a = turn.factor.real(), b = turn.factor.imag();
  const auto [lower, upper] = std::minmax({times(a, box.lower), times(a, box.upper)});
  const double height = std::max(std::abs(times(b, box.lower) - turn.frequency),
                                 std::abs(times(b, box.upper) - turn.frequency));
  const double wider = times(std::abs(b), box.height);
  return {lower - wider, upper + wider, height + times(std::abs(a), box.height)};
}

KnownLimits limits_of_sum(const KnownLimits& real, const KnownLimits& imaginary) {
  const dense::Box other = turned_box(imaginary.field, {{0, 1}});
  KnownLimits limits;
  limits.field = {real.field.lower + other.lower, real.field.upper + other.upper,
                  real.field.height + other.height};
  limits.variance = real.variance + imaginary.variance;
  return limits;
}

std::optional<ComplexEntries> ComplexEntries::of(WorkingOperator& real,
                                                 WorkingOperator& imaginary) {
  const Communicator& comm = real.comm();
  std::optional<MatrixRows> rows = MatrixRows::of_parts(real, imaginary);
  if (!rows) return std::nullopt;
  const auto is_zero = [&](const double* part) {
    return comm.all(std::all_of(part, part + rows->starts.back(), [](double x) { return x == 0; }));
  };
  const auto swap_parts = [&] { std::swap(rows->values, rows->imaginary); };
  ComplexEntries found;
  if (is_zero(rows->values)) {
    found.unit = {0, 1};
    swap_parts();
  }
  const std::optional<EntrySummary> first = EntrySummary::of(real, rows);
  if (!first) return std::nullopt;
  found.count = static_cast<double>(first->count());

  const bool is_complex = !is_zero(rows->imaginary);
  if (is_complex) {
    swap_parts();
    const std::optional<EntrySummary> second = EntrySummary::of(real, rows);
    if (!second) return std::nullopt;
    found.count *= 2;
    KnownLimits of_second;
    const bool is_hermitian = first->symmetric() && is_skew(*second);
    const bool is_skew_hermitian = is_skew(*first) && second->symmetric();
    if (is_skew_hermitian) {
      found.limits.field = turned_box(hermitian_limits(comm, *rows), {{0, 1}});
    } else if (!is_hermitian) {
      of_second = limits_from_entries(real, *second, rows);
    }
    swap_parts();
    if (is_hermitian) {
      found.limits.field = hermitian_limits(comm, *rows);
    } else if (!is_skew_hermitian) {
      found.limits = limits_of_sum(limits_from_entries(real, *first, rows), of_second);
    }
    const std::int64_t order = real.global_size(Side::right);
    found.limits.variance = first->variance(order) + second->variance(order);
  } else {
    const KnownLimits own = limits_from_entries(real, *first, rows);
    const double radius = first->symmetric() ? own.radius : HUGE_VAL;
    found.limits.field = turned_box(own.field.cut_to({-radius, radius}), {found.unit});
    found.limits.variance = own.variance;
  }
  if (runs_on_host)
    comm.agree([&] { found.copy = std::make_shared<SlicedMatrix>(*rows, is_complex); });
  return found;
}

}  // namespace diaulos

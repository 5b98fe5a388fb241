#include "krylov/function_problem.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "krylov/checks.hpp"
#include "krylov/symmetric_space.hpp"

namespace diaulos {
namespace {

/// yᵀAx and xᵀAy count as equal within this share of their usual size, which is rounding.
constexpr double symmetry_ratio = 1e-12;

}  // namespace

FunctionProblem::FunctionProblem(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                                 Symmetry symmetry)
    : map_(a), kind_(kind), function_(is_generalized(kind) ? dense::odd_extension(f) : f) {
  if (kind != FunctionKind::standard) {
    map_.require_transpose("this kind of matrix function");
    if (is_generalized(kind)) map_.prefer_packed();
    return;
  }
  map_.require_square("f(A)");
  needs_arnoldi_ =
      symmetry == Symmetry::general || (symmetry == Symmetry::detect && !is_symmetric());
  if (needs_arnoldi_ && !f.takes_nonsymmetric_matrices()) {
    throw InvalidArgument(fmt::format(
        "the function '{}' is known only by its values, so f(A) needs a symmetric operator",
        f.name()));
  }
}

bool FunctionProblem::is_symmetric() {
  const std::size_t length = map_.local_size(Side::right);
  const LocalVector x = allocate_vector(length);
  const LocalVector y = allocate_vector(length);
  const LocalVector product = allocate_vector(length);
  fill_random(map_, Side::right, 1, x);
  fill_random(map_, Side::right, 2, y);
  double size = 0;
  const auto form = [&](const LocalVector& u, const LocalVector& v) {
    map_.multiply(Side::left, v, product);
    ++products_;
    size += norm(map_.comm(), product);
    check_finite_product(size);
    return dot(map_.comm(), u, product);
  };
  const double forward = form(x, y);
  const double backward = form(y, x);
  return std::abs(forward - backward) <= symmetry_ratio * size;
}

std::unique_ptr<KrylovSpace> FunctionProblem::make_space(int max_basis, double tolerance) const {
  if (needs_arnoldi_) return arnoldi_space(map_, max_basis);
  RecurrenceOptions options;
  options.max_vectors = max_basis;
  options.orthogonality = orthogonality_for(tolerance);
  return std::make_unique<SymmetricSpace>(map_, kind_, options);
}

Scout FunctionProblem::make_scout() const {
  constexpr int least_basis = 2;
  return {map_, input_side(kind_), [this] {
            return make_space(needs_arnoldi_ ? Scout::steps + 1 : least_basis, default_tolerance);
          }};
}

}  // namespace diaulos

// With H the projection of (I + γL)⁻¹, that of −L is (I − H⁻¹) / γ.
#include <fmt/core.h>

#include <Tpetra_MultiVector.hpp>
#include <algorithm>
#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/resolvent.hpp>
#include <diaulos/krylov/shift_invert.hpp>

#include "krylov/checks.hpp"
#include "krylov/function_solver.hpp"
#include "krylov/region.hpp"

namespace diaulos {
namespace {

/// γ / t: near the best value that van den Eshof and Hochbruck give for eight digits.
constexpr double shift_ratio = 0.1;

/// The solves' errors are relative to b, of which the result may be a small remainder.
constexpr double solve_share = 1e-4;
constexpr double tightest_solve = 1e-14;

/// (I + γL)⁻¹
class Inverse : public Operator {
 public:
  Inverse(const Operator& l, double shift, const ShiftInvertOptions& options)
      : l_(l), shift_(shift) {
    options_.tolerance = std::max(solve_share * options.tolerance, tightest_solve);
    options_.positive_definite = options.positive_definite;
    options_.preconditioner = options.preconditioner;
    options_.max_iterations = options.max_solve_iterations;
  }

  Teuchos::RCP<const Map> getDomainMap() const override { return l_.getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return l_.getRangeMap(); }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp /*mode*/, double factor,
             double keep) const override {
    const ResolventResult solution = resolvent(l_, -shift_, x, options_);
    y.update(factor, *solution.values, keep);
    solves_.absorb(solution.report);
  }

  const Report& solves() const { return solves_; }

 private:
  const Operator& l_;
  double shift_;
  ResolventOptions options_;
  mutable Report solves_;
};

/// A solve that ends in rounding does no harm while its residual is within the tolerance.
void account_for(const Report& solves, double tolerance, Report& report) {
  report.products = solves.products;
  report.error_estimate = std::max(report.error_estimate, solves.error_estimate);
  if (solves.stop != Stop::iteration_limit && solves.error_estimate <= tolerance) return;
  if (report.converged()) report.stop = solves.converged() ? Stop::precision_limit : solves.stop;
  report.warn(
      fmt::format("a linear solve stopped at a residual of {:.1e}; a preconditioner may help",
                  solves.error_estimate));
}

}  // namespace

double default_shift(const std::vector<double>& times) {
  check_at_least("the number of times", static_cast<std::int64_t>(times.size()), 1);
  for (const double t : times) {
    if (!(t > 0)) throw InvalidArgument(fmt::format("a time must be positive, not {}", t));
  }
  const auto [first, last] = std::minmax_element(times.begin(), times.end());
  return shift_ratio * std::sqrt(*first) * std::sqrt(*last);
}

FunctionResult shift_invert_exp(const Operator& l, const MultiVector& b,
                                const ShiftInvertOptions& options) {
  const Region region("diaulos::shift_invert_exp");
  FunctionOptions outer;
  outer.tolerance = options.tolerance;
  outer.times = options.times;
  outer.max_iterations = options.max_iterations;
  outer.max_basis = options.max_basis;
  outer.progress = options.progress;
  check_options(outer);
  check_at_least("max_solve_iterations", options.max_solve_iterations, 1);
  const double usual = default_shift(options.times);
  const double shift = options.shift == 0 ? usual : options.shift;
  if (!(shift > 0)) throw InvalidArgument(fmt::format("the shift must be positive, not {}", shift));

  const Inverse inverse(l, shift, options);
  const OperatorMap map(inverse);
  map.require_square("exp(-tL)");
  const auto space = arnoldi_space(map, options.max_basis, [shift](const dense::Matrix& h) {
    dense::Matrix identity = dense::Matrix::identity(h.rows());
    return (1 / shift) * identity.add(-1, dense::solve(h, identity));
  });
  const ScalarFunction exp = ScalarFunction::exp();
  FunctionResult result =
      FunctionSolver{map, FunctionKind::standard, exp, outer, *space, nullptr}.solve(b);
  account_for(inverse.solves(), options.tolerance, result.report);
  return result;
}

}  // namespace diaulos

#include <fmt/format.h>

#include <Tpetra_Vector.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/resolvent.hpp>

#include "core/region.hpp"
#include "dense/blas_buffer.hpp"
#include "krylov/checks.hpp"
#include "krylov/vectors/tpetra_adapter.hpp"
#include "linear/belos.hpp"

namespace diaulos {
namespace {

/// Belos follows a recurrence for the residual, which may fall below the true one. The solve is
/// then repeated on the true residual for as long as that shrinks by this factor.
constexpr double worthwhile_gain = 0.5;

/// I − αA or I − αAᵀ. It counts its products and refuses NaN.
class ResolventSystem : public Operator {
 public:
  ResolventSystem(const Operator& a, double alpha, const ResolventOptions& options, Report& report)
      : a_(a), map_(a), alpha_(alpha), options_(options), report_(report) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return a_.getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return a_.getDomainMap(); }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp /*mode*/, double factor,
             double keep) const override {
    if (product_.is_null()) product_ = map_.make_vectors(Side::right, 1);
    map_.apply(options_.transpose ? Side::right : Side::left, x, *product_);
    if (keep == 0) y.putScalar(0);
    y.update(-factor * alpha_, *product_, factor, x, keep);
    if (!std::isfinite(y.getVector(0)->norm1())) {
      check_finite_product(map_.comm(), std::isfinite(x.getVector(0)->norm1()) ? HUGE_VAL : 0);
      throw NumericalError(fmt::format(
          "the linear solve broke down: I - ({})A is singular, or its preconditioner gave NaN",
          alpha_));
    }
    ++report_.products;
    if (options_.progress) options_.progress({"linear solve", report_.products});
  }

 private:
  const Operator& a_;
  TpetraAdapter map_;
  double alpha_;
  const ResolventOptions& options_;
  Report& report_;
  mutable Teuchos::RCP<MultiVector> product_;
};

Report solve_column(const Operator& a, double alpha, const Vector& b, Vector& x,
                    const ResolventOptions& options) {
  Report report;
  const double largest = b.normInf();
  check_finite_input(b.norm1());
  if (largest < std::numeric_limits<double>::min()) return report;

  const ResolventSystem system(a, alpha, options, report);
  Vector residual(b.getMap());
  Vector correction(b.getMap());
  residual.scale(1 / largest, b);
  const double b_norm = residual.norm2();
  report.error_estimate = 1;
  report.stop = Stop::tolerance_met;
  while (report.error_estimate > options.tolerance && report.converged()) {
    const double before = report.error_estimate;
    const double tolerance = std::max(options.tolerance / before * worthwhile_gain, 4 * epsilon);
    correction.putScalar(0);
    report.iterations += run_belos(
        system, residual, correction, tolerance,
        {options.preconditioner, options.positive_definite,
         static_cast<int>(options.max_iterations - report.iterations), options.max_basis});
    x.update(1, correction, 1);
    residual.scale(1 / largest, b);
    system.apply(x, residual, Teuchos::NO_TRANS, -1, 1);
    report.error_estimate = residual.norm2() / b_norm;
    if (report.error_estimate <= options.tolerance) break;
    if (report.error_estimate > worthwhile_gain * before) report.stop = Stop::precision_limit;
    if (report.iterations >= options.max_iterations) report.stop = Stop::iteration_limit;
  }
  x.scale(largest);
  return report;
}

void check_preconditioner(const Operator& a, const Operator& preconditioner) {
  const auto map = a.getDomainMap();
  if (!map->isSameAs(*preconditioner.getDomainMap()) ||
      !map->isSameAs(*preconditioner.getRangeMap())) {
    throw InvalidArgument("the preconditioner's domain and range maps are not the operator's");
  }
}

}  // namespace

ResolventResult resolvent(const Operator& a, double alpha, const MultiVector& b,
                          const ResolventOptions& options) {
  const Region region("diaulos::resolvent");
  check_tolerance(options.tolerance);
  check_finite("alpha", alpha);
  check_at_least("max_iterations", options.max_iterations, 1);
  check_at_least("max_basis", options.max_basis, 1);
  const TpetraAdapter map(a);
  map.comm().agree(dense::reserve_blas_buffer);
  map.require_square("the resolvent");
  map.require_on(Side::right, b, "the right-hand side");
  if (options.transpose) map.require_transpose("the transposed resolvent");
  if (!options.preconditioner.is_null()) check_preconditioner(a, *options.preconditioner);

  ResolventResult result{map.make_vectors(Side::right, column_count(b)), {}};
  for (int j = 0; j < column_count(b); ++j) {
    result.report.absorb(
        solve_column(a, alpha, *b.getVector(j), *result.values->getVectorNonConst(j), options));
  }
  return result;
}

}  // namespace diaulos

#include "krylov/function_solver.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>
#include <optional>

#include "dense/first_column.hpp"
#include "krylov/checks.hpp"
#include "krylov/convergence.hpp"
#include "krylov/kernels.hpp"
#include "krylov/symmetric_space.hpp"

namespace diaulos {
namespace {

/// Norms within 2^±this are returned without a scale.
constexpr std::int64_t plain_exponent = 1000;

/// The solve for one right-hand side.
class Iteration {
 public:
  Iteration(const FunctionSolver& solver, std::vector<PartialSum>& sums)
      : solver_(solver),
        options_(solver.options),
        space_(solver.space),
        comm_(solver.map.comm()),
        sums_(sums),
        schedule_(space_.cycle()),
        estimates_(sums.size()) {}

  Report run(const ConstLocalVector& b) {
    for (PartialSum& sum : sums_) sum.scale = 0;
    const double length = space_.reset(b);
    if (space_.exhausted()) return {};
    scouting_ = solver_.scout != nullptr && kernels::support(comm_, b).has_gaps;

    std::optional<Verdict> verdict;
    while (!verdict) verdict = step();
    Report report;
    report.stop = verdict->stop(options_.tolerance, space_.exhausted());
    report.error_estimate = verdict->error;
    report.iterations = space_.steps();
    if (!added_) space_.add_to(sums_, latest_);
    if (space_.drifted()) account_for_drift(report);
    for (PartialSum& sum : sums_) sum.scale = sum.scale * length;
    return report;
  }

 private:
  /// Returns a verdict once there is nothing more to do.
  std::optional<Verdict> step() {
    space_.advance();
    const int steps = space_.steps();
    const bool last = space_.exhausted() || steps >= options_.max_iterations;
    if (!last && !schedule_.due(steps)) return std::nullopt;

    added_ = space_.cycle() > 0 && steps >= space_.cycle();
    std::vector<dense::Approximation> next;
    const auto evaluate = [&] { next = space_.approximate(solver_.f, options_.times); };
    if (!schedule_.attempt(comm_, steps, last || added_, evaluate)) return std::nullopt;
    for (dense::Approximation& approximation : next) {
      comm_.broadcast(approximation.coefficients.entries);
      comm_.broadcast(approximation.coefficients.scale);
    }
    if (added_) space_.add_to(sums_, next);

    const Verdict verdict = judge(measure(next));
    latest_ = std::move(next);
    if (options_.progress) options_.progress({"matrix function", steps, 0, verdict.error});
    return verdict.finished || last ? std::optional(verdict) : std::nullopt;
  }

  /// The second pass has combined its own vectors with the first one's coefficients. How far those
  /// are from the coefficients that its vectors should have had is what that costs.
  void account_for_drift(Report& report) const {
    double error = 0;
    comm_.agree([&] {
      const auto fitting = space_.approximate(solver_.f, options_.times);
      for (std::size_t i = 0; i < fitting.size(); ++i) {
        const dense::ScaledVector& used = latest_[i].coefficients;
        const Scaled difference =
            dense::norm(dense::combination(used, -1, fitting[i].coefficients));
        if (difference.mantissa() != 0)
          error = std::max(error, (difference / dense::norm(used)).value());
      }
    });
    error = comm_.max(error);
    if (!(error <= std::max(options_.tolerance - report.error_estimate, report.error_estimate)))
      throw UnrepeatableProducts();
    report.error_estimate += error;
    if (report.converged() && report.error_estimate > options_.tolerance)
      report.stop = Stop::precision_limit;
  }

  std::vector<Errors> measure(const std::vector<dense::Approximation>& next) {
    std::vector<Errors> all;
    for (std::size_t i = 0; i < next.size(); ++i) {
      const dense::ScaledVector& y = next[i].coefficients;
      // The cycles' bases are not orthogonal to each other, so only the sum itself has the norm.
      Errors errors{added_ ? sums_[i].scale * norm(comm_, sums_[i].entries) : dense::norm(y), 0, 0,
                    next[i].rounding};
      if (!space_.exhausted() && options_.times[i] != 0) {
        // A result that is still zero may only have underflowed at the Ritz values so far.
        errors.change = latest_.empty() || errors.size == 0
                            ? std::max(errors.size, y.scale) + errors.rounding
                            : dense::norm(dense::combination(y, -1, latest_[i].coefficients));
        errors.truncation = estimates_[i].update(errors.change * schedule_.stretch());
      }
      all.push_back(errors);
    }
    return all;
  }

  Verdict judge(const std::vector<Errors>& all) const {
    Verdict verdict;
    for (const Errors& errors : all) verdict.include(errors, options_.tolerance);
    verdict.agree(comm_);
    if (!verdict.finished || !scouting_ || space_.exhausted()) return verdict;

    const auto unseen = solver_.scout->unseen_parts(space_, solver_.f, options_.times, 1);
    for (std::size_t i = 0; i < all.size(); ++i) {
      verdict.include({all[i].size, unseen[i], unseen[i], all[i].rounding}, options_.tolerance);
    }
    verdict.agree(comm_);
    return verdict;
  }

  const FunctionSolver& solver_;
  const FunctionOptions& options_;
  KrylovSpace& space_;
  const Communicator& comm_;
  std::vector<PartialSum>& sums_;
  TestSchedule schedule_;
  std::vector<ErrorEstimate> estimates_;
  std::vector<dense::Approximation> latest_;
  bool added_ = false;  ///< Whether the sums hold the latest approximations.
  bool scouting_ = false;
};

Report solve_column(const FunctionSolver& solver, const ConstLocalVector& b,
                    std::vector<PartialSum>& sums) {
  try {
    return Iteration(solver, sums).run(b);
  } catch (const UnrepeatableProducts&) {
    if (solver.kind == FunctionKind::standard || !solver.map.store_transpose()) throw;
  }
  return Iteration(solver, sums).run(b);
}

/// Multiplies unit columns by their norms, over a common scale, which it returns.
Scaled apply_norms(MultiVector& values, const std::vector<Scaled>& norms, bool allow_scaling) {
  const Scaled largest = norms.empty() ? 0 : *std::max_element(norms.begin(), norms.end());
  if (!allow_scaling && std::isinf(largest.value())) {
    throw NumericalError(fmt::format(
        "the result has the norm {}, beyond the range of a double; lower t or set allow_scaling",
        largest.to_string(3)));
  }
  const bool scaled = allow_scaling && std::abs(largest.exponent()) > plain_exponent;
  const Scaled scale = scaled ? Scaled(1, largest.exponent()) : 1;
  for (std::size_t j = 0; j < norms.size(); ++j) {
    scale_column(values, static_cast<int>(j), (norms[j] / scale).value());
  }
  return scale;
}

}  // namespace

void check_options(const FunctionOptions& options) {
  check_tolerance(options.tolerance);
  check_at_least("the number of times", static_cast<std::int64_t>(options.times.size()), 1);
  for (const double t : options.times) check_finite("a time", t);
  check_at_least("max_iterations", options.max_iterations, 1);
  check_at_least("max_basis", options.max_basis, 4);
}

FunctionResult FunctionSolver::solve(const MultiVector& b) const {
  map.require_on(input_side(kind), b, "the right-hand side");
  const Side side = output_side(kind);
  const int columns = column_count(b);
  FunctionResult result;
  std::vector<PartialSum> sums(options.times.size());
  std::vector<std::vector<Scaled>> norms(sums.size(), std::vector<Scaled>(columns));
  for (PartialSum& sum : sums) {
    sum.entries = allocate_vector(map.local_size(side));
    result.values.push_back(map.make_vectors(side, columns));
  }

  for (int j = 0; j < columns; ++j) {
    result.report.absorb(solve_column(*this, map.load(input_side(kind), b, j), sums));
    for (std::size_t i = 0; i < sums.size(); ++i) {
      const double length = sums[i].scale == 0 ? 0 : norm(map.comm(), sums[i].entries);
      if (length < std::numeric_limits<double>::min()) continue;
      assign_scaled(sums[i].entries, 1 / length, sums[i].entries);
      map.store(side, sums[i].entries, *result.values[i], j);
      norms[i][j] = sums[i].scale * length;
    }
  }
  for (std::size_t i = 0; i < sums.size(); ++i) {
    result.scales.push_back(apply_norms(*result.values[i], norms[i], options.allow_scaling));
  }
  result.report.products = space.products() + (scout == nullptr ? 0 : scout->products());
  return result;
}

}  // namespace diaulos

// F b by Lanczos or Golub–Kahan, with one basis for all the times. Past the task's capacity, the
// products are made twice.
#include "krylov/methods/lanczos.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "krylov/checks.hpp"
#include "krylov/methods/iteration.hpp"
#include "krylov/problem/enclosure.hpp"

namespace diaulos {
namespace {

/// The products of a second pass differ too much from those of the first. Thrown on every rank.
class UnrepeatableProducts : public NumericalError {
 public:
  UnrepeatableProducts()
      : NumericalError(
            "the operator gave other results in the second pass, as one that sums with "
            "threads may; raise max_basis to avoid a second pass") {}
};

/// A check of order m takes about this many nanoseconds.
double check_time(double m) {
  return 25 * m * m + 2000 * m;
}

/// A step passes over this many vectors beside its product.
constexpr double lanczos_passes = 8;

class LanczosIteration : public Iteration {
 public:
  LanczosIteration(Task& task, const FunctionRequest& request, const Operand& b, const Goal& goal)
      : task_(task),
        comm_(task.problem.comm()),
        storage_(task.problem.run(task.run_memory(goal.tolerance, request.results()))),
        run_(*storage_),
        enclosure_(task),
        graded_(task.problem.is_graded(b.entries, request.times)),
        length_(b.scale * run_.reset(b.entries)) {
    for (std::size_t i = 0; i < request.times.size(); ++i)
      functions_.push_back(real_function(task, request.function(i), request.times[i]));
    lengths_.assign(functions_.size(), run_.lengths().lower);
  }

  bool advance(const Goal& /*goal*/) override {
    if (run_.broke_down()) return false;
    run_.advance();
    return true;
  }
  std::optional<std::pair<Side, ConstLocalVector>> upcoming() const override {
    return run_.upcoming();
  }
  bool needs_check() const override { return run_.broke_down(); }
  double check_cost() const override { return symmetric_check_cost(task_, run_.order()); }
  int patience() const override { return is_generalized(task_.problem.kind()) ? 4 : 2; }

  // The enclosure may need a probe, so it waits until the error is small between the Ritz values.
  std::vector<Errors> check(const Goal& goal, bool last) override {
    bool defined = false;
    comm_.agree([&] { defined = project(last); });
    if (!comm_.all(defined)) return {};
    std::vector<Errors> inside = agreed(comm_, [&] { return errors_inside(); });
    const auto settled = [&](const Errors& one) { return goal.settled(one); };
    const bool close = std::all_of(inside.begin(), inside.end(), settled);
    if (run_.broke_down() || !(close || last)) return inside;
    return enclosure_.settle(goal, close ? run_.steps() : 0, [&] {
      std::vector<Errors> whole = inside;
      for (std::size_t i = 0; i < whole.size(); ++i) {
        enclosure_.measure(projected_[i], functions_[i], length_ * error_length(), whole[i]);
        whole[i].is_bound = whole[i].is_bound && !has_metric();
      }
      return whole;
    });
  }

  Solutions finish(const Goal& goal) {
    const std::vector<dense::ScaledVector> columns = first_columns();
    Solutions solutions;
    std::vector<std::vector<double>> coefficients;
    std::vector<LocalVector> results;
    for (std::size_t i = 0; i < columns.size(); ++i) {
      coefficients.push_back(columns[i].entries);
      results.push_back(task_.problem.a().vector(output_side(task_.problem.kind())));
      solutions.push_back({results[i], columns[i].scale * length_, errors[i]});
    }
    if (comm_.any(projected_.front().left_out_null_space())) {
      task_.report.warn(fmt::format(
          "{} is undefined at an eigenvalue of which the vector holds only rounding, so that "
          "eigenvalue was left out",
          functions_.front().f.name()));
    }
    if (!run_.combine(coefficients, results)) account_for_drift(goal, columns, solutions);
    for (std::size_t i = 0; has_metric() && i < solutions.size(); ++i) {
      lengths_[i] = norm(comm_, results[i]);
      errors[i].size = solutions[i].errors.size = solutions[i].scale * lengths_[i];
    }
    return solutions;
  }

 private:
  bool has_metric() const { return task_.problem.a().metric.mass != nullptr; }
  /// Converts an error in the M-norm to the 2-norm. The error is assumed to be a vector like the
  /// one in the basis whose 2-norm is largest.
  double error_length() const { return has_metric() ? 2 * run_.lengths().upper : 1; }

  /// Local.
  bool project(bool needed) {
    projected_.clear();
    spectrum_.emplace(run_.projection(), graded_);
    enclosure_.observe(*spectrum_);
    for (const dense::RealFunction& f : functions_) {
      auto projected = dense::ProjectedFunction::of(
          *spectrum_, f, task_.noise_beside(spectrum_->radius()), needed);
      if (!projected) return false;
      projected_.push_back(*std::move(projected));
    }
    return true;
  }

  std::vector<Errors> errors_inside() const {
    std::vector<Errors> inside;
    inside.reserve(projected_.size());
    for (const dense::ProjectedFunction& projected : projected_) {
      const Errors unit{projected.norm(), projected.truncation_inside(),
                        projected.column_rounding() + projected.norm() * run_.defect(),
                        run_.broke_down()};
      inside.push_back(unit.times(length_ * error_length()));
      inside.back().size = unit.size * length_ * lengths_[inside.size() - 1];
      inside.back().is_bound = unit.is_bound && !has_metric();
    }
    return inside;
  }

  std::vector<dense::ScaledVector> first_columns() const {
    std::vector<dense::ScaledVector> columns;
    for (const dense::ProjectedFunction& projected : projected_) {
      dense::ScaledVector& column = columns.emplace_back();
      comm_.agree([&] { column = projected.first_column(); });
      comm_.broadcast(column.entries);
      comm_.broadcast(column.scale);
    }
    return columns;
  }

  /// The second pass forms Q₂y₁, where Q₂y₂ would be right, so it adds ‖y₁ − y₂‖ to the error.
  void account_for_drift(const Goal& goal, const std::vector<dense::ScaledVector>& used,
                         Solutions& solutions) {
    comm_.agree([&] { project(true); });
    const std::vector<dense::ScaledVector> fitting = first_columns();
    for (std::size_t i = 0; i < solutions.size(); ++i) {
      Errors& own = solutions[i].errors;
      const Scaled drift = agreed(comm_, [&] {
        return dense::norm(dense::combination(used[i], -1, fitting[i])) * length_;
      });
      if (std::max(goal.allowed(own.size) - own.total(), own.total()) < drift) {
        throw UnrepeatableProducts();
      }
      own.rounding = own.rounding + drift;
    }
  }

  Task& task_;
  const Communicator& comm_;
  std::shared_ptr<SymmetricRun> storage_;
  SymmetricRun& run_;
  Enclosure enclosure_;
  bool graded_;
  Scaled length_;
  std::vector<dense::RealFunction> functions_;
  std::vector<double> lengths_;  ///< Each result's 2-norm over its own, as last seen.
  std::optional<dense::Spectrum> spectrum_;
  std::vector<dense::ProjectedFunction> projected_;
};

class LanczosRun : public Run {
 public:
  LanczosRun(Task& task, FunctionRequest request) : task_(task), request_(std::move(request)) {}

  Solutions refine(const Goal& goal, ProductBudget& steps) override {
    try {
      // Under a metric, the results' sizes are known only once they have been formed.
      if (task_.problem.a().metric.mass != nullptr) solve(goal, steps);
      return solve(goal, steps);
    } catch (const UnrepeatableProducts&) {
      if (task_.problem.kind() == FunctionKind::standard || !task_.problem.a().store_transpose())
        throw;
    }
    columns_.clear();
    return solve(goal, steps);
  }

 private:
  Solutions solve(const Goal& goal, ProductBudget& steps) {
    std::vector<Iteration*> all;
    for (const Operand& b : request_.operands) {
      if (all.size() == columns_.size()) columns_.emplace_back(task_, request_, b, goal);
      all.push_back(&columns_[all.size()]);
    }
    iterate(task_.problem.a(), all, goal, steps, "matrix function");
    Solutions solutions;
    for (LanczosIteration& column : columns_) append(solutions, column.finish(goal));
    return solutions;
  }

  Task& task_;
  FunctionRequest request_;
  std::deque<LanczosIteration> columns_;
};

Estimate estimate_lanczos(Task& task, const FunctionRequest& request, const Goal& goal) {
  if (!task.symmetric) return Estimate::refusal("a symmetric matrix");
  constexpr double checks = 6;  // As dear as the last.
  const auto [steps, products, needs, whole] = projection_estimate(task, request, goal);
  const double runs = request.form == FunctionRequest::Form::each_column ? 1 : term_count(request);
  const double passes = request.results() * lanczos_passes * task.rates.pass;
  const double repeats = steps * request.results() > task.capacity ? 2 : 1;
  return {runs * steps, runs * (repeats * steps * (products + passes) +
                                checks * request.results() * check_time(steps))};
}

std::unique_ptr<Run> start_lanczos(Task& task, const FunctionRequest& request) {
  if (request.form != FunctionRequest::Form::each_column)
    return start_by_terms(task, request, start_lanczos);
  return std::make_unique<LanczosRun>(task, request);
}

}  // namespace

const Method lanczos_method{"lanczos", estimate_lanczos, start_lanczos};

double symmetric_check_cost(const Task& task, int order) {
  return check_time(order) / (task.rates.product + lanczos_passes * task.rates.pass);
}

dense::RealFunction real_function(const Task& task, const ScalarFunction& f, double time) {
  const bool is_entire = f.traits().analytic && !f.traits().analytic->singularity;
  return {f, time, parity_of(task.problem.kind()), is_entire ? 0 : task.problem.gap()};
}

}  // namespace diaulos

#include "krylov/quadrature.hpp"

#include <algorithm>
#include <list>

#include "dense/radau.hpp"
#include "krylov/checks.hpp"
#include "krylov/convergence.hpp"
#include "krylov/kernels.hpp"
#include "krylov/symmetric_space.hpp"

namespace diaulos {
namespace {

/// Gauss rules need no basis, and lost orthogonality only delays them.
RecurrenceOptions without_basis() {
  RecurrenceOptions options;
  options.reorthogonalisation = Reorthogonalisation::none;
  options.max_vectors = 2;
  return options;
}

struct Integral {
  Integral(const LinearMap& a, FunctionKind kind) : space(a, kind, without_basis()) {}

  SymmetricSpace space;
  Scaled weight;
  bool scouting = false;
  dense::Quadrature rule;
  std::optional<Scaled> before;  ///< The value of the previous rule.
};

class QuadratureIteration {
 public:
  QuadratureIteration(const FunctionProblem& problem, FunctionKind kind,
                      const std::vector<QuadraticTerm>& terms, const FormOptions& options)
      : f_(problem.function()),
        comm_(problem.map().comm()),
        options_(options),
        scout_(problem.make_scout()) {
    for (const QuadraticTerm& term : terms) {
      Integral& integral = integrals_.emplace_back(problem.map(), kind);
      const Scaled length = integral.space.reset(term.x);
      integral.weight = term.weight * length * length;
      integral.scouting = kernels::support(comm_, term.x).has_gaps;
      if (integral.space.exhausted()) integrals_.pop_back();
    }
  }

  Report converge() {
    Report report;
    TestSchedule schedule;
    for (int steps = 1; !integrals_.empty(); ++steps) {
      for (Integral& integral : integrals_) integral.space.advance();
      const bool last = exhausted() || steps >= options_.max_iterations;
      if (!last && !schedule.due(steps)) continue;
      if (!schedule.attempt(comm_, steps, last, [&] { evaluate(); })) continue;
      const Verdict verdict = judge(schedule.stretch());
      if (options_.progress) options_.progress({"quadrature", steps, 0, verdict.error});
      if (!verdict.finished && !last) continue;
      report.stop = verdict.stop(options_.tolerance, exhausted());
      report.error_estimate = verdict.error;
      report.iterations = steps;
      break;
    }
    report.products = scout_.products();
    for (const Integral& integral : integrals_) report.products += integral.space.products();
    return report;
  }

  Scaled value() const {
    Scaled sum;
    for (const Integral& integral : integrals_) sum = sum + integral.weight * integral.rule.value;
    return sum;
  }

  /// Local.
  dense::Bracket bracket(const dense::SpectrumBounds& spectrum) const {
    dense::Bracket sum{0, 0};
    const auto add = [](std::optional<Scaled>& to, const Scaled& weight, std::optional<Scaled> x) {
      to = to && x ? std::optional(*to + weight * *x) : std::nullopt;
    };
    for (const Integral& integral : integrals_) {
      auto [lower, upper] = dense::bracket(integral.space.projection(), integral.space.graded(), f_,
                                           options_.time, spectrum);
      if (integral.weight < 0) std::swap(lower, upper);
      add(sum.lower, integral.weight, lower);
      add(sum.upper, integral.weight, upper);
    }
    return sum;
  }

 private:
  bool exhausted() const {
    return std::all_of(integrals_.begin(), integrals_.end(),
                       [](const Integral& integral) { return integral.space.exhausted(); });
  }

  void evaluate() {
    for (Integral& integral : integrals_) {
      integral.rule = dense::gauss_rule(integral.space.spectrum(), f_, options_.time);
    }
  }

  Verdict judge(double stretch) {
    Errors errors;
    Scaled terms;
    for (Integral& integral : integrals_) {
      const Scaled weight = dense::magnitude(integral.weight);
      terms = terms + weight * integral.rule.magnitude;
      errors.rounding = errors.rounding + weight * integral.rule.rounding;
      errors.change = errors.change + weight * change(integral);
      integral.before = integral.rule.value;
    }
    errors.size =
        std::max(dense::magnitude(value()), terms * smallest_relative(options_.tolerance));
    errors.truncation = estimate_.update(errors.change * stretch);
    Verdict verdict;
    verdict.include(errors, options_.tolerance);
    verdict.agree(comm_);
    if (!verdict.finished) return verdict;

    const Scaled unseen = unseen_part();
    verdict.include({errors.size, unseen, unseen, errors.rounding}, options_.tolerance);
    verdict.agree(comm_);
    return verdict;
  }

  // A rule that is still zero may only have underflowed at its nodes so far.
  Scaled change(const Integral& integral) const {
    if (integral.space.exhausted() || options_.time == 0) return 0;
    if (integral.rule.magnitude == 0) return 1;
    if (!integral.before) return integral.rule.magnitude + integral.rule.rounding;
    return dense::magnitude(integral.rule.value - *integral.before);
  }

  Scaled unseen_part() {
    Scaled sum;
    for (const Integral& integral : integrals_) {
      if (!integral.scouting || integral.space.exhausted()) continue;
      sum = sum + dense::magnitude(integral.weight) *
                      scout_.unseen_parts(integral.space, f_, {options_.time}, 2).front();
    }
    return sum;
  }

  const ScalarFunction& f_;
  const Communicator& comm_;
  const FormOptions& options_;
  Scout scout_;
  std::list<Integral> integrals_;
  ErrorEstimate estimate_;
};

}  // namespace

FormResult gauss_quadrature(const FunctionProblem& problem, FunctionKind kind,
                            const std::vector<QuadraticTerm>& terms, const FormOptions& options) {
  QuadratureIteration iteration(problem, kind, terms, options);
  const Report report = iteration.converge();

  dense::SpectrumBounds spectrum{options.spectrum_min, options.spectrum_max};
  if (kind != FunctionKind::standard && !spectrum.min) spectrum.min = 0;
  const Communicator& comm = problem.map().comm();
  dense::Bracket bracket;
  comm.agree([&] { bracket = iteration.bracket(spectrum); });
  Scaled value = iteration.value();
  comm.broadcast(value);
  comm.broadcast(bracket);
  return {value, bracket.lower, bracket.upper, report};
}

}  // namespace diaulos

#include <algorithm>

#include "dense/functions/faber.hpp"
#include "krylov/checks.hpp"
#include "krylov/methods/method.hpp"

namespace diaulos {
namespace {

/// The terms' errors add up, and the terms may cancel, so each first gets this share of the
/// tolerance. If they cancel by more, they are refined.
constexpr double term_share = 0.05;

struct SumTerm {
  FunctionRequest request;
  std::vector<Scaled> weights;  ///< For each time.
  std::unique_ptr<Run> run{};
  Solutions solutions{};
};

std::vector<SumTerm> terms_of(const FunctionRequest& whole) {
  std::vector<SumTerm> terms;
  const auto add = [&](int k, std::vector<Operand> operands, double weight) -> FunctionRequest& {
    const auto f = std::make_shared<const ScalarFunction>(ScalarFunction::phi(k));
    SumTerm& term = terms.emplace_back(SumTerm{{f, whole.times, std::move(operands)}, {}});
    for (const double t : whole.times) term.weights.push_back(integer_power(t, k) * weight);
    return term.request;
  };
  if (whole.form == FunctionRequest::Form::each_column) {
    add(0, whole.operands, 0.5);
    const double sign = whole.f->traits().family == dense::Family::sinh ? -1 : 1;
    for (double& t : add(0, whole.operands, sign / 2).times) t = -t;
    return terms;
  }
  for (int k = 0; k < static_cast<int>(whole.operands.size()); ++k) {
    if (whole.operands[k].norm > 0) add(k, {whole.operands[k]}, 1);
  }
  return terms;
}

class RunOfTerms : public Run {
 public:
  RunOfTerms(Task& task, const FunctionRequest& request, decltype(Method::start) start)
      : a_(task.problem.a()), terms_(terms_of(request)) {
    for (SumTerm& term : terms_) term.run = start(task, term.request);
  }

  Solutions refine(const Goal& goal, ProductBudget& steps) override {
    Solutions sums = with({goal.tolerance * term_share, 0, goal.progress}, steps);
    Scaled allowed = unknown_error();
    for (const Solution& sum : sums) {
      if (!sum.entries) return sums;
      if (!goal.settled(sum.errors)) allowed = std::min(allowed, goal.allowed(sum.errors.size));
    }
    if (allowed == unknown_error() || steps.spent()) return sums;
    return with({epsilon, allowed * term_share, goal.progress}, steps);
  }

 private:
  Solutions with(const Goal& each, ProductBudget& steps) {
    auto left = static_cast<std::int64_t>(terms_.size());
    for (SumTerm& term : terms_) {
      Scaled heaviest;
      for (const Scaled& weight : term.weights)
        heaviest = std::max(heaviest, dense::magnitude(weight));
      const Scaled absolute = each.absolute_tolerance / (heaviest == 0 ? 1 : heaviest);
      ProductBudget share(steps, std::max<std::int64_t>(steps.left() / left--, 1));
      Solutions found = term.run->refine({each.tolerance, absolute, each.progress}, share);
      if (term.solutions.empty() || found.back().entries) term.solutions = std::move(found);
    }
    Solutions sums;
    for (std::size_t i = 0; i < terms_.front().solutions.size(); ++i) {
      std::vector<std::pair<Scaled, Solution>> addends;
      for (const SumTerm& term : terms_)
        addends.emplace_back(term.weights[i % term.weights.size()], term.solutions[i]);
      sums.push_back(weighted_sum(a_, addends));
    }
    return sums;
  }

  WorkingOperator& a_;
  std::vector<SumTerm> terms_;
};

}  // namespace

std::unique_ptr<Run> start_by_terms(Task& task, const FunctionRequest& request,
                                    decltype(Method::start) start) {
  return std::make_unique<RunOfTerms>(task, request, start);
}

int term_count(const FunctionRequest& request) {
  return static_cast<int>(terms_of(request).size());
}

double series_length(const Task& task, const FunctionRequest& request, const Goal& goal) {
  return dense::faber_degree(task.shape().field.inscribed(), std::abs(request.longest_time()),
                             goal.tolerance);
}

}  // namespace diaulos

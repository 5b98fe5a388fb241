/// @file
/// A way to compute F b. To add one, define its Method, and list it in policy/policy.cpp.
#pragma once

#include <memory>
#include <string_view>

#include "krylov/problem/request.hpp"
#include "krylov/problem/task.hpp"
#include "krylov/product_budget.hpp"

namespace diaulos {

/// A method at work on one request.
class Run {
 public:
  virtual ~Run() = default;

  /// Works until the goal is met, rounding forbids it or the steps are spent. A later call, with a
  /// tighter goal or more steps, goes on from there where the method can. Collective.
  virtual Solutions refine(const Goal& goal, ProductBudget& steps) = 0;
};

/// What a method expects a request to take.
struct Estimate {
  static Estimate refusal(std::string_view needs) { return {0, HUGE_VAL, needs}; }

  double steps = 0;
  /// In nanoseconds, by the task's rates. Infinite if another method is always the better.
  double cost = 0;
  /// If the method does not apply, what it needs.
  std::string_view needs{};
  /// Whether it has no approximation at all before its last step.
  bool is_all_or_nothing = false;
};

/// Both calls are collective. The task must outlive the run.
struct Method {
  std::string_view name;
  Estimate (*estimate)(Task& task, const FunctionRequest& request, const Goal& goal);
  std::unique_ptr<Run> (*start)(Task& task, const FunctionRequest& request);
};

extern const Method dense_method;
extern const Method lanczos_method;
extern const Method arnoldi_method;
extern const Method faber_method;
extern const Method chebyshev_method;
extern const Method positive_series_method;
extern const Method rational_method;

/// About how many terms of the best series in A meet the goal, for a request that is exponential.
double series_length(const Task& task, const FunctionRequest& request, const Goal& goal);

/// The same for a function of the wave family.
double wave_length(const Task& task, const FunctionRequest& request);

/// A run of `start` for each term of a request that is a sum: exp(±tA) b for sinh and cosh, and
/// each φ_k of a sum of them.
std::unique_ptr<Run> start_by_terms(Task& task, const FunctionRequest& request,
                                    decltype(Method::start) start);
/// How many terms that is.
int term_count(const FunctionRequest& request);

}  // namespace diaulos

/// @file
/// The loop of the methods that project onto a Krylov space.
#pragma once

#include "krylov/methods/method.hpp"

namespace diaulos {

/// A Krylov process with the approximations that it gives. All calls are collective, and their
/// results are the same on every rank.
class Iteration {
 public:
  virtual ~Iteration() = default;

  /// Makes a step. Returns false if it can make no more.
  virtual bool advance(const Goal& goal) = 0;
  /// The first product of that step, if it is known: its side, and what it multiplies.
  virtual std::optional<std::pair<Side, ConstLocalVector>> upcoming() const { return std::nullopt; }
  /// Whether the next step needs the approximations of this one.
  virtual bool needs_check() const { return false; }
  /// The work of a check, over that of a step.
  virtual double check_cost() const = 0;
  /// The errors of each approximation. Unless this is the `last` check, the list is empty when a
  /// Ritz value has strayed to where the function is undefined.
  virtual std::vector<Errors> check(const Goal& goal, bool last) = 0;
  /// How many checks in a row must find the floor of rounding, since a Ritz value on its way past a
  /// singularity raises that floor for a while.
  virtual int patience() const { return 1; }

  std::int64_t steps = 0;
  std::vector<Errors> errors;  ///< Of the latest check.
};

/// Advances the iterations side by side, with their products in one block, until each has settled
/// or the steps run out. One that has made no step makes one in any case.
void iterate(WorkingOperator& a, const std::vector<Iteration*>& iterations, const Goal& goal,
             ProductBudget& steps, std::string_view stage);

/// How many steps a Krylov method is likely to take, and what each costs in products, the probe's
/// included.
Estimate projection_estimate(const Task& task, const FunctionRequest& request, const Goal& goal);

}  // namespace diaulos
